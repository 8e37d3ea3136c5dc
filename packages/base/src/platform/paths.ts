// Paths on this machine's disks. They have `/` on every system, as those inside a repository do (`match/paths`).
import * as nodePaths from "node:path";
import { toBytes } from "../bytes.ts";
import { HgError } from "../errors.ts";
import {
  backslashed,
  pathForNode,
  slashed,
  startsWithDrive,
  windowsPaths,
  withoutSlashBeforeDrive,
} from "./windows/paths.ts";
import { fromCharacters, toCharacters } from "./windows/text.ts";

/** For this folder's own use. Everything else asks for what it needs by name. */
export const IS_WINDOWS = process.platform === "win32";

const paths: typeof windowsPaths = IS_WINDOWS ? windowsPaths : nodePaths.posix;

export const basename = paths.basename;
export const dirname = paths.dirname;
export const extname = paths.extname;
export const isAbsolute = paths.isAbsolute;
export const join = paths.join;
export const normalize = paths.normalize;
export const relative = paths.relative;
export const resolve = paths.resolve;

/** The file that is always empty. Patches spell it `/dev/null` on every system. */
export const NULL_DEVICE = IS_WINDOWS ? "NUL" : "/dev/null";

/** Our text for what Node gives: an argument, a variable or a name. Only on Windows do the two differ. */
export function fromSystem(text: string): string {
  return IS_WINDOWS ? fromCharacters(text) : text;
}

export function toSystem(text: string): string {
  return IS_WINDOWS ? toCharacters(text) : text;
}

/** A path as the user typed it, with `/` for either separator. */
export function withSlashes(path: string): string {
  return IS_WINDOWS ? slashed(path) : path;
}

/** A path with the separator that this system's programs expect. */
export function nativePath(path: string): string {
  return IS_WINDOWS ? backslashed(path) : path;
}

/** Whether what looks like a URL's scheme is a drive. */
export function hasDrive(location: string): boolean {
  return IS_WINDOWS && startsWithDrive(location);
}

/** The path that the path of a `file:` URL means. */
export function fromUrlPath(path: string): string {
  return IS_WINDOWS ? withoutSlashBeforeDrive(path) : path;
}

/** The entries of a list such as `PATH`, empty ones included. */
export function splitPathList(list: string): string[] {
  return list.split(nodePaths.delimiter);
}

export function joinPathList(entries: readonly string[]): string {
  return entries.join(nodePaths.delimiter);
}

/** Resolves `.`, `..` and repeated slashes in a path that has `/` on every system. */
export function normalizeSlashed(path: string): string {
  return nodePaths.posix.normalize(path);
}

/** The form in which this module hands a path to Node, which would mangle bytes that are not UTF-8. */
export function systemPath(path: string): string | Buffer {
  if (path.includes("\0")) throw new HgError("abort", `a path contains a NUL byte: ${JSON.stringify(path)}`);
  if (IS_WINDOWS) return pathForNode(path);
  return path.isWellFormed() ? path : toBytes(path);
}
