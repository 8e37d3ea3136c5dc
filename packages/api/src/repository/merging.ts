import { graftOnto } from "@amalgam/repo/checkout/branch-merge";
import { mergeAndReport } from "@amalgam/repo/checkout/checkout";
import type { MergeCounts } from "@amalgam/repo/merge/resolver";
import { MergeState } from "@amalgam/repo/merge/state/state";
import { withMergeTool } from "@amalgam/repo/merge/tools/choice";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { Changeset } from "../interfaces/changeset.ts";
import type { GraftOptions, MergingWorkingCopy } from "../interfaces/merging.ts";
import { storedChangeset } from "../values/changeset.ts";

function graft(repo: WorkingRepository, source: Changeset, options: GraftOptions = {}): MergeCounts {
  const { labels, tool } = options;
  const other = storedChangeset(repo, source);
  const base = options.base ? storedChangeset(repo, options.base) : other.parent1;
  const copyBase = options.copyBase && storedChangeset(repo, options.copyBase);
  return withMergeTool(repo, tool, () => graftOnto(repo, other, base, { labels, copyBase }));
}

export function mergingWorkingCopy(repo: WorkingRepository): MergingWorkingCopy {
  return {
    merge: (other, { tool } = {}) =>
      withMergeTool(repo, tool, () => mergeAndReport(repo, storedChangeset(repo, other))),
    graft: (source, options) => graft(repo, source, options),
    mergedFiles() {
      const state = MergeState.read(repo);
      const unresolved = new Set(state.unresolved());
      return state.paths().map((path) => ({ path, resolved: !unresolved.has(path) }));
    },
    requireResolved: () => MergeState.read(repo).requireResolved(),
  };
}
