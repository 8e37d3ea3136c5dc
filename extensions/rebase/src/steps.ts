import type { Changeset, Invocation, PlanRun, Rewrite } from "amalgam-hg";
import { commitOptionsFor, withRebasedHashes } from "./metadata.ts";
import { landingPlace, type Placement, place } from "./parents.ts";
import type { RebasePlan } from "./prepare.ts";
import type { Move, RebaseState } from "./state.ts";

export type Run = PlanRun<Move, RebaseState>;

export interface StepOptions {
  readonly edit?: boolean;
  readonly resuming?: boolean;
  /** The user asked for an in-memory rebase, and is told when it cannot be one. */
  readonly announceFallback?: boolean;
  /** The messages have been shown by a trial run. */
  readonly repeated?: boolean;
}

/** Takes a changeset to its new place. */
export class Steps {
  /** A collapse has merges that wait for its one commit. */
  isAccumulating = false;
  private announceFallback: boolean;
  /** Taken before anything is written, so that `tip` labels the changeset which the user knows by it. */
  private readonly descriptions = new Map<number, string>();
  private current: { readonly move: Move; readonly placement: Placement } | undefined;

  constructor(
    private readonly invocation: Invocation,
    private readonly plan: RebasePlan,
    private readonly options: StepOptions,
  ) {
    this.announceFallback = options.announceFallback ?? false;
    for (const { source } of plan.state.moves.values()) this.describe(source);
    for (const successor of plan.obsolete.superseded.values()) if (successor) this.describe(successor);
  }

  /** Says why a changeset need not be merged, if that is so. */
  skip(move: Move): boolean {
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
    } else if (!result) {
      return false;
    } else if (result.id !== move.destination.id || this.options.resuming) {
      ui.status(`already rebased ${description} as ${result.shortId}\n`);
    }
    return true;
  }

  isMerged(move: Move, { repo, rewrite, stopped }: Run): boolean {
    const { parent } = this.placementOf(move);
    if (stopped === "merged" && this.plan.state.collapse) {
      // The changes may be only those of earlier steps, if Mercurial failed before this one. A merge without
      // conflicts can be done twice.
      this.isAccumulating = true;
      return repo.query`conflictother()`.some(({ id }) => id === move.source.id);
    }
    if (stopped === "merged" && rewrite.parent.id === parent.id) return true;
    if (!this.isAccumulating) repo.workingCopy.requireClean();
    return false;
  }

  merge(move: Move, rewrite: Rewrite): void {
    const { parent, secondParent, base } = this.placementOf(move);
    if (!this.isAccumulating) rewrite.checkout(parent);
    rewrite.merge(move.source, {
      base,
      secondParent,
      copyBase: this.plan.state.collapse ? parent : undefined,
      labels: ["dest", "source", "parent of source"],
      onFallback: (messages) => this.reportFallback(messages),
    });
  }

  conclude(move: Move, rewrite: Rewrite): void {
    const placement = this.placementOf(move);
    this.isAccumulating = this.plan.state.collapse;
    move.result = this.isAccumulating ? placement.parent : this.commit(move, placement, rewrite);
  }

  /** Announces the move when it is first asked about. */
  private placementOf(move: Move): Placement {
    if (this.current?.move !== move) {
      this.invocation.ui.status(`rebasing ${this.describe(move.source)}\n`);
      this.current = { move, placement: place(this.invocation.repo, this.plan, move) };
    }
    return this.current.placement;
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

  private reportFallback(messages: string): void {
    if (!this.announceFallback) return;
    this.announceFallback = false;
    this.invocation.ui.status(messages);
    if (!this.plan.state.collapse) {
      this.warn("hit merge conflicts; rebasing that commit again in the working copy\n");
    } else this.warn("hit merge conflicts; re-running rebase without in-memory merge\n");
  }

  private commit(move: Move, { parent, secondParent }: Placement, rewrite: Rewrite): Changeset {
    const { source } = move;
    const { state } = this.plan;
    const created = rewrite.commit({
      ...commitOptionsFor(this.invocation.repo, rewrite, state, source),
      message: withRebasedHashes(this.invocation, state, source.message),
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
