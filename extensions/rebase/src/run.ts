import { type Invocation, isHgError, type PlanDefinition, type PlanOptions } from "amalgam-hg";
import { COLLAPSE_MESSAGE_FILE, type FinishOptions, finishRebase } from "./finish.ts";
import { inRunningOrder } from "./order.ts";
import type { RebasePlan } from "./prepare.ts";
import { type Move, type RebaseState, rebaseCodec, STATE_FILE } from "./state.ts";
import { type Run, type StepOptions, Steps } from "./steps.ts";

export interface RunOptions extends StepOptions, FinishOptions, Pick<PlanOptions, "tool" | "allowDirty"> {}

export function engineOptions({ config }: Invocation, options: PlanOptions = {}): PlanOptions {
  return { ...options, singleTransaction: config.boolean("rebase", "singletransaction") };
}

/** The failure that ended the rebase is the one to report, even if it stops this too. */
function restoreAfterFailure(repo: Invocation["repo"], bookmark: string): void {
  try {
    repo.bookmarks.activate(bookmark);
  } catch {
    repo.ui.warn(`(bookmark ${repo.ui.toLocal(bookmark)} is no longer active)\n`);
  }
}

/** Until its one commit, a collapse has its work in the working copy alone. Without that, it starts again. */
function forgetUncommittedMerges({ moves }: RebaseState): void {
  const all = [...moves.values()];
  const isNew = ({ source, destination, result }: Move) =>
    result !== undefined &&
    result.rev > Math.max(source.rev, destination.rev) &&
    result.id === all[0].result?.id;
  if (!all.every(isNew)) for (const move of all) move.result = undefined;
}

/** Better now than after the user has typed a message. */
function requireNoObstacles({ repo: { workingCopy } }: Invocation, { moves }: RebaseState): void {
  const pending = [...moves.values()].filter((move) => !move.result);
  const destinations = new Map(pending.map(({ destination }) => [destination.id, destination]));
  for (const destination of destinations.values()) workingCopy.requireNoObstacles(destination);
  for (const { source } of pending) workingCopy.requireNoObstacles(source, source.files);
}

function prepare(
  invocation: Invocation,
  steps: Steps,
  { repo, plan, stopped }: Run,
  options: RunOptions,
): void {
  const state = plan.data;
  const opensEditor = options.edit || (state.collapse && options.collapseMessage === undefined);
  if (opensEditor && !stopped) requireNoObstacles(invocation, state);
  if (state.collapse && stopped && stopped !== "merged") {
    if (repo.workingCopy.isDirty()) steps.isAccumulating = stopped === "waiting";
    else forgetUncommittedMerges(state);
  }
  if (state.collapse) repo.metadata.write(COLLAPSE_MESSAGE_FILE, `${options.collapseMessage ?? ""}\n`);
  // Otherwise each commit would take the bookmark along.
  repo.bookmarks.activate(undefined);
}

function definitionOf(
  { repo, ui }: Invocation,
  steps: Steps,
  { repeated }: RunOptions,
): PlanDefinition<Move, RebaseState> {
  const told = <Result>(action: () => Result): Result => {
    if (!repeated) return action();
    const results: Result[] = [];
    ui.capture(() => results.push(action()));
    return results[0];
  };
  return {
    name: "rebase",
    codec: rebaseCodec(repo),
    progress: {
      topic: "rebasing",
      unit: "changesets",
      itemOf: ({ source, result }) => (result ? undefined : `${source.rev}:${source.shortId}`),
    },
    skip: (move) => told(() => steps.skip(move)),
    isApplied: (move, run) => steps.isMerged(move, run),
    apply: (move, { rewrite }) => told(() => steps.merge(move, rewrite)),
    commit: (move, { rewrite }) => told(() => steps.conclude(move, rewrite)),
  };
}

function planOf({ repo }: Invocation, state: RebaseState) {
  return { steps: inRunningOrder(repo, state.moves), origin: state.originalParent.id, data: state };
}

/** Runs the plan in memory and undoes it. Says whether it got through without a conflict. */
export function tryRebase(invocation: Invocation, { state, obsolete }: RebasePlan, tool?: string): boolean {
  const { repo, ui } = invocation;
  const moves = new Map([...state.moves].map(([rev, move]) => [rev, { ...move }]));
  const trial = { state: { ...state, moves }, obsolete };
  const runner = repo.plan(definitionOf(invocation, new Steps(invocation, trial, {}), {}));
  try {
    runner.start(planOf(invocation, trial.state), { tool, dryRun: true });
    ui.note("rebase merging completed\n");
    return true;
  } catch (error) {
    if (!isHgError(error, "intervention")) throw error;
    ui.status("hit a merge conflict\n");
    return false;
  }
}

export function runRebase(invocation: Invocation, plan: RebasePlan, options: RunOptions): void {
  const { repo, ui } = invocation;
  const { state } = plan;
  const steps = new Steps(invocation, plan, options);
  const runner = repo.plan({
    ...definitionOf(invocation, steps, options),
    prepare: (run) => prepare(invocation, steps, run, options),
    finish({ rewrite }) {
      if (!options.repeated) ui.note("rebase merging completed\n");
      finishRebase(invocation, rewrite, plan, options);
    },
  });
  const settings = engineOptions(invocation, { tool: options.tool, allowDirty: options.allowDirty });
  try {
    if (options.resuming) runner.continue(settings, planOf(invocation, state));
    else runner.start(planOf(invocation, state), settings);
  } catch (error) {
    const { activeBookmark } = state;
    const isOver = !repo.metadata.exists(STATE_FILE);
    if (isOver && activeBookmark && repo.bookmarks.get(activeBookmark))
      restoreAfterFailure(repo, activeBookmark);
    throw error;
  }
}
