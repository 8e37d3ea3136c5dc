import type { Changeset } from "./changeset.ts";
import type { Repository } from "./repository.ts";
import type { Replacement, Rewrite, RewriteOptions } from "./rewrite.ts";

/** A list of steps and a cursor. Changesets are named by hash, since numbers can change while a plan is stopped. */
export interface Plan<Step, Data = undefined> {
  /** Those after the cursor may be changed as the plan runs. */
  readonly steps: Step[];
  /** The index of the first step that has not ended. */
  cursor: number;
  /** What holds for all steps, and whatever they want to pass on. */
  readonly data: Data;
  /** The working copy's parent when the plan began. */
  readonly origin: string;
  /** The working copy's parent when the plan was last saved. After a kill, the step begins again from there. */
  parent: string | undefined;
  /** What `commit`, `combine`, `create` and `replace` have given so far. */
  readonly created: string[];
  /** What `replace` and `record` have noted so far. No successors means that the changeset is dropped. */
  readonly replacements: { readonly old: string; readonly successors: readonly string[] }[];
}

/** The runner fills in what is left out. */
export type NewPlan<Step, Data = undefined> = Partial<Plan<Step, Data>> &
  Pick<Plan<Step, Data>, "steps"> &
  (undefined extends Data ? unknown : Pick<Plan<Step, Data>, "data">);

/** Keeps a stopped plan in another format than the runner's own, as Mercurial's commands need. */
export interface PlanCodec<Step, Data = undefined> {
  /** The file under `.hg` that shows the plan to be under way. */
  readonly file: string;
  /** Binary contents go through `toText`. While this gives undefined, there is no such file. */
  format(plan: Plan<Step, Data>): string | undefined;
  /** Further files, by name, that are written and removed together with that one. */
  readonly companions?: Readonly<Record<string, (plan: Plan<Step, Data>) => string | undefined>>;
  /** Throws an `HgError` if the file is damaged. */
  parse(contents: Uint8Array): NewPlan<Step, Data>;
}

/**
 * How far the step had come at which a plan stopped.
 * - `merged`: it was applied, and whatever is in the working copy now is the user's answer.
 * - `waiting`: it had not begun, and the working copy is as the step before left it.
 * - `interrupted`: the process was killed. The working copy is clean, and nothing uncommitted is in it any more.
 * - `unrecorded`: Mercurial stopped it or its conflicts were thrown away, and the working copy shows no merge.
 */
export type StoppedStep = "merged" | "waiting" | "interrupted" | "unrecorded";

/** What the steps of a plan are given. */
export interface PlanRun<Step, Data = undefined> {
  readonly repo: Repository;
  readonly rewrite: Rewrite;
  readonly plan: Plan<Step, Data>;
  /** Set in a `--continue`, until the step at which the plan stopped has ended. */
  readonly stopped: StoppedStep | undefined;
  /** Notes what takes the place of old changesets when the plan finishes. `rewrite.replace` does this itself. */
  record(replacement: Replacement): void;
  /** What stands for a changeset by now: its newest successor, its parent's if it was dropped, or else itself. */
  successorOf(changeset: Changeset): Changeset;
  /** Stops for the user, with the work so far in the working copy. `--continue` goes on with the step's `commit`. */
  pause(message: string): never;
}

/** What an `--abort` or a `--stop` is given. The plan stays until that has succeeded, so it can be run again. */
export interface PlanEnding<Step, Data = undefined> {
  readonly repo: Repository;
  readonly rewrite: Rewrite;
  /** Throws if the plan's file is damaged. */
  read(): Plan<Step, Data>;
  /** Throws away the stopped step's changes, and checks out a changeset. */
  discard(returnTo: Changeset, options?: { readonly report?: boolean }): void;
  /** Leaves out the results that were in the repository before the plan. An abort must not strip those. */
  newAmong(results: readonly Changeset[]): Changeset[];
  /** False, after a warning, if some are public or have been built on. `wording` can alter the warnings. */
  canStrip(created: readonly Changeset[], wording?: (warning: string) => string): boolean;
}

/** A promise only if a step has given one. */
export type PlanResult = void | Promise<void>;

/**
 * What a command supplies. Each step is applied, and then committed. An `HgError` from either stops the plan and
 * keeps the work so far, as does a conflict that `apply` leaves. Any other error rolls back what is still in memory.
 */
export interface PlanDefinition<Step, Data = undefined> {
  /** The command that hints name, as in `hg NAME --continue`. Also names transactions, backups and markers. */
  readonly name: string;
  /** Without one, the plan is kept in `.hg/NAME-plan`, and its steps and data must be plain JSON. */
  readonly codec?: PlanCodec<Step, Data>;
  /** Shows a progress bar. A step without an item is not counted. */
  readonly progress?: {
    readonly topic: string;
    readonly unit: string;
    itemOf(step: Step): string | undefined;
  };
  /** Runs before the steps, in the first run and in each `--continue` that is not refused. */
  prepare?(run: PlanRun<Step, Data>): void;
  /** True passes over a step that has no work to do. A stop is then taken to have come at a later one. */
  skip?(step: Step, run: PlanRun<Step, Data>): boolean;
  /** Brings the step's changes in, usually with `rewrite.checkout` and then `merge` or `patch`. */
  apply(step: Step, run: PlanRun<Step, Data>): PlanResult;
  /** Ends the step. After a stop, the changes are in the real working copy, as the user has left them. */
  commit?(step: Step, run: PlanRun<Step, Data>): PlanResult;
  /**
   * Whether the step at which the plan stopped has been applied. By default it has if `stopped` is `merged`, and
   * otherwise the working copy must be clean.
   */
  isApplied?(step: Step, run: PlanRun<Step, Data>): boolean;
  /**
   * Runs after the last step. By default, the checkout goes to the successor of the origin, if that was replaced.
   * Unless this calls `rewrite.finish`, the runner then does, with the plan's replacements.
   */
  finish?(run: PlanRun<Step, Data>): PlanResult;
  /** By default, returns to the origin and strips what the plan has created, with a backup. */
  abort?(ending: PlanEnding<Step, Data>): void;
  /** By default, discards the stopped step, and carries out the replacements of those before it. */
  stop?(ending: PlanEnding<Step, Data>): void;
}

export type PlanOptions = Pick<
  RewriteOptions,
  "singleTransaction" | "onDisk" | "dryRun" | "allowDirty" | "tool"
>;

/** Runs the plans of one definition on the rewrite engine. Each method takes the locks. */
export interface PlanRunner<Step, Data = undefined> {
  /** Refuses if an operation is unfinished, or the working copy has changes. A dry run ends after the last step. */
  start(plan: NewPlan<Step, Data>, options?: PlanOptions): PlanResult;
  /** The plan that is stopped. Throws if there is none. */
  read(): Plan<Step, Data>;
  /** Goes on with the stopped plan, or with a changed one from `read`. Refuses while conflicts are left. */
  continue(options?: PlanOptions, plan?: NewPlan<Step, Data>): PlanResult;
  /** Saves a changed plan from `read`. With `restartsStep`, the step at its cursor counts as not begun. */
  revise(plan: Plan<Step, Data>, options?: { readonly restartsStep?: boolean }): void;
  /** Takes back all that the plan has done. */
  abort(): void;
  /** Gives up the stopped step and the rest, and keeps the steps that have ended. */
  stop(options?: PlanOptions): void;
  /** Forgets the stopped plan, and leaves the history and the working copy as they are. */
  clear(): void;
}
