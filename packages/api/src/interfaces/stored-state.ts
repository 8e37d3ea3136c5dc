import type { Changeset, Phase } from "./changeset.ts";
import type { MetadataFiles } from "./repository.ts";
import type { Marker } from "./repository-hooks.ts";

/** Bytes of which only the part that is asked for is fetched. */
export interface StoredBytes {
  readonly size: number;
  read(start: number, end: number): Uint8Array;
}

/**
 * The history's state as it is stored, for telling what has changed without parsing the rest. Read it under the
 * store's lock and outside a transaction.
 */
export interface StoredState {
  /** Whether a transaction or a strip was cut short, so that the rest means little until `hg recover`. */
  readonly needsRecovery: boolean;
  /** Twenty bytes for each changeset, by revision number. */
  changesetIds(): StoredBytes;
  /** Lines of `PHASE-NUMBER HASH`. */
  phaseRoots(): StoredBytes;
  /** Lines of `HASH NAME`. */
  bookmarks(): StoredBytes;
  /** Whether those bookmarks are this share's alone. */
  readonly hasOwnBookmarks: boolean;
  /** One byte that gives the format, then the markers in the order in which they were added. */
  markers(): StoredBytes;
  /** Reads that first byte and any run of whole markers after it. */
  decodeMarkers(stored: Uint8Array): Marker[];
  /** The changesets that had another phase under those phase roots. */
  phaseMovesSince(roots: Uint8Array): { readonly changeset: Changeset; readonly from: Phase }[];
  /** Another working copy of this store, by its absolute path. Undefined if there is none there. */
  ofShare(root: string): OtherShare | undefined;
}

/** What can be told of another working copy of the same store without opening it. */
export interface OtherShare {
  readonly metadata: MetadataFiles;
  readonly parentIds: readonly string[];
  readonly hasOwnBookmarks: boolean;
  bookmarks(): StoredBytes;
  /** Whether a merge, a rebase or the like is waiting for the user there. */
  isUnfinished(): boolean;
}

export interface BundledChangeset {
  readonly id: string;
  readonly parents: readonly string[];
  readonly message: string;
}

export interface BundleOptions {
  /** Leaves out phases and markers, and compresses: slower to write, but smaller to keep. */
  readonly compact?: boolean;
  /** Why the changesets are saved, as hooks are told. `strip` by default. */
  readonly operation?: string;
}

/** Bundle files by their absolute paths, such as `pathOf` gives. */
export interface BundleFiles {
  /** The file is on the disk when this returns. */
  write(path: string, changesets: readonly Changeset[], options?: BundleOptions): void;
  /** Oldest first. It changes nothing. */
  list(path: string): BundledChangeset[];
  /** Adds the changesets as drafts or secrets, and none of the bundle's markers, phases or bookmarks. */
  addChangesets(path: string, operation: string): void;
}
