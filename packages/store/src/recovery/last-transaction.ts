import type { NodeId } from "@amalgam/base/node-id";
import { ENTRY_SIZE } from "../revlog/revlog-index.ts";
import type { Store } from "../store.ts";
import {
  belongsHere,
  type Description,
  formatDescription,
  markEntry,
  newMark,
  readDescription,
} from "../transaction/description.ts";
import {
  type Backup,
  type Journal,
  type Location,
  readJournal,
  writeBackups,
} from "../transaction/journal.ts";
import { adoptJournal, playBack, sizeAfterRestoring, storedSize } from "../transaction/play-back.ts";
import { isWorkingState, removeSnapshots, workingStateSnapshots } from "../transaction/snapshots.ts";

const CHANGELOG = "00changelog.i";

function isBranch({ location, name }: Backup): boolean {
  return location === "plain" && name === "branch";
}

/** How many changesets the record leaves. It is read from the sizes, since a description may be another's. */
function lengthBefore({ changelog, places }: Store, record: Journal): number {
  const copy = record.backups.find((entry) => entry.location === "store" && entry.name === CHANGELOG);
  const size = copy
    ? (sizeAfterRestoring(record, copy) ?? storedSize(places, copy.backup))
    : record.sizes.get(CHANGELOG);
  const { index } = changelog;
  // An index is backed up only when it is split.
  const wasInline = copy !== undefined || index.isInline;
  const sizeOf = (count: number) => count * ENTRY_SIZE + (wasInline ? index.dataLength(count) : 0);
  let length = index.length;
  while (size !== undefined && length > 0 && sizeOf(length) > size) length--;
  return length;
}

/** The `undo` files, as we or either version of Mercurial wrote them. Use it under the store's lock. */
export class LastTransaction {
  /** Undefined unless it ran in this working copy and left one. */
  readonly description: Description | undefined;
  /** Whether we ran it, in this working copy. */
  readonly isMarkedHere: boolean;
  /** Whether this working copy describes an earlier transaction, so that another share has made the last. */
  readonly isDescribedElsewhere: boolean;
  /** How many changesets there were before it. */
  readonly originalLength: number;
  private readonly isHere: boolean;

  private constructor(
    private readonly store: Store,
    private readonly record: Journal,
  ) {
    const { plain } = store.places;
    const description = readDescription(plain, "undo");
    this.originalLength = lengthBefore(store, record);
    const isOutdated = description !== undefined && description.originalLength < this.originalLength;
    this.isHere = !isOutdated && belongsHere(plain, record.backups, description);
    this.description = this.isHere ? description : undefined;
    this.isMarkedHere = this.description?.mark !== undefined;
    this.isDescribedElsewhere = description !== undefined && !this.isHere;
  }

  static read(store: Store, warn: (text: string) => void): LastTransaction | undefined {
    const { directory } = store;
    return directory.exists("undo")
      ? new LastTransaction(store, readJournal(directory, "undo", warn))
      : undefined;
  }

  get knowsBranch(): boolean {
    return this.workingState().some(isBranch);
  }

  /** Whether any of the changesets would be missing after `undo`. */
  removesAny(ids: readonly NodeId[]): boolean {
    return ids.some((id) => (this.store.changelog.findRev(id) ?? Infinity) >= this.originalLength);
  }

  /**
   * Says whether the branch is among the backups. Mercurial 7 restores it only from there, and only if a parent of
   * the working copy goes. 6.3 restores whatever is there.
   */
  listBranch(isListed: boolean): void {
    const { backups } = this.record;
    if (!this.isMarkedHere || backups.some(isBranch) === isListed) return;
    const listed = isListed ? this.workingState().filter(isBranch) : [];
    writeBackups(this.store.directory, "undo", [...backups.filter((entry) => !isBranch(entry)), ...listed]);
  }

  /** The record first becomes the journal, so that after a crash `hg recover` finishes the rollback. */
  undo({ workingState }: { readonly workingState: boolean }): void {
    const { places, directory } = this.store;
    const { backups, sizes } = this.record;
    const restored = [...this.otherFiles(), ...(workingState ? this.workingState() : [])];
    const isUnused = (entry: Backup) =>
      this.isHere && entry.backup !== "" && !restored.some(({ backup }) => backup === entry.backup);
    const unused = backups
      .filter((entry) => entry.name !== "" && isUnused(entry))
      .map((entry) => ({ ...entry, name: "" }));
    const mark = newMark();
    places.plain.write(
      "journal.desc",
      formatDescription({ originalLength: this.originalLength, name: "rollback" }, mark),
    );
    playBack(
      places,
      adoptJournal(places, "undo", { sizes, backups: [markEntry(mark), ...restored, ...unused] }),
    );
    directory.remove("undo.backupfiles");
    removeSnapshots(places, "journal");
  }

  private otherFiles(): Backup[] {
    const { places, directory } = this.store;
    const isUsable = (entry: Backup) => entry.name !== "" && (entry.location === "store" || this.isHere);
    if (directory.exists("undo.backupfiles"))
      return this.record.backups.filter((entry) => isUsable(entry) && !isWorkingState(entry));
    // An old Mercurial kept only snapshots.
    const snapshot = (location: Location, name: string): Backup[] =>
      (location === "store" ? directory : places.plain).exists(`undo.${name}`)
        ? [{ location, name, backup: `undo.${name}` }]
        : [];
    return [...snapshot("store", "phaseroots"), ...snapshot("plain", "bookmarks")].filter(isUsable);
  }

  /** Mercurial 6.3 has it in snapshots, and 7 in backups. */
  private workingState(): Backup[] {
    const { plain } = this.store.places;
    if (!this.isHere) return [];
    return plain.exists("undo.dirstate")
      ? workingStateSnapshots(plain, "undo")
      : this.record.backups.filter(isWorkingState);
  }
}
