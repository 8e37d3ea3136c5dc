// How an extension has other repositories take part in a working copy. It is public, and so imports nothing.

type PhaseName = "public" | "draft" | "secret" | "archived" | "internal";

/** The outer repository's files: a changeset's, or the working copy's. */
export interface OuterTree {
  /** The changeset's hash, or the one that stands for the working copy. */
  readonly id: string;
  /** Whether the file is tracked, even if it is missing from the disk. */
  has(path: string): boolean;
  /** Undefined unless the file is tracked and there. */
  read(path: string): Uint8Array | undefined;
}

/** A nested repository, as one tree records it. */
export interface NestedEntry {
  readonly path: string;
  /** Where it comes from, perhaps relative to where the outer repository does. */
  readonly source: string;
  /** `hg`, or the name of another system. */
  readonly kind: string;
  /** Empty if none is recorded yet. */
  readonly revision: string;
}

/** Text is in stored form. What the user did not give is left out. */
export interface NestedCommit {
  readonly message: string;
  readonly user?: string;
  readonly date?: { readonly time: number; readonly offset: number };
  readonly phase?: PhaseName;
}

/** What a move does with uncommitted changes. `leave` takes them along only if none has to be merged. */
export type NestedEdits = "carry" | "discard" | "leave";

/** The working copy of one nested repository. It need not exist yet. */
export interface NestedCheckout {
  /** Whether it is at another revision than the recorded one, or has uncommitted changes. With `missing`, a missing file is one. */
  isChanged(options?: { readonly missing?: boolean }): boolean;
  hasEdits(): boolean;
  /** The revision that is checked out. */
  current(): string;
  /** `public` if the revision is not here, or the system has no phases. */
  phaseOf(revision: string): PhaseName;
  /** Gives the new revision. */
  commit(commit: NestedCommit): string;
  /** Clones or pulls, unless the entry's revision is here. */
  fetch(entry: NestedEntry): void;
  /** Goes to a revision that is here. Gives false if it stays, which only `leave` allows. */
  moveTo(revision: string, edits: NestedEdits): boolean;
  /** Combines what is checked out with a revision that is here. `confirm` is asked if there are local changes. */
  merge(revision: string, confirm: (hasEdits: boolean, local: string) => boolean): void;
  /** Takes back an uncommitted merge, if there is one, and backs up the files that are as in neither parent. */
  abandonMerge?(): void;
  /** Removes the tracked files, and keeps the history. */
  clear(): void;
}

/** Paths from the nested repository's root. */
export type NestedStatus = Record<
  "modified" | "added" | "removed" | "unknown" | "ignored" | "clean",
  string[]
>;

/** The flags of `hg diff` that reach a nested repository of another system. */
export interface ForeignDiffOptions {
  readonly stat?: boolean;
  readonly reverse?: boolean;
  readonly noprefix?: boolean;
  readonly unified?: string;
  readonly ignoreAllSpace?: boolean;
  readonly ignoreSpaceChange?: boolean;
  readonly ignoreBlankLines?: boolean;
  readonly ignoreSpaceAtEol?: boolean;
}

/** What commands need of a nested repository that is not Mercurial's. No revision means its working copy. */
export interface ForeignCheckout {
  /** What differs from the recorded revision. */
  status(revision: string | undefined): NestedStatus;
  files(revision: string | undefined): { path: string; flag: "" | "x" | "l"; read(): Uint8Array }[];
  /** From the recorded revision, with paths as the outer repository has them. */
  diff(revision: string | undefined, paths: readonly string[], options: ForeignDiffOptions): Uint8Array;
  add(paths: readonly string[]): void;
  /** Sends the recorded revision to its source, and tells whether it is there now. */
  push(force: boolean): boolean;
}

/**
 * What an update or a merge does to nested repositories. With an ancestor, each side's changes count. Without, they
 * go to the target's revisions, and `edits` says what becomes of uncommitted changes in them.
 */
export interface NestedMove {
  readonly target: OuterTree;
  readonly ancestor?: OuterTree;
  readonly edits: NestedEdits;
  /** What prompts call the two sides. */
  readonly labels?: readonly (string | undefined)[];
}

/** One repository's nested ones. Lists are sorted by path. */
export interface Nesting {
  /** This reads less than `entries`, and is asked by every search of the working copy. */
  paths(tree: OuterTree): string[];
  entries(tree: OuterTree): NestedEntry[];
  /** Throws unless the entry may be used. */
  checkout(entry: NestedEntry): NestedCheckout;
  /** The same check. Undefined for a Mercurial repository, in which commands work by themselves. */
  foreign(entry: NestedEntry): ForeignCheckout | undefined;
  /**
   * Before the editor. Undefined if the state file is to stay as the first parent has it. Otherwise `commit` is
   * called just before the transaction, commits what has to be, and gives the file's contents.
   */
  prepareCommit(request: {
    readonly parents: readonly OuterTree[];
    readonly isChosen: (path: string) => boolean;
    /** Whether the definitions have changes that the commit leaves out. */
    readonly omitsDefinitions: boolean;
  }): { readonly changed: readonly string[]; commit(commit: NestedCommit): Uint8Array } | undefined;
  /** The phase for a new changeset, which would otherwise get `phase`. */
  phaseFor(changeset: OuterTree, phase: PhaseName): PhaseName;
  /** Before any file changes. The result makes the move, and gives the state file's new contents. */
  prepareMove(move: NestedMove): () => Uint8Array;
}

/** What the program offers to the extension, for one repository. */
export interface NestingContext {
  /** The way here from the outermost repository, with a final slash unless it is empty. */
  readonly prefix: string;
  readonly workingCopy: OuterTree;
  /** Where a source leads. Undefined if it is relative, and the repository comes from nowhere. */
  locate(source: string): string | undefined;
  /** Throws if the path leaves the working copy, or leads through a link or into a repository's own files. */
  audit(path: string): void;
  /** The working copy of an entry whose kind is `hg`. */
  mercurial(entry: NestedEntry): NestedCheckout;
  /** Adds to an error's message which nested repository it comes from. */
  within<Result>(path: string, action: () => Result): Result;
}

/** The two tracked files. Nothing else is asked of the extension where the first is absent. */
export interface NestingFiles {
  /** The one that the user edits, such as `.hgsub`. */
  readonly definitions: string;
  /** The one that commits write, such as `.hgsubstate`. */
  readonly state: string;
}
