// Undoing a transaction from its files: an interrupted one (`journal`), or the last one that closed (`undo`).
import { splitLines } from "@amalgam/base/strings";
import { playBack, readJournal } from "./journal.ts";
import { removeSnapshots, restoreDirstate, restoreSnapshot, type SnapshotPlaces } from "./snapshots.ts";

type Warn = (text: string) => void;

export interface UndoDescription {
  /** How many changesets there were before it. */
  readonly originalLength: number;
  readonly name: string;
  readonly detail: string | undefined;
}

export function recoverJournal(places: SnapshotPlaces, warn: Warn): void {
  playBack(places, "journal", readJournal(places.store.directory, "journal", warn));
  removeSnapshots(places, "journal");
}

/** Undefined where the program that ran the last transaction left no description. */
export function describeUndo(places: SnapshotPlaces): UndoDescription | undefined {
  const [length, name, detail] = splitLines(places.plain.readTextIfExists("undo.desc") ?? "");
  return name !== undefined && /^\d+$/.test(length)
    ? { originalLength: Number(length), name, detail }
    : undefined;
}

/** Undoes the last transaction, except for the working copy's state. Gives a way to put that back too. */
export function undoLastTransaction(places: SnapshotPlaces, warn: Warn): { restoreDirstate(): void } {
  const { plain, store, bookmarks } = places;
  const journal = readJournal(store.directory, "undo", warn);
  const dirstate = journal.backups.find((entry) => entry.location === "plain" && entry.name === "dirstate");
  // Later versions of Mercurial keep the dirstate only as a backup.
  const backedUp = dirstate?.backup ? plain.readIfExists(dirstate.backup) : undefined;
  const backups = journal.backups.map((entry) => (entry === dirstate ? { ...entry, name: "" } : entry));
  playBack(places, "undo", { sizes: journal.sizes, backups });
  restoreSnapshot(bookmarks, "undo", "bookmarks");
  restoreSnapshot(store.directory, "undo", "phaseroots");
  return {
    restoreDirstate() {
      if (backedUp && !plain.exists("undo.dirstate")) plain.write("dirstate", backedUp);
      restoreDirstate(plain, "undo");
    },
  };
}
