// What the log stores. docs/undo.md describes it.
import type { FileFlag, Phase, TrackedFile } from "amalgam-hg";

export const FORMAT_VERSION = 2;

/** A copy of stored bytes: the first `size` bytes of each part's file, and then the tail, in base64. */
export interface Mirror {
  readonly parts: readonly (readonly [file: string, size: number])[];
  readonly tail: string;
}

/** What can be known of a working copy without a look at its files. */
export interface WorkingView {
  readonly parents: readonly string[];
  readonly branch: string;
  readonly bookmark?: string;
  readonly topic?: string;
  /** Whether a merge, a rebase or the like is waiting for the user. */
  readonly unfinished?: boolean;
}

/** The repository as the log last saw it. */
export interface View {
  changesets: Mirror;
  markers: Mirror;
  phaseRoots: Mirror;
  /** By the name of the working copy that holds them. */
  readonly bookmarks: Record<string, Mirror>;
  /** By name. `open` is the operation that has stopped there. */
  readonly workingCopies: Record<string, WorkingView & { readonly open?: number }>;
}

export type Status = "done" | "undone" | "undoing" | "redoing" | "skipped";

export interface Entry {
  readonly id: number;
  /** The serial number of its last step or change of status. */
  changed: number;
  readonly time: number;
  status: Status;
  /** Its steps (`*.json`), in order, and its bundles (`*.hg`). */
  readonly files: string[];
  /** What an undo or a redo that is under way has taken out of bundles, and has to strip again. */
  borrowed?: readonly string[];
  /** Whether a step has `data`. */
  hasData?: boolean;
}

/** The one file that is ever replaced, so that every change to the log happens whole or not at all. */
export interface Index {
  readonly version: number;
  /** Counts steps and changes of status. */
  serial: number;
  /** Counts the parts of mirrors. */
  parts: number;
  /** When the view was taken, in seconds. */
  time: number;
  readonly view: View;
  /** Oldest first. An entry counts as new again when it changes. */
  entries: Entry[];
  /** After `hg unshare`, the names that the working copy and its bookmarks had as a share. */
  home?: { readonly workingCopy: string; readonly bookmarks: string };
  /** The entries of version 1 that are in here, and may not have been deleted yet. */
  migrated?: string[];
}

/** A file: missing, as a changeset has it, or with contents of its own in base64. */
export type Version =
  null | { readonly changeset: string } | { readonly contents: string; readonly flag: FileFlag };

export type Versions = readonly (readonly [path: string, version: Version])[];

/** A working copy before or after. */
export interface Side {
  readonly parents: readonly string[];
  /** Unknown after an operation of version 1. */
  readonly branch?: string;
  readonly bookmark?: string;
  readonly topic?: string;
  /** Unknown if nothing changed it, or another program did. */
  readonly tracking?: readonly TrackedFile[];
  /** With a checkout, the changeset that has the files which are not listed. Without one, those did not change. */
  readonly tree?: string;
  readonly files?: Versions;
  /** The files in `.hg/merge`, in base64. */
  readonly mergeState?: readonly (readonly [name: string, contents: string])[];
  /** Files that are uncommitted here, and become committed on the other side by staying as they are. */
  readonly pending?: readonly string[];
}

export interface CheckoutChange {
  readonly before: Side;
  readonly after: Side;
  /** Uncommitted files that a checkout left alone. */
  readonly kept?: readonly string[];
}

/** Null stands for something that does not exist. */
export type MoveList<Value> = readonly (readonly [key: string, before: Value | null, after: Value | null])[];

/** Where two views of the history differ. */
export interface HistoryChange {
  readonly changesets: MoveList<Phase>;
  readonly bookmarks: MoveList<string>;
  /** The key is the marker in JSON. */
  readonly markers: MoveList<true>;
}

/** What was changed during one hold of the locks, or by another program between two. */
export interface Step extends HistoryChange {
  /** Absent for another program. */
  readonly command?: readonly string[];
  /** The names of the acting working copy, and of the one that holds its bookmarks. */
  readonly workingCopy: string;
  readonly bookmarksOf: string;
  readonly checkout: CheckoutChange;
  /** It began with an unfinished operation waiting. */
  readonly resumes?: boolean;
  /** It is no change, but a fuller account of the working copy than the steps before it give. */
  readonly restates?: boolean;
  readonly pushed?: boolean;
  /** Other extensions' files and notes, in base64, by the keys of `storage.data`. */
  readonly data?: MoveList<string>;
}

/** What another repository got from this one. */
export interface Sent {
  readonly heads: readonly string[];
  /** The starts of each marker's hashes. */
  readonly markers: readonly string[];
  /** `HASH NAME`, or ` NAME` for a deletion. */
  readonly bookmarks: readonly string[];
}

export const NULL_ID = "0".repeat(40);

export const encode = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
export const decode = (text: string): Buffer => Buffer.from(text, "base64");
export const firstParent = ({ parents }: { readonly parents: readonly string[] }): string =>
  parents[0] ?? NULL_ID;
export const now = (): number => Math.floor(Date.now() / 1000);
