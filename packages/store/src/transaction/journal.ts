// The record of how to undo a transaction, in the store's folder. `journal` has a line `name NUL size` for
// each file that is appended to; a later line overrides an earlier one. `journal.backupfiles` has the line
// `2`, then `location NUL name NUL backup NUL isCache` for each file that is replaced: without a backup the
// file did not exist, and without a name the backup is a temporary file. Closing renames both to `undo`.
//
// We never leave a file with both a size and a backup. Mercurial 6.3 cuts it and then restores it, and 7 restores
// it and then cuts it, so no size suits both.
import type { Directory } from "@amalgam/base/platform/directory";
import { linkOrCopy, truncateFile } from "@amalgam/base/platform/files";
import { isAbsolute } from "@amalgam/base/platform/paths";
import type { StoreFiles } from "../layout/store-files.ts";

/** `store` is the store's folder, and `plain` is `.hg`. */
export type Location = "store" | "plain";

export interface Places {
  readonly store: StoreFiles;
  readonly plain: Directory;
}

export interface Backup {
  readonly location: Location;
  readonly name: string;
  readonly backup: string;
}

export interface Journal {
  readonly sizes: Map<string, number>;
  readonly backups: Backup[];
}

export type Prefix = "journal" | "undo";

const BACKUPS_HEADER = "2\n";
/** In the name of a backup that holds the start of a file, as it was before anything was appended. */
export const CUT_BACKUP = ".backup.inline-";

export function formatSizes(sizes: Iterable<readonly [string, number]>): string {
  return Array.from(sizes, ([name, size]) => `${name}\0${size}\n`).join("");
}

export function formatBackup({ location, name, backup }: Backup): string {
  return `${location === "store" ? "" : location}\0${name}\0${backup}\x000\n`;
}

export function writeBackups(directory: Directory, prefix: Prefix, backups: readonly Backup[]): void {
  directory.write(`${prefix}.backupfiles`, BACKUPS_HEADER + backups.map(formatBackup).join(""));
}

/** The folder that holds a file, and the file's name in it. */
export function locate(places: Places, location: Location, name: string): [Directory, string] {
  return location === "plain" ? [places.plain, name] : [places.store.directory, places.store.encode(name)];
}

export function removeFile(places: Places, location: Location, name: string): void {
  const [directory, file] = locate(places, location, name);
  directory.remove(file);
}

/** Gives a file a second name, cheaply where it can. Writers break hard links before changing a file. */
export function duplicate(directory: Directory, from: string, to: string): void {
  directory.remove(to);
  linkOrCopy(directory.pathOf(from), directory.pathOf(to));
}

function staysInside(name: string): boolean {
  return !isAbsolute(name) && !name.split("/").includes("..");
}

function unreadable(line: string): string {
  return `couldn't read journal entry '${line.replaceAll("\0", "\\x00")}\\n'!\n`;
}

/** Complete lines only: a crash may have cut the last one short, before the change that it announces. */
function completeLines(directory: Directory, name: string): string[] {
  return (directory.readTextIfExists(name) ?? "").split("\n").slice(0, -1);
}

export function readBackups(directory: Directory, name: Prefix, warn: (text: string) => void): Backup[] {
  const [version, ...lines] = completeLines(directory, `${name}.backupfiles`);
  if (version !== undefined && `${version}\n` !== BACKUPS_HEADER) {
    warn("journal was created by a different version of Mercurial\n");
    return [];
  }
  return lines.flatMap((line): Backup[] => {
    const [place, file, backup, isCache] = line.split("\0");
    if (isCache !== undefined && staysInside(file) && staysInside(backup)) {
      if (place === "plain") return [{ location: "plain", name: file, backup }];
      if (place === "" || place === "store") return [{ location: "store", name: file, backup }];
    }
    warn(unreadable(line));
    return [];
  });
}

export function readJournal(directory: Directory, name: Prefix, warn: (text: string) => void): Journal {
  const sizes = new Map<string, number>();
  for (const line of completeLines(directory, name)) {
    const [, file, size] = /^([^\0]+)\0(\d+)$/.exec(line) ?? [];
    if (file !== undefined && staysInside(file)) sizes.set(file, Number(size));
    else warn(unreadable(line));
  }
  return { sizes, backups: readBackups(directory, name, warn) };
}

/** Cuts a store file down to `size`, leaving any hard-linked clone its own whole copy. */
export function cutBack(files: StoreFiles, name: string, size: number): void {
  const encoded = files.encode(name);
  if ((files.directory.stat(encoded)?.size ?? 0) === size) return;
  files.directory.prepareForUpdate(encoded);
  truncateFile(files.directory.pathOf(encoded), size);
}

export function removeBackups(places: Places, backups: readonly Backup[]): void {
  for (const { location, backup } of backups) if (backup !== "") removeFile(places, location, backup);
}
