import { toBytes } from "@amalgam/base/bytes";
import {
  closeFile,
  openFile,
  statOpenFile,
  withOpenFile,
  writeFully,
} from "@amalgam/base/platform/descriptors";
import { truncateFile } from "@amalgam/base/platform/files";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import { markEntry } from "./description.ts";
import {
  type Backup,
  CUT_BACKUP,
  duplicate,
  formatBackup,
  formatSizes,
  type Journal,
  type Location,
  locate,
  readBackups,
  removeBackups,
  writeBackups,
} from "./journal.ts";
import { playBack } from "./play-back.ts";
import {
  dirstateDataFile,
  isWorkingState,
  keepSnapshotsForUndo,
  type SnapshotPlaces,
  workingStateSnapshots,
} from "./snapshots.ts";

/** Leaves no part of the lines if the disk fills up. Mercurial would take half of a number for a size. */
function appendLines(path: string, descriptor: number, lines: string): void {
  const { size } = statOpenFile(descriptor);
  try {
    writeFully(descriptor, toBytes(lines));
  } catch (error) {
    // Windows will not cut a file through a descriptor that appends.
    truncateFile(path, size);
    throw error;
  }
}

/** The journal of a running transaction. Every record reaches the disk before the change that it undoes. */
export class JournalWriter implements Journal {
  readonly sizes = new Map<string, number>();
  readonly backups: Backup[] = [];
  private descriptor: number | undefined;

  constructor(
    private readonly places: SnapshotPlaces,
    private readonly mark: string,
  ) {
    writeBackups(places.store.directory, "journal", [markEntry(mark)]);
    places.store.directory.prepareForUpdate("journal");
    this.openJournal();
  }

  /** Temporary files and a change of branch do not count, so that their abort is as quiet as Mercurial's. */
  get isEmpty(): boolean {
    return (
      this.sizes.size === 0 && this.backups.every((entry) => entry.name === "branch" || entry.name === "")
    );
  }

  /** Records all the sizes in one write, so that a crash keeps all or none. */
  recordSizes(sizes: Iterable<readonly [string, number]>): void {
    if (this.descriptor === undefined) throw new Error("the journal is closed");
    const entries = [...sizes];
    appendLines(this.places.store.directory.pathOf("journal"), this.descriptor, formatSizes(entries));
    for (const [name, size] of entries) this.sizes.set(name, size);
  }

  hasBackup(name: string, location: Location): boolean {
    return this.backups.some((entry) => entry.name === name && entry.location === location);
  }

  backUp(name: string, location: Location): void {
    const [directory, file] = locate(this.places, location, name);
    // Whoever writes a dirstate-v2 next removes the old data file, even between a crash and its recovery.
    const data = name === "dirstate" ? dirstateDataFile(directory, name) : undefined;
    if (data) this.backUp(data, location);
    const backup = directory.exists(file) ? name.replace(/[^/]*$/, "journal.backup.$&") : "";
    if (backup !== "") duplicate(directory, file, locate(this.places, location, backup)[1]);
    this.record({ location, name, backup });
  }

  /** Switches a store file from being cut back to being restored whole, from `original`. */
  backUpContents(name: string, original: Buffer): void {
    const { directory } = this.places.store;
    const backup = `journal${CUT_BACKUP}${this.backups.length}`;
    directory.write(backup, original);
    // Until the file is replaced, cutting and restoring agree.
    this.record({ location: "store", name, backup });
    this.sizes.delete(name);
    this.closeJournal();
    directory.write("journal", formatSizes(this.sizes));
    this.openJournal();
  }

  recordTemporary(name: string, location: Location): void {
    if (this.backups.some((entry) => entry.backup === name && entry.location === location)) return;
    this.record({ location, name: "", backup: name });
  }

  /** Turns the journal into the undo record. Its last step is the one that commits the transaction. */
  commit(): void {
    const { places } = this;
    const { directory } = places.store;
    directory.remove("undo");
    // The names of these differ from one transaction to the next, so they would pile up.
    const earlier = readBackups(directory, "undo", () => {});
    removeBackups(
      places,
      earlier.filter(({ backup }) => backup.includes(CUT_BACKUP) || backup.endsWith(".bck")),
    );
    const kept = this.backups
      .filter((entry) => entry.name === "dirstate" || (entry.name !== "" && !isWorkingState(entry)))
      .map((entry) => this.keepForUndo(entry));
    // A later update can put the working copy on what this transaction added, so its state is always listed.
    const snapshots = workingStateSnapshots(places.plain, "journal")
      .filter(({ name }) => !kept.some((entry) => entry.name === name))
      .map((entry) => this.apartFromSnapshot(entry));
    writeBackups(directory, "undo", [markEntry(this.mark), ...snapshots, ...kept]);
    keepSnapshotsForUndo(places);
    this.closeJournal();
    directory.rename("journal", "undo");
  }

  /** The transaction is final by now, so a file that will not go is left, as after a kill. */
  cleanUp(): void {
    unlessUnreadable(() => {
      this.places.store.directory.remove("journal.backupfiles");
      removeBackups(this.places, this.backups);
    });
  }

  playBack(): void {
    this.closeJournal();
    playBack(this.places, this);
  }

  private keepForUndo(entry: Backup): Backup {
    if (entry.backup === "") return entry;
    const backup = entry.backup.replace(/journal(?=\.backup\.[^/]*$)/, "undo");
    const [directory, file] = locate(this.places, entry.location, entry.backup);
    duplicate(directory, file, locate(this.places, entry.location, backup)[1]);
    return { ...entry, backup };
  }

  /** Where `.hg` is the store, Mercurial 6.3 removes the backups before it looks for the snapshots. */
  private apartFromSnapshot(entry: Backup): Backup {
    const { plain, store } = this.places;
    if (plain.path !== store.directory.path) return entry;
    const backup = entry.backup.replace("undo", "undo.backup");
    duplicate(plain, entry.backup.replace("undo", "journal"), backup);
    return { ...entry, backup };
  }

  private record(entry: Backup): void {
    const path = this.places.store.directory.pathOf("journal.backupfiles");
    withOpenFile(path, "a", (descriptor) => appendLines(path, descriptor, formatBackup(entry)));
    this.backups.push(entry);
  }

  private openJournal(): void {
    this.descriptor = openFile(this.places.store.directory.pathOf("journal"), "a");
  }

  private closeJournal(): void {
    if (this.descriptor !== undefined) closeFile(this.descriptor);
    this.descriptor = undefined;
  }
}
