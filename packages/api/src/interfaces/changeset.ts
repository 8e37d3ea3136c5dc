export interface CommitDate {
  /** Seconds since 1970. */
  readonly time: number;
  /** Seconds west of UTC. */
  readonly offset: number;
}

export type Phase = "public" | "draft" | "secret" | "archived" | "internal";

/** A plain file, an executable or a symbolic link. */
export type FileFlag = "" | "x" | "l";

export interface FileVersion {
  readonly path: string;
  /** The hash of the file's revision: the same one means the same contents. Always there, except in a version that you make. */
  readonly id?: string;
  readonly flag: FileFlag;
  /** The path that this version was copied or renamed from, in the changeset that made it. */
  readonly copySource: string | undefined;
  /** The changeset that made this version: the one that it was asked of, or an ancestor. */
  readonly introducedBy: Changeset;
  read(): Uint8Array;
  /** The revision as its revlog holds it, which a flag may give a `StoredFormat`. */
  readonly stored: { readonly flags: number; read(): Uint8Array };
}

/** What differs between two states of the files. Each list is sorted. */
export interface Changes {
  readonly modified: readonly string[];
  readonly added: readonly string[];
  readonly removed: readonly string[];
}

/**
 * One changeset. Compare changesets by `id`: the same one may be several objects. Its fields are read on
 * demand, so that a list of thousands is cheap.
 */
export interface Changeset {
  /** The hash, as 40 hexadecimal digits. */
  readonly id: string;
  readonly shortId: string;
  /** The number in this repository, which a strip can change. The null changeset has -1. */
  readonly rev: number;
  readonly user: string;
  readonly date: CommitDate;
  readonly message: string;
  readonly branch: string;
  /** Further metadata, the branch included. */
  readonly extra: Readonly<Record<string, string>>;
  readonly phase: Phase;
  /** None for a root, two for a merge. */
  readonly parents: readonly Changeset[];
  /** The visible children. Finding them costs by the number of later changesets. */
  readonly children: readonly Changeset[];
  readonly bookmarks: readonly string[];
  readonly tags: readonly string[];
  /** The paths that it records as changed. */
  readonly files: readonly string[];
  readonly obsolete: boolean;
  readonly hidden: boolean;

  file(path: string): FileVersion | undefined;
  /** Every file, sorted. */
  paths(): string[];
  /** What changes from `base` to this changeset. */
  changesSince(base: Changeset): Changes;
  /** Each changeset counts as its own ancestor. */
  isAncestorOf(other: Changeset): boolean;
}
