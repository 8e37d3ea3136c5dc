import type { Changeset } from "./changeset.ts";

/**
 * One kind of note on changesets. A successor inherits its predecessor's note in every rewrite, and a change takes
 * part in the transaction, so in rollback, recovery and undo. Notes stay in this repository and its shares.
 */
export interface Notes<Value> {
  get(changeset: Changeset): Value | undefined;
  /** The value is plain JSON, and not null. Outside a transaction, this is one. */
  set(changeset: Changeset, value: Value): void;
  delete(changeset: Changeset): void;
}

export interface NotesOptions<Value> {
  /** The note of a changeset that several were folded into, from theirs. By default, the first that there is. */
  combine?(values: readonly (Value | undefined)[]): Value | undefined;
}

/** A file or a note that a transaction has changed. Undefined stands for one that does not exist. */
export interface DataChange {
  /** `file:NAME` for `repo.metadata`, `store:NAME` for `storage.files`, or `note:HASH:KIND`. */
  readonly key: string;
  readonly before: Uint8Array | undefined;
  readonly after: Uint8Array | undefined;
}

/** Every extension's files and notes, by the keys of `DataChange`. It is for taking changes back. */
export interface StoredData {
  read(key: string): Uint8Array | undefined;
  /** Undefined removes it. */
  write(key: string, contents: Uint8Array | undefined): void;
}
