import type { StoredData } from "./data.ts";
import type { Narrowing } from "./partial.ts";
import type { MetadataFiles } from "./repository.ts";
import type { BundleFiles, StoredState } from "./stored-state.ts";

/**
 * Another way of storing some file revisions, which a revlog flag marks. A revision's hash is that of its
 * ordinary text (any copy metadata, then the contents), so the choice changes no changeset.
 */
export interface StoredFormat {
  /** One bit of the revlog's flags, such as 0x2000 for contents that are kept elsewhere. */
  readonly flag: number;
  /** A repository gets this requirement along with its first such revision. See `host.requirements`. */
  readonly requirement: string;
  /** Whether a new revision of a file, with this many bytes of contents, is stored so. */
  selects(path: string, size: number): boolean;
  /** What to store for a text. */
  write(text: Uint8Array): Uint8Array;
  /** The text again. It is checked against the revision's hash afterwards. */
  read(stored: Uint8Array): Uint8Array;
  /** What can be told without the text, which saves `read` for status, sizes and copies. */
  summarize?(stored: Uint8Array): {
    readonly size: number;
    readonly copySource?: { readonly path: string; readonly id: string };
  };
  /** Hears of the revisions that an update or a merge is about to read. */
  prefetch?(stored: readonly Uint8Array[]): void;
}

export interface Storage {
  /** What a program must support to use the repository. */
  readonly requirements: readonly string[];
  /** An extension's own files in the store, which shares have in common. */
  readonly files: MetadataFiles;
  /** Every extension's files and notes, for one that takes changes back. */
  readonly data: StoredData;
  /** The history as stored bytes, for one that must notice other programs' changes cheaply. */
  readonly state: StoredState;
  /** Bundles anywhere on the disk. For a backup under `.hg`, `repo.writeBundle` and `restoreBackup` are simpler. */
  readonly bundles: BundleFiles;
  /** Which files' history the store has. */
  readonly narrowing: Narrowing;
  /** Adds a requirement that `host.requirements` has declared, or takes it away. It is no part of a transaction. */
  setRequirement(name: string, isRequired: boolean): void;
  /** Call it from the `repositoryOpened` hook. */
  addFormat(format: StoredFormat): void;
}
