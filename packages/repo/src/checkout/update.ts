import { HgError } from "@amalgam/base/errors";
import { matchExactly } from "@amalgam/match/matcher";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { isInForeground } from "../evolution/relations.ts";
import type { Changeset } from "../history/changeset.ts";
import { MergePlan } from "../merge/plan/plan.ts";
import { planMerge } from "../merge/plan/plan-merge.ts";
import type { MergeCounts } from "../merge/resolver.ts";
import type { MergeLabels } from "../merge/state/state.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { LocalSide } from "./local-side.ts";
import { applyToWorkingCopy, requireNoMergeUnderWay } from "./working-merge.ts";

export interface UpdateOptions {
  /** Throws away uncommitted changes and any merge under way. Untracked files in the way are backed up. */
  readonly clean?: boolean;
  /** With `clean`, makes no such backups. Only for when the user asked for just that. */
  readonly overwritesUntracked?: boolean;
  /** With `clean`, throws away changes in nested repositories too. Only for when the user asked for that. */
  readonly discardsNested?: boolean;
  /**
   * When uncommitted changes are carried along: always (`none`), only to an ancestor or a descendant
   * (`linear`, the default), or only if no file has to be merged (`noconflict`).
   */
  readonly check?: "none" | "linear" | "noconflict";
  readonly labels?: MergeLabels;
  /** If the working copy has just been found clean, looks again only at the files that the update changes. */
  readonly trustsLastStatus?: boolean;
  /** Leaves the written files to be compared by the next status, as a commit does. */
  readonly recordsNoSizes?: boolean;
  /** Runs once every check has passed, the `preupdate` hook included, and before anything is changed. */
  beforeWriting?(): void;
}

const UPDATE_LABELS: MergeLabels = ["working copy", "destination", "working copy parent"];
const DISCARD_HINT = "commit or update --clean to discard changes";

function planOverwrite(local: LocalSide, target: Changeset): MergePlan {
  const plan = new MergePlan();
  const added = new Set(local.status.added);
  const reason = "overwritten";
  target.repo.ui.note("resolving manifests\n");
  for (const [path, { before, after }] of local.manifest.diff(target.manifest)) {
    if (!after) plan.actions.set(path, { kind: added.has(path) ? "forget" : "remove", reason });
    else
      plan.actions.set(path, {
        kind: before?.id === after.id ? "set-flag" : "get",
        flag: after.flag,
        reason,
      });
  }
  return plan;
}

function isLinear(repo: EvolvingHistory, from: Changeset, to: Changeset): boolean {
  if (from.isAncestorOf(to) || to.isAncestorOf(from)) return true;
  return repo.obsolescence.hasMarkers && isInForeground(repo, from.id, to.id);
}

function refuseConflicts(plan: MergePlan): void {
  if (
    plan.select("merge", "changed-deleted", "deleted-changed", "move-local", "get-moved", "path-conflict")
      .length > 0
  ) {
    throw new HgError("state", "conflicting changes", { hint: DISCARD_HINT });
  }
}

function scanLocalSide(workingCopy: WorkingCopy, target: Changeset, options: UpdateOptions): LocalSide {
  if (options.trustsLastStatus && workingCopy.wasFoundClean) {
    const matcher = matchExactly(workingCopy.parent1.manifest.diff(target.manifest).keys());
    const local = new LocalSide(
      workingCopy,
      workingCopy.status({ matcher: matcher.withBadPathHandler(() => {}) }),
    );
    if (!local.hasChanges) return local;
  }
  return new LocalSide(workingCopy);
}

function carryChanges(repo: WorkingRepository, target: Changeset, options: UpdateOptions): MergeCounts {
  const { check = "linear", labels = UPDATE_LABELS, beforeWriting } = options;
  const { workingCopy, hooks } = repo;
  const parent = workingCopy.parent1;
  requireNoMergeUnderWay(repo);
  if (parent.id === target.id) {
    hooks.ask("preupdate", { parent1: target.shortId, parent2: "" });
    beforeWriting?.();
    hooks.notify("update", { parent1: target.shortId, parent2: "", error: 0 });
    return { updated: 0, merged: 0, removed: 0, unresolved: 0 };
  }
  const local = scanLocalSide(workingCopy, target, options);
  const isDirty = local.hasChanges || workingCopy.branch !== parent.branch || local.hasNestedChanges;
  if (check === "linear" && isDirty && !isLinear(repo, parent, target)) {
    throw new HgError("abort", "uncommitted changes", { hint: DISCARD_HINT });
  }
  const plan = planMerge(local, target, [parent], {
    reporter: repo.ui,
    isBranchMerge: false,
    followCopies: local.hasChanges,
  });
  return applyToWorkingCopy(repo, plan, {
    local,
    other: target,
    isBranchMerge: false,
    labels,
    beforeWriting,
    untracked: "refuse",
    recordsNoSizes: options.recordsNoSizes,
    check: check === "noconflict" ? refuseConflicts : undefined,
  });
}

/** Makes `target` the working copy's parent. It leaves bookmarks alone, and does not print the counts. */
export function update(repo: WorkingRepository, target: Changeset, options: UpdateOptions = {}): MergeCounts {
  return repo.withWorkingCopyLock(() => {
    if (!options.clean) return carryChanges(repo, target, options);
    const local = new LocalSide(repo.workingCopy, undefined, true);

    return applyToWorkingCopy(repo, planOverwrite(local, target), {
      local,
      other: target,
      isBranchMerge: false,
      discardsChanges: true,
      untracked: options.overwritesUntracked ? "overwrite" : "back up",
      beforeWriting: options.beforeWriting,
      nestedEdits: options.discardsNested ? "discard" : "leave",
    });
  });
}
