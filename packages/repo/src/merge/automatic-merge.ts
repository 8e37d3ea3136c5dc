import { mergeAncestors } from "../history/ancestors.ts";
import type { Changeset } from "../history/changeset.ts";
import type { Tree } from "../history/tree.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { PlanExecution } from "./apply.ts";
import { MemoryTree } from "./memory-tree.ts";
import { planMerge } from "./plan/plan-merge.ts";
import { type MergeLabels, MergeState } from "./state/state.ts";
import { MARKING_TOOL, withMergeTool } from "./tools/choice.ts";

const SILENT = { status() {}, note() {}, warn() {} };

/** The merge of two changesets, with markers left in wherever they conflict. */
function automaticMerge(
  repo: WorkingRepository,
  local: Changeset,
  other: Changeset,
  ancestors = mergeAncestors(local, other),
  labels?: MergeLabels,
): Tree {
  const tree = new MemoryTree(repo, local);
  withMergeTool(repo, MARKING_TOOL, () => {
    const plan = planMerge(tree, other, ancestors, {
      reporter: SILENT,
      isBranchMerge: true,
    });
    const execution = new PlanExecution(
      plan,
      tree,
      other,
      new MergeState(repo, local.id, other.id, labels),
      SILENT,
    );
    execution.preserveLocalVersions();
    execution.applySimpleActions();
    execution.mergeFiles();
    execution.recordBranchMerge();
  });
  return tree;
}

/**
 * What a changeset's own changes are measured from: its first parent or, for a merge under `diff.merge`, what
 * merging its parents gives without a person's help.
 */
export function diffBase(repo: WorkingRepository, tree: Tree): Tree {
  const [first, second] = tree.parents;
  return second && repo.config.boolean("diff", "merge") ? automaticMerge(repo, first, second) : first;
}

/** What a changeset would be on another parent, for comparing two versions of one change. */
export function movedOnto(repo: WorkingRepository, changeset: Changeset, parent: Changeset): Tree {
  if (changeset.parent1.rev === parent.rev) return changeset;
  return automaticMerge(
    repo,
    changeset,
    parent,
    [changeset.parent1],
    ["from", "parent-of-to", "parent-of-from"],
  );
}
