import type { Changes, Changeset, FileFlag } from "./changeset.ts";
import type { NewFile } from "./commit.ts";
import type { FilteredWorkingCopy } from "./filters.ts";
import type { MergeCounts, MergingWorkingCopy } from "./merging.ts";
import type { PartialWorkingCopy } from "./partial.ts";

export interface Status extends Changes {
  /** Tracked, but missing from the disk. */
  readonly deleted: readonly string[];
  readonly unknown: readonly string[];
  readonly ignored: readonly string[];
  readonly clean: readonly string[];
}

/** Files as the user names them: patterns relative to the command's directory. */
export interface FileSelection {
  readonly patterns?: readonly string[];
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
}

export interface StatusOptions extends FileSelection {
  /** These lists cost more, and are empty unless asked for. */
  readonly unknown?: boolean;
  readonly ignored?: boolean;
  readonly clean?: boolean;
}

export interface UpdateOptions {
  /** Discards uncommitted changes and any merge in progress. */
  readonly clean?: boolean;
  /** Prints the line of counts as `hg update` does, unless all are zero. */
  readonly report?: boolean;
}

export interface CheckoutOptions extends Pick<UpdateOptions, "clean"> {
  /** Merges uncommitted changes where it has to, as `hg update` does: only to an ancestor or a descendant. */
  readonly merge?: boolean;
}

/** A file that is added, removed, merged or copied. It is plain data, and survives JSON. */
export interface TrackedFile {
  readonly path: string;
  readonly tracked: boolean;
  readonly fromMerge?: boolean;
  readonly copySource?: string;
}

/** A state of the working copy, uncommitted changes included. */
export interface Restoration {
  readonly parents: readonly Changeset[];
  readonly branch: string;
  /** Any other file is tracked if the first parent has it. */
  readonly tracking: readonly TrackedFile[];
  /** The files to write: as given, or as a changeset has them. `null` removes one, and the rest stay. */
  readonly files: ReadonlyMap<string, Omit<NewFile, "copySource"> | Changeset | null>;
  /** Files that a sparse working copy leaves out follow the parent. Otherwise those that would differ are borrowed. */
  readonly borrowsNothing?: boolean;
  /** Leaves subrepositories where they are. Otherwise they follow a `.hgsubstate` that is written. */
  readonly keepsNested?: boolean;
}

/** A subrepository, as it is on the disk. */
export interface NestedState {
  readonly path: string;
  readonly hasEdits: boolean;
  /** Whether it has edits, or is at another revision than the recorded one. */
  readonly isChanged: boolean;
}

/** The checked-out files. Paths are relative to the root, with `/` between their parts. */
export interface WorkingCopy extends FilteredWorkingCopy, MergingWorkingCopy, PartialWorkingCopy {
  /** The first parent, which is the null changeset in a new repository. */
  readonly parent: Changeset;
  /** The other parent, during a merge. */
  readonly secondParent: Changeset | undefined;
  /** The parents as they are recorded, even if the repository lacks them. None in a new repository. */
  readonly parentIds: readonly string[];
  /** The branch that the next commit will be on. */
  readonly branch: string;
  setBranch(name: string): void;
  /** The active topic, or whatever else divides branches (see `hooks.subbranches`). Empty if there is none. */
  readonly subbranch: string;
  /** Makes the next commit a merge with this changeset, or no merge. The files stay as they are. */
  setSecondParent(changeset: Changeset | undefined): void;

  status(options?: StatusOptions): Status;
  /** The part of the status that needs no look at the files. */
  trackingChanges(): TrackedFile[];
  /** The repositories inside the working copy, of which `status` says nothing. */
  nested(): NestedState[];
  /** Whether a file or the branch has changed, a file is missing, or a merge is in progress. */
  isDirty(): boolean;
  /** Throws unless no file has changed and no merge is in progress. */
  requireClean(options?: { readonly hint?: string }): void;

  /** False if the path is illegal, or leads through a symbolic link or into another repository. */
  canHold(path: string): boolean;
  /** A file's contents as they would be stored, or undefined if it does not exist. */
  read(path: string): Uint8Array | undefined;
  /** Empty for a missing file too. */
  flag(path: string): FileFlag;
  /** Writes stored contents as a checkout would. It does not start to track the file. */
  write(path: string, contents: Uint8Array, flag?: FileFlag): void;
  /** Copies those of the files that exist to `PATH.orig`, or under `ui.origbackuppath`. */
  backUp(paths: readonly string[]): void;
  add(paths: readonly string[]): void;
  /**
   * Records added files as renames of removed ones, as `hg addremove --similarity` does, and gives those that it found.
   * `similarity` and each `score` run from 0 to 1.
   */
  recordRenames(
    added: readonly string[],
    removed: readonly string[],
    similarity: number,
  ): { readonly source: string; readonly target: string; readonly score: number }[];
  /** Stops tracking files, and leaves them on the disk. */
  forget(paths: readonly string[]): void;
  /** Stops tracking files, and deletes them. */
  remove(paths: readonly string[]): void;
  /** Whether something untracked would stop an update from writing that changeset's file: a file that differs, or a folder. */
  blocksCheckoutOf(path: string, changeset: Changeset): boolean;
  /** Throws what an update to the changeset would, or the writing of just these files of it. Changes nothing. */
  requireNoObstacles(changeset: Changeset, only?: readonly string[]): void;
  /**
   * Throws if a file cannot be written, and otherwise gives the function that makes the whole change. That ends
   * any merge, and replaces the named files whatever they hold.
   */
  prepareRestore(restoration: Restoration): () => void;
  /** Changes the parent and no file, so that what differs from the new parent is uncommitted. */
  moveParent(changeset: Changeset): void;
  /** Uncommitted changes come along. If one would have to be merged, nothing is changed and this throws. */
  update(changeset: Changeset, options?: UpdateOptions): void;
  /** An `update` that can `merge`, and that gives its counts, for `repo.printCounts`. */
  checkout(changeset: Changeset, options?: CheckoutOptions): MergeCounts;
  /** Gives files what a changeset has, all of them by default, with the messages and backups of `hg revert`. */
  revert(changeset: Changeset, files?: FileSelection): void;
  /** Writes the parents and the tracked files now, instead of when the lock is released. */
  save(): void;
  /** Holds the working copy's lock alone, so that hooks and other processes can still write to the store. */
  withLock<Result>(action: () => Result): Result;
}
