// Files that are open, and pipes and terminals, by their descriptors.
import {
  closeSync,
  fchmodSync,
  fstatSync,
  fsyncSync,
  openSync,
  readSync,
  type Stats,
  statSync,
  writeSync,
} from "node:fs";
import { isSystemError } from "../system-errors.ts";
import { IS_WINDOWS, NULL_DEVICE, systemPath } from "./paths.ts";

/** To read, to write afresh or to append. With `x` the file must be new, and with `+` it can be read too. */
export type OpenMode = "r" | "r+" | "w" | "wx" | "wx+" | "a";

const LONGEST_READ = 1 << 30;

/** @param permissions Those of a new file, before the umask. */
export function openFile(path: string, mode: OpenMode, permissions?: number): number {
  return openSync(systemPath(path), mode, permissions);
}

export function closeFile(descriptor: number): void {
  closeSync(descriptor);
}

/** Opens a file for the length of `use`. */
export function withOpenFile<Result>(
  path: string,
  mode: OpenMode,
  use: (descriptor: number) => Result,
): Result {
  const descriptor = openFile(path, mode);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** One read, from a position or from where the file stands. Gives the count, which is 0 at the end. */
export function readOnce(descriptor: number, target: Uint8Array, position: number | null = null): number {
  try {
    return readSync(descriptor, target, 0, target.length, position);
  } catch (error) {
    // On Windows the end of a pipe may come as an error.
    if (isSystemError(error, "EOF")) return 0;
    throw error;
  }
}

/** Fills `target` unless the file ends first, and gives the count. */
export function readFully(descriptor: number, target: Uint8Array, position: number): number {
  let done = 0;
  while (done < target.length) {
    const length = Math.min(target.length - done, LONGEST_READ);
    const count = readSync(descriptor, target, done, length, position + done);
    if (count === 0) break;
    done += count;
  }
  return done;
}

/** One write of the bytes from `start` on. Gives how many it took. */
export function writeOnce(descriptor: number, bytes: Uint8Array, start: number): number {
  return writeSync(descriptor, bytes, start);
}

/** Writes every byte: one `write` may take only some. */
export function writeFully(descriptor: number, bytes: Uint8Array, position?: number): void {
  for (let done = 0; done < bytes.length; ) {
    done += writeSync(
      descriptor,
      bytes,
      done,
      bytes.length - done,
      position === undefined ? null : position + done,
    );
  }
}

export function statOpenFile(descriptor: number): Stats {
  return fstatSync(descriptor);
}

export function setOpenFileMode(descriptor: number, mode: number): void {
  fchmodSync(descriptor, mode);
}

/** Returns when the file's contents would survive a loss of power. */
export function flushFile(descriptor: number): void {
  fsyncSync(descriptor);
}

/** Returns when the names in a folder would survive a loss of power. Windows cannot be asked for that. */
export function flushDirectory(path: string): void {
  if (!IS_WINDOWS) withOpenFile(path, "r", flushFile);
}

/** Windows flushes only a file that is open for writing. */
export function flushPath(path: string): void {
  withOpenFile(path, IS_WINDOWS ? "r+" : "r", flushFile);
}

function mayBeTerminal(stats: Stats): boolean {
  return stats.isCharacterDevice() && stats.rdev !== statSync(NULL_DEVICE, { throwIfNoEntry: false })?.rdev;
}

export function isTerminal(descriptor: number): boolean {
  // Loading node:tty is slow, so what is plainly no terminal is ruled out first.
  if (!IS_WINDOWS && !mayBeTerminal(fstatSync(descriptor))) return false;
  const { isatty }: typeof import("node:tty") = require("node:tty");
  return isatty(descriptor);
}
