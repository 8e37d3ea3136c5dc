// What a conversion needs of the history that it reads. Commits are named by their full hashes there.
import { type Changeset, type CommitDate, type FileFlag, type Phase, toBytes } from "amalgam-hg";

export interface Commit {
  readonly id: string;
  readonly parents: readonly string[];
  /** Parents that were not chosen for conversion. One that an earlier run has converted still counts. */
  readonly otherParents: readonly string[];
  readonly user: string;
  readonly date: CommitDate;
  readonly message: string;
  readonly extra: Readonly<Record<string, string>>;
  readonly phase: Phase;
  /** Only in a Mercurial source. */
  readonly changeset?: Changeset;
}

export interface SourceFile {
  readonly flag: FileFlag;
  readonly copySource?: string;
  read(): Uint8Array;
}

export interface Contents {
  /** At least what differs from the first parent. `null` removes a file. */
  readonly files: ReadonlyMap<string, SourceFile | null>;
  /** Whether a merge is known to have taken the very revision of a file from its second parent. */
  isFromSecondParent(path: string): boolean;
}

export interface Source {
  heads(): string[];
  /** Throws if there is none. */
  commit(id: string): Commit;
  /** Tells the order in which contents will be asked for, and which files' bytes, so that it can read ahead. */
  expect?(ids: readonly string[], isWanted: (path: string) => boolean): void;
  contents(id: string): Contents;
  /** The paths that differ from one of the parents, or all of a root's. */
  changedPaths(id: string, parentIndex: number): readonly string[];
  /** The commit that a hash in a message or in `.hgtags` stands for. Without it, they stay as they are. */
  resolve?(hash: string): string | undefined;
  tags(): Map<string, string>;
  bookmarks(): Map<string, string>;
  /** Hears what commits have become, once that is permanent. */
  converted?(pairs: readonly (readonly [id: string, result: string])[]): void;
}

/** Text that is not UTF-8 is read as Latin-1, all of it. */
export function asUnicode(text: string): string {
  return /\p{Surrogate}/u.test(text) ? Buffer.from(toBytes(text)).toString("latin1") : text;
}
