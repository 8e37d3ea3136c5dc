import type { FileState } from "@amalgam/store/dirstate/entry";
import type { Changeset } from "../../history/changeset.ts";
import type { FileFlag, Tree } from "../../history/tree.ts";
import type { WorkingRepository } from "../../working-copy/working-repository.ts";

/** The files and tracking records that a merge changes: the working copy's, or an imitation in memory. */
export interface MergeTarget {
  readonly repo: WorkingRepository;
  readonly tree: Tree;
  /** Only on disk can a person or another program take part. */
  readonly isOnDisk: boolean;

  /** These three speak of the file that is there, tracked or not. */
  exists(path: string): boolean;
  read(path: string): Buffer;
  flag(path: string): FileFlag;

  write(path: string, contents: Buffer, flag: FileFlag): void;
  /** Writes the file that `source` has as `sourcePath`. */
  take(path: string, source: Changeset, sourcePath: string, flag: FileFlag): void;
  setFlag(path: string, flag: FileFlag): void;
  /** The last removal from a folder takes the folder along, if it is empty then. */
  remove(path: string, options?: { readonly keepDirectories: boolean }): void;
  /** Deals with what is untracked and in the way of a file, as the preflight decided. */
  makeRoom(path: string): void;
  /** Keeps the local version under the backup name while a tool runs, and for good if it fails. */
  saveBackup(path: string, contents: Buffer, flag: FileFlag): void;
  dropBackup(path: string): void;

  /** Keeps the local version of a file that is to be merged, and gives the key to it. */
  preserve(path: string): string;
  preserved(key: string): Buffer;

  trackingOf(path: string): FileState | undefined;
  /** Replaces what is recorded of the file, its copy source included. */
  track(path: string, state: FileState): void;
  markCopied(path: string, source: string): void;
}
