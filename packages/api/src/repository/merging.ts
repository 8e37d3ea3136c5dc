import { graftOnto, type WorkingGraftOptions } from "@amalgam/repo/checkout/branch-merge";
import { mergeAndReport } from "@amalgam/repo/checkout/checkout";
import { mergedUnseen } from "@amalgam/repo/commit/unseen";
import type { Changeset as StoredChangeset } from "@amalgam/repo/history/changeset";
import type { MergeCounts } from "@amalgam/repo/merge/resolver";
import { MergeState } from "@amalgam/repo/merge/state/state";
import { withMergeTool } from "@amalgam/repo/merge/tools/choice";
import { withTemporaryChangesets } from "@amalgam/repo/temporary/changesets";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { Changeset } from "../interfaces/changeset.ts";
import type { GraftOptions, MergingWorkingCopy } from "../interfaces/merging.ts";
import type { TemporaryWork } from "../interfaces/temporary.ts";
import { storedChangeset } from "../values/changeset.ts";

function graftWith(
  repo: WorkingRepository,
  source: Changeset,
  { base, copyBase, tool, labels }: GraftOptions,
  graft: (other: StoredChangeset, ancestor: StoredChangeset, options: WorkingGraftOptions) => MergeCounts,
): MergeCounts {
  const other = storedChangeset(repo, source);
  const ancestor = base ? storedChangeset(repo, base) : other.parent1;
  const options = { labels, copyBase: copyBase && storedChangeset(repo, copyBase) };
  return withMergeTool(repo, tool, () => graft(other, ancestor, options));
}

function clearMergedFiles(repo: WorkingRepository): void {
  const state = repo.store.narrowing && MergeState.read(repo);
  // Changes outside a narrow clone are recorded nowhere else.
  if (state && mergedUnseen(repo.workingCopy.parent1, state).length > 0) {
    state.entries.clear();
    state.save();
  } else MergeState.clear(repo);
}

export function withTemporaryWork<Result>(
  repo: WorkingRepository,
  name: string,
  action: (work: TemporaryWork) => Result,
): Result {
  return withTemporaryChangesets(repo, name, (work) =>
    action({
      graft: (source, { keepConflictParent, tentative, ...given } = {}) =>
        graftWith(repo, source, given, (other, ancestor, options) =>
          work.graft(other, ancestor, { ...options, keepConflictParent, tentative }),
        ),
      keep: () => work.keep(),
    }),
  );
}

export function mergingWorkingCopy(repo: WorkingRepository): MergingWorkingCopy {
  return {
    merge: (other, { tool, remind } = {}) =>
      withMergeTool(repo, tool, () => mergeAndReport(repo, storedChangeset(repo, other), { remind })),
    graft: (source, options = {}) =>
      graftWith(repo, source, options, (...request) => graftOnto(repo, ...request)),
    mergedFiles() {
      const state = MergeState.read(repo);
      const unresolved = new Set(state.unresolved());
      return state.paths().map((path) => ({ path, resolved: !unresolved.has(path) }));
    },
    clearMergedFiles: () => repo.withWorkingCopyLock(() => clearMergedFiles(repo)),
    requireResolved: () => MergeState.read(repo).requireResolved(),
  };
}
