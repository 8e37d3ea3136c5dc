// Merges in the working copy that keep its parent: of a branch, and of one changeset's changes.

import { HgError } from "@amalgam/base/errors";
import { CopyTracer } from "../copies/path-copies.ts";
import { mergeAncestors } from "../history/ancestors.ts";
import type { Changeset } from "../history/changeset.ts";
import type { Status } from "../history/status.ts";
import { activeSubbranch, subbranchOf, subbranchPolicy } from "../history/subbranches.ts";
import {
  carryCopies,
  effectiveSecondParent,
  type GraftOptions,
  supersedesLocal,
} from "../merge/graft-rules.ts";
import { planMerge } from "../merge/plan/plan-merge.ts";
import type { MergeCounts } from "../merge/resolver.ts";
import type { MergeLabels } from "../merge/state/state.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { DiskTarget } from "./disk-target.ts";
import { LocalSide } from "./local-side.ts";
import { applyToWorkingCopy, requireNoMergeUnderWay } from "./working-merge.ts";

export interface BranchMergeOptions {
  /** Goes ahead in spite of uncommitted changes, and merges untracked files that are in the way. */
  readonly force?: boolean;
  readonly labels?: MergeLabels;
}

function planBranchMerge(repo: WorkingRepository, other: Changeset, force: boolean) {
  const { workingCopy } = repo;
  const ancestors = mergeAncestors(workingCopy.parent1, other);
  requireNoMergeUnderWay(repo);
  if (ancestors[0].id === other.id) {
    throw new HgError("abort", "merging with a working directory ancestor has no effect");
  }
  const isLinear = ancestors[0].id === workingCopy.parent1.id && workingCopy.branch === other.branch;
  const mayBeLinear =
    subbranchPolicy(repo)?.allowsLinearMerge && !activeSubbranch(repo) && subbranchOf(other);
  if (isLinear && !mayBeLinear) {
    throw new HgError("abort", "nothing to merge", { hint: "use 'hg update' or check 'hg heads'" });
  }
  const local = new LocalSide(workingCopy);
  if (local.hasChanges && !force) {
    throw new HgError("state", "uncommitted changes", { hint: "use 'hg status' to list changes" });
  }
  if (!force) workingCopy.requireCleanNested();
  return { plan: planMerge(local, other, ancestors, { reporter: repo.ui, isBranchMerge: true }), local };
}

/** Makes `other` the second parent, with its changes. It does not print the counts. */
export function mergeBranch(
  repo: WorkingRepository,
  other: Changeset,
  options: BranchMergeOptions = {},
): MergeCounts {
  return repo.withWorkingCopyLock(() => {
    const { plan, local } = planBranchMerge(repo, other, options.force ?? false);
    const untracked = options.force ? "force" : "refuse";
    return applyToWorkingCopy(repo, plan, {
      local,
      other,
      isBranchMerge: true,
      untracked,
      labels: options.labels,
      nestedLabels: ["working copy", "merge rev"],
    });
  });
}

export interface WorkingGraftOptions extends GraftOptions {
  /** While there are conflicts, the grafted changeset stays the second parent. */
  readonly keepConflictParent?: boolean;
  /** Runs once every check has passed, and before anything is changed. It is given the status at that point. */
  beforeWriting?(status: Status): void;
}

/** Applies the changes from `ancestor` to `other` to the working copy, which need not be clean. */
export function graftOnto(
  repo: WorkingRepository,
  other: Changeset,
  ancestor: Changeset,
  options: WorkingGraftOptions = {},
): MergeCounts {
  return repo.withWorkingCopyLock(() => {
    const { workingCopy } = repo;
    const { labels, beforeWriting, tracer = new CopyTracer(repo) } = options;
    requireNoMergeUnderWay(repo);
    const local = new LocalSide(workingCopy);
    const [parent] = local.parents;
    const plan = planMerge(local, other, [ancestor], {
      reporter: repo.ui,
      isBranchMerge: true,
      isGraft: true,
      preferOther: supersedesLocal(parent, other, ancestor),
      tracer,
    });
    const counts = applyToWorkingCopy(repo, plan, {
      local,
      other,
      isBranchMerge: true,
      untracked: "merge",
      labels,
      beforeWriting: () => beforeWriting?.(local.status),
    });
    const second = options.keepConflictParent && counts.unresolved > 0 ? other : options.secondParent;
    workingCopy.setParents(parent.id, effectiveSecondParent(parent, second)?.id);
    carryCopies(new DiskTarget(repo), other, ancestor, { ...options, tracer });
    return counts;
  });
}
