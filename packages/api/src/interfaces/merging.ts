import type { Changeset } from "./changeset.ts";

/** What an update or a merge did with the files. */
export interface MergeCounts {
  readonly updated: number;
  readonly merged: number;
  readonly removed: number;
  /** Those that are left in conflict. */
  readonly unresolved: number;
}

/** How a changeset's own changes are merged into the working copy. */
export interface GraftOptions {
  /** What the changes are measured from. The source's first parent by default. */
  readonly base?: Changeset;
  /** Copies are carried over from this changeset to the source. The base by default. */
  readonly copyBase?: Changeset;
  /** Names for the two sides and the base in conflict markers. */
  readonly labels?: readonly [local: string, other: string, base: string];
  /** The merge tool, as `--tool` names it. */
  readonly tool?: string;
}

/** Merges that leave their result, and any conflicts, uncommitted. Each looks for obstacles before it writes. */
export interface MergingWorkingCopy {
  /** Makes a changeset the second parent, with its changes, and reports as `hg merge` does. `remind` is for its reminder to commit. */
  merge(other: Changeset, options?: { readonly tool?: string; readonly remind?: boolean }): MergeCounts;
  /** Merges in what a changeset changed, and keeps the one parent. The working copy need not be clean. */
  graft(source: Changeset, options?: GraftOptions): MergeCounts;
  /** The files of the merge in progress that had to be merged, as `hg resolve --list` shows them. */
  mergedFiles(): { readonly path: string; readonly resolved: boolean }[];
  /** Empties that list, so that `hg resolve` has nothing to do again. The files and parents stay. */
  clearMergedFiles(): void;
  /** Throws if a merge has left conflicts that are not marked as resolved. */
  requireResolved(): void;
}
