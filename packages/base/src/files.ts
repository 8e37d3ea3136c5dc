// File access by absolute path, for names that may hold any bytes.
import {
  chmodSync,
  closeSync,
  fchmodSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  type Stats,
  statSync,
  unlinkSync,
  writeSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { toBytes, toText } from "./bytes.ts";
import { HgError } from "./errors.ts";
import { isMissing, isSystemError } from "./system-errors.ts";

/** The form of a path to hand to `node:fs`, which would mangle bytes that are not UTF-8. */
export function systemPath(path: string): string | Buffer {
  if (path.includes("\0")) throw new HgError("abort", `a path contains a NUL byte: ${JSON.stringify(path)}`);
  return path.isWellFormed() ? path : toBytes(path);
}

/** Runs a file operation, giving undefined if its path does not exist. */
export function unlessMissing<Result>(operation: () => Result): Result | undefined {
  try {
    return operation();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

export function lstatIfExists(path: string): Stats | undefined {
  return unlessMissing(() => lstatSync(systemPath(path), { throwIfNoEntry: false }));
}

export function statIfExists(path: string): Stats | undefined {
  return unlessMissing(() => statSync(systemPath(path), { throwIfNoEntry: false }));
}

export function readFile(path: string): Buffer {
  return readFileSync(systemPath(path));
}

export function readFileIfExists(path: string): Buffer | undefined {
  // Asking first is much cheaper than the exception, and most optional files are absent.
  return statIfExists(path) && unlessMissing(() => readFile(path));
}

export function readLink(path: string): Buffer {
  return readlinkSync(systemPath(path), "buffer");
}

/** The names in a directory, in no particular order. */
export function listDirectory(path: string): string[] {
  const names = readdirSync(systemPath(path));
  if (!names.some((name) => name.includes("\ufffd"))) return names;
  return readdirSync(systemPath(path), "buffer").map((name) => toText(name));
}

/** Makes a folder and those above it. Node's own recursion never ends where `mkdir` wrongly says "missing". */
export function makeDirectories(path: string, mode?: number): void {
  if (statIfExists(path)?.isDirectory()) return;
  if (!statIfExists(dirname(path))) makeDirectories(dirname(path), mode);
  try {
    mkdirSync(systemPath(path));
  } catch (error) {
    if (isSystemError(error, "EEXIST") && statIfExists(path)?.isDirectory()) return;
    throw error;
  }
  if (mode !== undefined) chmodSync(systemPath(path), mode);
}

export function removeIfExists(path: string): void {
  if (lstatIfExists(path)) unlessMissing(() => unlinkSync(systemPath(path)));
}

export function renameFile(from: string, to: string): void {
  renameSync(systemPath(from), systemPath(to));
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

/** Opens a file for the length of `use`. */
export function withOpenFile<Result>(
  path: string,
  flags: string,
  use: (descriptor: number) => Result,
): Result {
  const descriptor = openSync(systemPath(path), flags);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export interface ReplaceOptions {
  /** The permissions of a new file. An existing file keeps its own. */
  readonly mode?: number;
  /** Returns only when the contents and the name would survive a loss of power. */
  readonly durable?: boolean;
}

/** Replaces a file in one step, so that a reader sees the old contents or the new. Breaks hard links. */
export function replaceFile(path: string, contents: Uint8Array | string, options: ReplaceOptions = {}): void {
  const mode = statIfExists(path)?.mode ?? options.mode;
  const temporary = join(dirname(path), `.tmp-${process.pid}-${Math.random().toString(36).slice(2, 10)}~`);
  try {
    withOpenFile(temporary, "wx", (descriptor) => {
      if (mode !== undefined) fchmodSync(descriptor, mode & 0o777);
      writeFully(descriptor, toBytes(contents));
      if (options.durable) fsyncSync(descriptor);
    });
    renameFile(temporary, path);
  } catch (error) {
    removeIfExists(temporary);
    throw error;
  }
  if (options.durable) withOpenFile(dirname(path), "r", fsyncSync);
}
