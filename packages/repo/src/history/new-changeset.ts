import type { NodeId } from "@amalgam/base/node-id";
import type { Phase } from "../storage/phase.ts";
import type { Changeset } from "./changeset.ts";
import type { FileFlag } from "./tree.ts";

/** A file as a new changeset is to have it. */
export interface FileChange {
  read(): Buffer;
  readonly flag: FileFlag;
  /** A file of one of the parents that this one is a copy or a rename of. */
  readonly copySource?: string;
  /** The stored revision that the contents come from. If a parent has that one, it is kept without being read. */
  readonly id?: NodeId;
  /** The same, where only a commit on that revision or its own parent may do without reading it. */
  readonly storedAs?: NodeId;
  /** The changeset that the contents come from. A narrow clone that cannot read them takes its revision. */
  readonly source?: Changeset;
}

/** The notes of a merge state on one file. `filenode-source`, `merged` and `merge-removal-candidate` count. */
export type MergeExtras = (path: string) => ReadonlyMap<string, string> | undefined;

export interface NewChangeset {
  /** At most two. None, or the null changeset, makes a root. */
  readonly parents: readonly Changeset[];
  /**
   * What is added, modified or (as undefined) removed. A merge lists everything that differs from the first
   * parent, and the files that were merged. A listed file that turns out unchanged is not recorded.
   */
  readonly files: ReadonlyMap<string, FileChange | undefined>;
  /** In stored form, like the message and the extras. */
  readonly user: string;
  readonly date: { readonly time: number; readonly offset: number };
  readonly message: string;
  /** Without a `branch`, the changeset is on the default one. */
  readonly extra: Readonly<Record<string, string>>;
  /** `phases.new-commit` by default. A parent's higher phase wins. */
  readonly phase?: Phase;
  /** For the editor: the nested repositories that change. Their state file is written only afterwards. */
  readonly changedNested?: readonly string[];
  /** What the merge state notes about each file. Give it exactly when a merge state is active. */
  readonly mergeExtras?: MergeExtras;
  /** Takes the manifest and file list of this changeset, whose parents have the same files, instead of `files`. */
  readonly sameFilesAs?: Changeset;
  /** A changeset with the same one parent, whose revisions and listing stand for all files but those in `files`. */
  readonly otherFilesAs?: Changeset;
  /** If the manifest turns out to be this one, these are the files to list as changed. */
  readonly listLike?: Pick<Changeset, "manifestId" | "files">;
}
