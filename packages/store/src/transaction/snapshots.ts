// Copies of the small files as a transaction found them: `journal.dirstate` and the like while it runs, and
// `undo.dirstate` afterwards, for `hg rollback`. Mercurial 6.3 finds them by name, and 7 only if they are listed as
// backups.
import type { Directory } from "@amalgam/base/platform/directory";
import { type Backup, duplicate, type Places, type Prefix, readBackups, removeBackups } from "./journal.ts";

export interface SnapshotPlaces extends Places {
  /** The folder of the `bookmarks` file, which a requirement can move into the store. */
  readonly bookmarks: Directory;
}

const DIRSTATE_DATA = "dirstate.v2-data";
const DOCKET_MARKER = "dirstate-v2\n";
const DOCKET_ID_LENGTH_AT = 124;
const EMPTY_DIRSTATE_LENGTH = 40;

function snapshotFiles(places: SnapshotPlaces): [Directory, string][] {
  return [
    [places.plain, "dirstate"],
    [places.plain, DIRSTATE_DATA],
    [places.plain, "branch"],
    [places.plain, "desc"],
    [places.bookmarks, "bookmarks"],
    [places.store.directory, "phaseroots"],
  ];
}

/** The data file that a dirstate-v2 docket points to. */
export function dirstateDataFile(plain: Directory, docketName: string): string | undefined {
  const docket = plain.readIfExists(docketName);
  if (docket?.toString("latin1", 0, DOCKET_MARKER.length) !== DOCKET_MARKER) return undefined;
  const start = DOCKET_ID_LENGTH_AT + 1;
  const id = docket.toString("latin1", start, start + docket[DOCKET_ID_LENGTH_AT]);
  return /^\w+$/.test(id) ? `dirstate.${id}` : undefined;
}

function snapshot(directory: Directory, name: string, whenMissing: Buffer | string): void {
  if (directory.exists(name)) duplicate(directory, name, `journal.${name}`);
  else directory.write(`journal.${name}`, whenMissing);
}

export function takeSnapshots(places: SnapshotPlaces, description: string, hasDirstateV2: boolean): void {
  const { plain } = places;
  snapshot(plain, "dirstate", Buffer.alloc(hasDirstateV2 ? 0 : EMPTY_DIRSTATE_LENGTH));
  const data = hasDirstateV2 ? dirstateDataFile(plain, "journal.dirstate") : undefined;
  if (data && plain.exists(data)) duplicate(plain, data, `journal.${DIRSTATE_DATA}`);
  plain.write("journal.branch", plain.readTextIfExists("branch")?.replace(/\n$/, "") || "default");
  plain.write("journal.desc", description);
  snapshot(places.bookmarks, "bookmarks", "");
  snapshot(places.store.directory, "phaseroots", "");
}

/** Moves a snapshot back over its file. */
function restoreSnapshot(directory: Directory, name: string, target = name): void {
  if (!directory.exists(`journal.${name}`)) return;
  directory.rename(`journal.${name}`, target);
  // Renaming does nothing when both names are links to one file.
  directory.remove(`journal.${name}`);
}

export function restoreDirstate(plain: Directory): void {
  if (plain.exists(`journal.${DIRSTATE_DATA}`)) {
    const data = dirstateDataFile(plain, "journal.dirstate");
    if (data) restoreSnapshot(plain, DIRSTATE_DATA, data);
  }
  restoreSnapshot(plain, "dirstate");
}

/** Whether a rollback puts this file back only if it removes a parent of the working copy. */
export function isWorkingState({ location, name }: Backup): boolean {
  return location === "plain" && /^(branch$|dirstate)/.test(name);
}

/** The snapshots of the working copy's state that exist under a prefix, as backups for `undo`. */
export function workingStateSnapshots(plain: Directory, prefix: Prefix): Backup[] {
  const hasData = plain.exists(`${prefix}.${DIRSTATE_DATA}`);
  const data = hasData ? dirstateDataFile(plain, `${prefix}.dirstate`) : undefined;
  const entry = (name: string, copy = name): Backup => ({ location: "plain", name, backup: `undo.${copy}` });
  const present = ["dirstate", "branch"].filter((name) => plain.exists(`${prefix}.${name}`));
  return [...(data ? [entry(data, DIRSTATE_DATA)] : []), ...present.map((name) => entry(name))];
}

export function keepSnapshotsForUndo(places: SnapshotPlaces): void {
  for (const [directory, name] of snapshotFiles(places)) {
    directory.remove(`undo.${name}`);
    restoreSnapshot(directory, name, `undo.${name}`);
  }
}

export function removeSnapshots(places: SnapshotPlaces, prefix: Prefix): void {
  for (const [directory, name] of snapshotFiles(places)) directory.remove(`${prefix}.${name}`);
}

/** Makes the last transaction final, as anything that changes the store behind its back must. */
export function removeUndoFiles(places: SnapshotPlaces): void {
  const { directory } = places.store;
  directory.remove("undo");
  removeBackups(
    places,
    readBackups(directory, "undo", () => {}),
  );
  directory.remove("undo.backupfiles");
  removeSnapshots(places, "undo");
}
