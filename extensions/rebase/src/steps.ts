import { type Changeset, HgError, type Invocation, type Rewrite, type StoppedStep } from "amalgam-hg";
import { commitOptionsFor, withUpdatedHashes } from "./metadata.ts";
import { inBatches } from "./order.ts";
import { landingPlace, type Placement, place } from "./parents.ts";
import type { RebasePlan } from "./prepare.ts";
import type { Move } from "./state.ts";

export interface StepOptions {
  readonly edit?: boolean;
  /** How far the step had come at which the rebase stopped, if it is being continued. */
  readonly stopped?: StoppedStep;
  /** The user asked for an in-memory rebase, and is told when it cannot be one. */
  readonly announceFallback?: boolean;
  /** The warnings have been shown by a trial run. */
  readonly repeated?: boolean;
}

export class Conflict extends HgError {
  constructor() {
    super("intervention", "unresolved conflicts (see 'hg resolve', then 'hg rebase --continue')");
  }
}

/** Takes the changesets of a plan, one by one, to their new places. */
export class Steps {
  private stopped: StoppedStep | undefined;
  private announceFallback: boolean;
  /** A collapse has merges that wait for its one commit. */
  private accumulating = false;
  /** Taken before anything is written, so that `tip` labels the changeset which the user knows by it. */
  private readonly descriptions = new Map<number, string>();

  constructor(
    private readonly invocation: Invocation,
    private readonly rewrite: Rewrite,
    private readonly plan: RebasePlan,
    private readonly options: StepOptions,
  ) {
    this.stopped = options.stopped;
    this.announceFallback = options.announceFallback ?? false;
    for (const { source } of plan.state.moves.values()) this.describe(source);
    for (const successor of plan.obsolete.superseded.values()) if (successor) this.describe(successor);
  }

  runAll(): void {
    const { repo, ui } = this.invocation;
    const { moves } = this.plan.state;
    const total = [...moves.values()].filter((move) => !move.result).length;
    const progress = ui.progress("rebasing", { unit: "changesets", total });
    try {
      for (const batch of inBatches(moves.values())) {
        // Topological order finishes one line of work before it starts on the next.
        for (const source of repo.query`sort(${batch.map((move) => move.source)}, -topo)`) {
          const move = moves.get(source.rev) as Move;
          const isPending = !move.result;
          if (isPending) progress.increment(1, `${source.rev}:${source.shortId}`);
          this.run(move);
          // Until the step that stopped has been taken up, the record of it has to stand.
          if (isPending && !this.stopped) this.rewrite.checkpoint();
        }
      }
    } finally {
      progress.done();
    }
    ui.note("rebase merging completed\n");
  }

  private describe(changeset: Changeset): string {
    const description =
      this.descriptions.get(changeset.rev) ?? this.invocation.repo.describe(changeset, "rebase");
    this.descriptions.set(changeset.rev, description);
    return description;
  }

  private warn(message: string): void {
    if (!this.options.repeated) this.invocation.ui.warn(message);
  }

  private run(move: Move): void {
    const { ui } = this.invocation;
    const { source, result } = move;
    const description = this.describe(source);
    if (result?.id === source.id) {
      ui.status(`already rebased ${description}\n`);
    } else if (this.plan.obsolete.wouldDiverge.has(source.rev)) {
      ui.status(`note: not rebasing ${description} and its descendants as this would cause divergence\n`);
      move.skipped = true;
    } else if (this.plan.obsolete.superseded.has(source.rev)) {
      this.skipSuperseded(move);
    } else if (result) {
      if (result.id === move.destination.id && !this.options.stopped) return;
      ui.status(`already rebased ${description} as ${result.shortId}\n`);
    } else {
      ui.status(`rebasing ${description}\n`);
      const placement = place(this.invocation.repo, this.plan, move);
      this.merge(source, placement);
      move.result = this.plan.state.collapse ? placement.parent : this.commit(move, placement);
    }
  }

  private skipSuperseded(move: Move): void {
    const successor = this.plan.obsolete.superseded.get(move.source.rev);
    const reason = successor
      ? `already in destination as ${this.describe(successor)}`
      : "it has no successor";
    this.invocation.ui.status(`note: not rebasing ${this.describe(move.source)}, ${reason}\n`);
    move.skipped = true;
    const [first, second] = [0, 1].map((side) =>
      landingPlace(this.plan.state, move, move.source.parents[side]),
    );
    move.result = first.rev >= second.rev ? first : second;
  }

  private merge(source: Changeset, { parent, secondParent, base }: Placement): void {
    const { collapse } = this.plan.state;
    const { workingCopy } = this.invocation.repo;
    // A collapse gathers its merges on one parent, whichever this one would have by itself.
    const alreadyMerged = this.stopped === "merged" && (collapse || this.rewrite.parent.id === parent.id);
    const holdsEarlierMerges = this.accumulating || (collapse && this.stopped === "waiting");
    if (!alreadyMerged && !holdsEarlierMerges) {
      if (this.stopped) workingCopy.requireClean();
      this.rewrite.checkout(parent);
    }
    this.stopped = undefined;
    this.accumulating = collapse;
    if (alreadyMerged) return;

    const conflicts = this.rewrite.merge(source, {
      base,
      secondParent,
      copyBase: collapse ? parent : undefined,
      labels: ["dest", "source", "parent of source"],
      onFallback: (messages) => this.reportFallback(messages),
    });
    if (conflicts.length > 0) throw new Conflict();
  }

  private reportFallback(messages: string): void {
    if (!this.announceFallback) return;
    this.announceFallback = false;
    this.invocation.ui.status(messages);
    if (!this.plan.state.collapse) {
      this.warn("hit merge conflicts; rebasing that commit again in the working copy\n");
    } else this.warn("hit merge conflicts; re-running rebase without in-memory merge\n");
  }

  private commit(move: Move, { parent, secondParent }: Placement): Changeset {
    const { source } = move;
    const { state } = this.plan;
    const created = this.rewrite.commit({
      ...commitOptionsFor(this.invocation.repo, this.rewrite, state, source),
      message: withUpdatedHashes(this.invocation, state, source.message),
      secondParent: secondParent ?? null,
      editForm: this.options.edit ? `rebase.${secondParent ? "merge" : "normal"}` : undefined,
    });
    const redundant = `${this.describe(source)}, its destination already has all its changes\n`;
    if (!created) {
      this.warn(`note: not rebasing ${redundant}`);
      move.skipped = true;
      return parent;
    }
    const wasEmpty = state.keepEmpty && source.files.length === 0;
    if (!secondParent && !wasEmpty && created.files.length === 0 && created.branch === parent.branch) {
      this.warn(`note: created empty successor for ${redundant}`);
    }
    return created;
  }
}
