// Whole files and links by absolute path, for names that may hold any bytes.

import {
  accessSync,
  appendFileSync,
  chmodSync,
  constants,
  copyFileSync,
  linkSync,
  lstatSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  type Stats,
  statSync,
  symlinkSync,
  truncateSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { toBytes, toText } from "../bytes.ts";
import { fileTooLarge } from "../size-limits.ts";
import { isMissing, isSystemError, unlessUnreadable } from "../system-errors.ts";
import { flushDirectory, flushFile, setOpenFileMode, withOpenFile, writeFully } from "./descriptors.ts";
import { dirname, fromSystem, IS_WINDOWS, join, normalize, systemPath, toSystem } from "./paths.ts";
import { removeHeldFile, renameHeldFile } from "./windows/held-files.ts";

export type { Stats } from "node:fs";

/** The part by which a change to a file shows. */
export type FileStats = Pick<Stats, "mode" | "size" | "mtimeMs"> & Partial<Pick<Stats, "nlink">>;

/** Runs a file operation, giving undefined if its path does not exist. */
export function unlessMissing<Result>(operation: () => Result): Result | undefined {
  try {
    return operation();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** Does not follow a final symbolic link. */
export function lstat(path: string): Stats {
  return lstatSync(systemPath(path));
}

export function stat(path: string): Stats {
  return statSync(systemPath(path));
}

export function lstatIfExists(path: string): Stats | undefined {
  return unlessMissing(() => lstatSync(systemPath(path), { throwIfNoEntry: false }));
}

export function statIfExists(path: string): Stats | undefined {
  return unlessMissing(() => statSync(systemPath(path), { throwIfNoEntry: false }));
}

/** The path with every symbolic link in it resolved. */
export function realPath(path: string): string {
  if (!IS_WINDOWS) return toText(realpathSync.native(systemPath(path), "buffer"));
  // Only the system knows the stored spelling. But it fails on some disks, and gives a network folder for its drive.
  const exact = unlessUnreadable(() => realpathSync.native(toSystem(path)));
  const isKept = exact !== undefined && !exact.startsWith("\\\\");
  return normalize(fromSystem(isKept ? exact : realpathSync(toSystem(path))));
}

/** Whether both exist and are one file or folder. A number is too coarse for the identities that Windows has. */
export function isSameFile(left: string, right: string, examine: "stat" | "lstat" = "lstat"): boolean {
  const read = examine === "stat" ? statSync : lstatSync;
  const identify = (path: string) =>
    unlessMissing(() => read(systemPath(path), { bigint: true, throwIfNoEntry: false }));
  const first = identify(left);
  const second = first && identify(right);
  return second !== undefined && first?.ino === second.ino && first.dev === second.dev;
}

/** Throws the system's error unless we may write to a file, change the names in a folder, or run a program. */
export function requireAccess(path: string, purpose: "write" | "changeNames" | "run"): void {
  const { W_OK, X_OK } = constants;
  accessSync(systemPath(path), purpose === "write" ? W_OK : purpose === "run" ? X_OK : W_OK | X_OK);
}

export function readFile(path: string): Buffer {
  try {
    return readFileSync(systemPath(path));
  } catch (error) {
    const isTooLarge =
      error instanceof RangeError && "code" in error && error.code === "ERR_FS_FILE_TOO_LARGE";
    throw isTooLarge ? fileTooLarge(path, stat(path).size) : error;
  }
}

export function readFileIfExists(path: string): Buffer | undefined {
  // Asking first is much cheaper than the exception, and most optional files are absent.
  return statIfExists(path) && unlessMissing(() => readFile(path));
}

export function readLink(path: string): Buffer {
  if (IS_WINDOWS) return toBytes(fromSystem(readlinkSync(systemPath(path))));
  return readlinkSync(systemPath(path), "buffer");
}

export interface WriteOptions {
  /** The permissions of a new file, before the umask. */
  readonly mode?: number;
  /** Fails if the name is taken, and so never writes through a link. */
  readonly exclusive?: boolean;
}

/** Writes in place, so that every link to the file sees the change. See also `replaceFile`. */
export function writeFile(path: string, contents: Uint8Array | string, options: WriteOptions = {}): void {
  writeFileSync(systemPath(path), toBytes(contents), {
    flag: options.exclusive ? "wx" : "w",
    mode: options.mode,
  });
}

export function appendFile(path: string, contents: Uint8Array | string): void {
  appendFileSync(systemPath(path), toBytes(contents));
}

export function truncateFile(path: string, size: number): void {
  truncateSync(systemPath(path), size);
}

export function setMode(path: string, mode: number): void {
  chmodSync(systemPath(path), mode);
}

/** The permissions with the executable bit for whoever may read, or for nobody. */
export function withExecutable(mode: number, isExecutable: boolean): number {
  return isExecutable ? (mode & 0o777) | ((mode & 0o444) >> 2) : mode & 0o666;
}

/** Sets the times of the last change and the last access. */
export function setFileTime(path: string, time: Date): void {
  utimesSync(systemPath(path), time, time);
}

/** Never on Windows, where it takes a privilege, and Mercurial would not know a link for one. */
export function makeSymbolicLink(target: Uint8Array | string, path: string): void {
  if (IS_WINDOWS)
    throw Object.assign(new Error("no symbolic links"), { code: "EPERM", path: toSystem(path) });
  symlinkSync(toBytes(target), systemPath(path));
}

/** Where the disk has no links, a file that holds the target stands for one. */
export function makeLinkOrFile(target: Uint8Array | string, path: string): void {
  try {
    makeSymbolicLink(target, path);
  } catch (error) {
    if (!isSystemError(error, "EPERM", "ENOSYS", "ENOTSUP", "EOPNOTSUPP", "EINVAL", "EIO")) throw error;
    writeFile(path, target, { exclusive: true });
  }
}

/** Gives a folder a second absolute name. */
export function linkFolder(folder: string, path: string): void {
  symlinkSync(systemPath(folder), systemPath(path), "junction");
}

/** Gives a file a second name. Tells whether that could be done. */
export function tryHardLink(existing: string, path: string): boolean {
  try {
    linkSync(systemPath(existing), systemPath(path));
    return true;
  } catch (error) {
    if (isSystemError(error)) return false;
    throw error;
  }
}

/** Copies contents and permissions. Where the disk can, the two files share their blocks until one changes. */
export function copyFile(from: string, to: string, { exclusive = false } = {}): void {
  const flags = constants.COPYFILE_FICLONE | (exclusive ? constants.COPYFILE_EXCL : 0);
  copyFileSync(systemPath(from), systemPath(to), flags);
}

export function linkOrCopy(from: string, to: string): void {
  if (!tryHardLink(from, to)) copyFile(from, to);
}

export function removeFile(path: string): void {
  if (IS_WINDOWS) removeHeldFile(toSystem(path));
  else unlinkSync(systemPath(path));
}

export function removeIfExists(path: string): void {
  if (lstatIfExists(path)) unlessMissing(() => removeFile(path));
}

export function renameFile(from: string, to: string): void {
  if (IS_WINDOWS) renameHeldFile(toSystem(from), toSystem(to));
  else renameSync(systemPath(from), systemPath(to));
}

/** A name for a short-lived file that no other process will choose. */
export function temporaryName(tag = Math.random().toString(36).slice(2, 10)): string {
  return `.tmp-${process.pid}-${tag}~`;
}

export interface ReplaceOptions {
  /** The permissions of a new file. An existing file keeps its own. */
  readonly mode?: number;
  /** Returns only when the contents and the name would survive a loss of power. */
  readonly durable?: boolean;
}

/** A file's contents, whole or in pieces. */
export type Contents = Uint8Array | string | Iterable<Uint8Array | string>;

/** Replaces a file in one step, so that a reader sees the old contents or the new. Breaks hard links. */
export function replaceFile(path: string, contents: Contents, options: ReplaceOptions = {}): void {
  const mode = statIfExists(path)?.mode ?? options.mode;
  const temporary = join(dirname(path), temporaryName());
  try {
    withOpenFile(temporary, "wx", (descriptor) => {
      if (mode !== undefined && !IS_WINDOWS) setOpenFileMode(descriptor, mode & 0o777);
      const pieces = typeof contents === "string" || contents instanceof Uint8Array ? [contents] : contents;
      for (const piece of pieces) writeFully(descriptor, toBytes(piece));
      if (options.durable) flushFile(descriptor);
    });
    renameFile(temporary, path);
  } catch (error) {
    removeIfExists(temporary);
    throw error;
  }
  if (options.durable) flushDirectory(dirname(path));
}
