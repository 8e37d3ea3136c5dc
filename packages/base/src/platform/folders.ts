// Listing, making and removing folders.
import { cpSync, type Dirent, mkdirSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { toText } from "../bytes.ts";
import { isSystemError } from "../system-errors.ts";
import { renameFile, setMode, statIfExists } from "./files.ts";
import { dirname, fromSystem, IS_WINDOWS, systemPath, toSystem } from "./paths.ts";

export type DirectoryEntry = Pick<Dirent, "name" | "isFile" | "isDirectory" | "isSymbolicLink">;

/** The names in a directory, in no particular order. */
export function listDirectory(path: string): string[] {
  const names = readdirSync(systemPath(path));
  if (IS_WINDOWS) return names.map(fromSystem);
  if (!names.some((name) => name.includes("\ufffd"))) return names;
  return readdirSync(systemPath(path), "buffer").map((name) => toText(name));
}

/** The names in a directory with what each one is, which costs no further system calls. */
export function listEntries(path: string): DirectoryEntry[] {
  const entries = readdirSync(systemPath(path), { withFileTypes: true });
  if (IS_WINDOWS) return entries.map((entry) => Object.assign(entry, { name: fromSystem(entry.name) }));
  if (!entries.some((entry) => entry.name.includes("\ufffd"))) return entries;
  const undecoded = readdirSync(systemPath(path), { withFileTypes: true, encoding: "buffer" });
  return undecoded.map((entry) => Object.assign(entry, { name: toText(entry.name) }));
}

/** Makes a folder and those above it. Node's own recursion never ends where `mkdir` wrongly says "missing". */
export function makeDirectories(path: string, mode?: number): void {
  if (statIfExists(path)?.isDirectory()) return;
  if (dirname(path) !== path && !statIfExists(dirname(path))) makeDirectories(dirname(path), mode);
  try {
    mkdirSync(systemPath(path));
  } catch (error) {
    if (isSystemError(error, "EEXIST") && statIfExists(path)?.isDirectory()) return;
    throw error;
  }
  if (mode !== undefined) setMode(path, mode);
}

export function removeEmptyDirectory(path: string): void {
  rmdirSync(systemPath(path));
}

/** Removes a file, or a folder with everything in it, if it exists. Follows no link. */
export function removeTree(path: string): void {
  rmSync(systemPath(path), { recursive: true, force: true, maxRetries: IS_WINDOWS ? 7 : 0 });
}

/** Moves a folder, to another disk too. */
export function moveTree(from: string, to: string): void {
  try {
    renameFile(from, to);
  } catch (error) {
    if (!isSystemError(error, "EXDEV")) throw error;
    cpSync(toSystem(from), toSystem(to), { recursive: true, verbatimSymlinks: true });
    removeTree(from);
  }
}
