import { closeSync, openSync } from "node:fs";
import { toBytes } from "@amalgam/base/bytes";
import { systemPath, writeFully } from "@amalgam/base/files";
import {
  BACKUPS_HEADER,
  type Backup,
  duplicate,
  formatBackup,
  formatSize,
  type Journal,
  type Location,
  locate,
  type Places,
  playBack,
  readBackups,
  removeBackups,
} from "./journal.ts";

/** Backups of inline revlogs are numbered, so those of an earlier transaction would pile up. */
const NUMBERED = ".backup.inline-";

/** The journal of a running transaction. Every record reaches the disk before the change that it undoes. */
export class JournalWriter implements Journal {
  readonly sizes = new Map<string, number>();
  readonly backups: Backup[] = [];
  private descriptor: number | undefined;

  constructor(private readonly places: Places) {
    const { directory } = places.store;
    directory.write("journal.backupfiles", BACKUPS_HEADER);
    directory.prepareForUpdate("journal");
    this.descriptor = openSync(systemPath(directory.pathOf("journal")), "w");
  }

  get isEmpty(): boolean {
    return this.sizes.size === 0 && this.backups.length === 0;
  }

  /** Records all the sizes in one write, so that a crash keeps all or none. */
  recordSizes(sizes: Iterable<readonly [string, number]>): void {
    if (this.descriptor === undefined) throw new Error("the journal is closed");
    const entries = [...sizes];
    writeFully(this.descriptor, toBytes(entries.map(([name, size]) => formatSize(name, size)).join("")));
    for (const [name, size] of entries) this.sizes.set(name, size);
  }

  hasBackup(name: string, location: Location): boolean {
    return this.backups.some((entry) => entry.name === name && entry.location === location);
  }

  backUp(name: string, location: Location): void {
    const [directory, file] = locate(this.places, location, name);
    const backup = directory.exists(file) ? name.replace(/[^/]*$/, "journal.backup.$&") : "";
    if (backup !== "") duplicate(directory, file, locate(this.places, location, backup)[1]);
    this.record({ location, name, backup });
  }

  /** Switches a store file from being cut back to being restored whole, from `original`. */
  backUpContents(name: string, original: Buffer): void {
    const backup = `journal${NUMBERED}${this.backups.length}`;
    this.places.store.directory.write(backup, original);
    this.record({ location: "store", name, backup });
    // Mercurial cuts files before it restores backups, and fails on one that is too short.
    this.recordSizes([[name, 0]]);
  }

  recordTemporary(name: string, location: Location): void {
    if (this.backups.some((entry) => entry.backup === name && entry.location === location)) return;
    this.record({ location, name: "", backup: name });
  }

  /** Turns the journal into the undo record. Its last step is the one that commits the transaction. */
  commit(beforeLastStep: () => void): void {
    const { directory } = this.places.store;
    directory.remove("undo");
    const earlier = readBackups(directory, "undo", () => {});
    removeBackups(
      this.places,
      earlier.filter((entry) => entry.backup.includes(NUMBERED)),
    );
    const kept = this.backups.filter((entry) => entry.name !== "").map((entry) => this.keepForUndo(entry));
    directory.write("undo.backupfiles", BACKUPS_HEADER + kept.map(formatBackup).join(""));
    beforeLastStep();
    this.closeFile();
    directory.rename("journal", "undo");
  }

  cleanUp(): void {
    this.places.store.directory.remove("journal.backupfiles");
    removeBackups(this.places, this.backups);
  }

  playBack(): void {
    this.closeFile();
    playBack(this.places, "journal", this);
  }

  private keepForUndo(entry: Backup): Backup {
    if (entry.backup === "") return entry;
    const backup = entry.backup.replace(/journal(?=\.backup\.[^/]*$)/, "undo");
    const [directory, file] = locate(this.places, entry.location, entry.backup);
    duplicate(directory, file, locate(this.places, entry.location, backup)[1]);
    return { ...entry, backup };
  }

  private record(entry: Backup): void {
    this.places.store.directory.append("journal.backupfiles", formatBackup(entry));
    this.backups.push(entry);
  }

  private closeFile(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
