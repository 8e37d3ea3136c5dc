import type { NodeId } from "@amalgam/base/node-id";
import { update } from "../checkout/update.ts";
import { nestedEntries, nestingOf } from "../history/nested-entries.ts";
import type { MergeCounts } from "../merge/resolver.ts";
import { MergeState } from "../merge/state/state.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import type { Rewriter } from "./rewriter.ts";
import { type StoppedStep, stepToResume } from "./step-record.ts";

/** Tells the engine how far each step of a plan has come, so that a later command does not have to guess. */
export class StepTracker {
  /** Conflicts from before the step are none of its doing. */
  private hadConflicts = false;

  constructor(
    private readonly repo: WorkingRepository,
    private readonly rewriter: Rewriter,
  ) {}

  private get current() {
    return this.rewriter.record.current;
  }

  private get hasUnresolvedFiles(): boolean {
    return !this.rewriter.isInMemory && MergeState.read(this.repo).unresolved().length > 0;
  }

  /** Begins a `--continue`. */
  resume(): StoppedStep {
    const { current } = this;
    const stopped = stepToResume(this.repo, current.step, this.rewriter.options.operation);
    if (stopped === "interrupted") current.step = "waiting";
    else if (current.step === "applied") current.step = "conflicted";
    return stopped;
  }

  /** Begins an `--abort` or a `--stop`. If that is cut short, a `--continue` runs the step again. */
  discard(returnTo: NodeId): MergeCounts {
    const beforeWriting = () => {
      this.current.step = "interrupted";
      this.rewriter.record.mark("interrupted");
      // A plan starts with clean subrepositories, so a merge in one is the step's.
      const { parent1 } = this.repo.workingCopy;
      for (const entry of nestedEntries(parent1)) nestingOf(parent1)?.checkout(entry).abandonMerge?.();
    };
    return update(this.repo, this.repo.changeset(returnTo), { clean: true, beforeWriting });
  }

  begin(): void {
    this.hadConflicts = this.hasUnresolvedFiles;
    this.rewriter.isAppliedWithoutMerge = false;
    this.current.step = "waiting";
  }

  /** Whether the step has left conflicts, by whatever way it merged. */
  noteConflicts(): boolean {
    if (this.hadConflicts || !this.hasUnresolvedFiles) return this.rewriter.hasTriedConflict;
    this.rewriter.hasWorked = true;
    this.current.step = "conflicted";
    return true;
  }

  /** From here on, a `--continue` takes the working copy to hold the step's changes. */
  noteApplied(): void {
    const { rewriter, current } = this;
    // The plan may have learnt something that the commit needs, should that be left to the next command.
    if (current.step === "merged" && rewriter.isSettled) rewriter.record.save("applied");
    rewriter.isAppliedWithoutMerge = current.step === "waiting";
    if (current.step !== "conflicted") current.step = "merged";
  }
}
