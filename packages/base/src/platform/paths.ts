// Paths on this machine's disks. Those inside a repository have `/` on every system: see `match/paths`.
import { delimiter, posix } from "node:path";
import { toBytes } from "../bytes.ts";
import { HgError } from "../errors.ts";

export { basename, dirname, extname, isAbsolute, join, normalize, relative, resolve } from "node:path";

/** The file that is always empty. Patches spell it `/dev/null` on every system. */
export const NULL_DEVICE = "/dev/null";

/** The entries of a list such as `PATH`, empty ones included. */
export function splitPathList(list: string): string[] {
  return list.split(delimiter);
}

export function joinPathList(entries: readonly string[]): string {
  return entries.join(delimiter);
}

/** Resolves `.`, `..` and repeated slashes in a path that has `/` on every system. */
export function normalizeSlashed(path: string): string {
  return posix.normalize(path);
}

/** The form in which this module hands a path to Node, which would mangle bytes that are not UTF-8. */
export function systemPath(path: string): string | Buffer {
  if (path.includes("\0")) throw new HgError("abort", `a path contains a NUL byte: ${JSON.stringify(path)}`);
  return path.isWellFormed() ? path : toBytes(path);
}
