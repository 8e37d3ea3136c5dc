import type { Changeset } from "./changeset.ts";
import type { GraftOptions, MergeCounts } from "./merging.ts";

export interface TemporaryGraftOptions extends GraftOptions {
  /** While there are conflicts, the source stays the second parent. */
  readonly keepConflictParent?: boolean;
  /** The files are put back even after a clean merge, for when what follows may be refused. */
  readonly tentative?: boolean;
}

/** Work on changesets that are to be rolled back. End it with the working copy on one that stays. */
export interface TemporaryWork {
  /**
   * Like `workingCopy.graft`, and safe for edits that only a temporary changeset holds. If it fails, or leaves
   * conflicts and the work then fails, the files get back what they had.
   */
  graft(source: Changeset, options?: TemporaryGraftOptions): MergeCounts;
  /** Makes the changesets permanent after all, as when the user has conflicts to resolve first. */
  keep(): void;
}
