// On Windows an open file may refuse to be renamed, replaced or removed. Virus scanners and indexers open each new
// file for a moment, so every such change is tried for a while. These take paths as Node does.
import { lstatSync, renameSync, unlinkSync } from "node:fs";
import { win32 } from "node:path";
import { isSystemError } from "../../system-errors.ts";

/** In milliseconds: about three seconds in all. */
const PAUSES = [1, 2, 5, 10, 20, 50, 100, 200, 400, 800, 1400];
const BRIEF_PAUSES = PAUSES.slice(0, 3);

function isRefusal(error: unknown): boolean {
  return isSystemError(error, "EBUSY", "EPERM", "EACCES");
}

export function whileHeld<Result>(change: () => Result, pauses: readonly number[] = PAUSES): Result {
  for (const pause of pauses) {
    try {
      return change();
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
  return change();
}

/** A file that is removed keeps its name until its last reader closes it, so it is first given another. */
function moveAside(path: string): string {
  const aside = win32.join(
    win32.dirname(path),
    `.tmp-${process.pid}-${Math.random().toString(36).slice(2, 10)}~`,
  );
  whileHeld(() => renameSync(path, aside));
  return aside;
}

function orPutBack(aside: string, path: string, change: () => void): void {
  try {
    whileHeld(change);
  } catch (error) {
    whileHeld(() => renameSync(aside, path));
    throw Object.assign(error as Error, { path });
  }
}

export function removeHeldFile(path: string): void {
  if (lstatSync(path).isDirectory()) {
    unlinkSync(path);
    return;
  }
  const aside = moveAside(path);
  orPutBack(aside, path, () => unlinkSync(aside));
}

export function renameHeldFile(from: string, to: string): void {
  try {
    whileHeld(() => renameSync(from, to), BRIEF_PAUSES);
    return;
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
  const [source, target] = [from, to].map((path) => lstatSync(path, { bigint: true, throwIfNoEntry: false }));
  const isReplacing = target?.isFile() && source?.isFile() && source.ino !== target.ino;
  if (isReplacing) replaceHeldFile(from, to);
  else whileHeld(() => renameSync(from, to));
}

/** A file that is read-only, or that anyone reads, ourselves included, cannot be replaced in one step. */
function replaceHeldFile(from: string, to: string): void {
  const aside = moveAside(to);
  orPutBack(aside, to, () => renameSync(from, to));
  try {
    whileHeld(() => unlinkSync(aside));
  } catch (error) {
    // The rename has been done, and must not be reported as failed.
    if (!isSystemError(error)) throw error;
  }
}
