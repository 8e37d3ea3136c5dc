import type { Changeset } from "../changeset.ts";
import { mergeAncestors } from "../merge/ancestors.ts";
import { PlanExecution } from "../merge/apply.ts";
import { MemoryTree } from "../merge/memory-tree.ts";
import { planMerge } from "../merge/plan-merge.ts";
import { MergeState } from "../merge/state.ts";
import { MARKING_TOOL, withMergeTool } from "../merge/tools/choice.ts";
import type { Tree } from "../tree.ts";

const SILENT = { status() {}, note() {}, warn() {} };

/** The merge of two changesets, with markers left in wherever they conflict. */
export function automaticMerge(local: Changeset, other: Changeset): Tree {
  const { repo } = local;
  const tree = new MemoryTree(local);
  withMergeTool(repo, MARKING_TOOL, () => {
    const plan = planMerge(tree, other, mergeAncestors(local, other), {
      reporter: SILENT,
      isBranchMerge: true,
    });
    const execution = new PlanExecution(
      plan,
      tree,
      other,
      new MergeState(repo, local.id, other.id, undefined),
      SILENT,
    );
    execution.preserveLocalVersions();
    execution.applySimpleActions();
    execution.mergeFiles();
    execution.recordBranchMerge();
  });
  return tree;
}
