// `lstatSync` builds a large object with four dates for each file, which costs about as much as the system call.
import { lstatSync } from "node:fs";
import type { ModulePolicy } from "../module-policy.ts";
import type { FileStats } from "./files.ts";
import { IS_WINDOWS, systemPath } from "./paths.ts";
import type { Loader } from "./side-thread.ts";

/** Gives undefined for a path that does not exist, and throws for other failures. */
export type StatReader = (path: string) => FileStats | undefined;

/** The same for the bytes of a path, of which none is NUL. */
export type ByteStatReader = (path: Uint8Array) => FileStats | undefined;

interface FileSystemBinding {
  lstat(
    path: string | Uint8Array,
    bigint: false,
    request: undefined,
    throwIfNoEntry: false,
  ): Float64Array | undefined;
}

const NO_THROW = { throwIfNoEntry: false } as const;
/** Below this many files the gain is not worth the checks. */
const MANY_FILES = 1000;
const BINDING_CALL =
  /binding\.lstat\([^,]+,\s*options\.bigint,\s*undefined,\s*options\.throwIfNoEntry,?\s*\)/;

const plainReader: StatReader = (path) => lstatSync(systemPath(path), NO_THROW);

/** Makes a reader, on a side thread too, and so uses nothing from outside itself. */
export type StatOpener = (load: Loader) => ByteStatReader;

function openPlain(load: Loader): ByteStatReader {
  const files = load("node:fs");
  return (path) => files.lstatSync(path as Buffer, { throwIfNoEntry: false });
}

/** Ask `trustsBinding` first. */
function openBinding(): (path: string | Uint8Array) => FileStats | undefined {
  const binding = (process as unknown as { binding(name: "fs"): FileSystemBinding }).binding("fs");
  return (path) => {
    const fields = binding.lstat(path, false, undefined, false);
    return (
      fields && {
        mode: fields[1],
        nlink: fields[2],
        size: fields[8],
        mtimeMs: fields[12] * 1000 + fields[13] / 1e6,
      }
    );
  };
}

/**
 * Node's own binding is not a stable interface, so it is used only while `lstatSync` is seen to call it this way.
 * `sample` is a path that exists.
 */
function trustsBinding(sample: string): boolean {
  if (IS_WINDOWS || !BINDING_CALL.test(String(lstatSync))) return false;
  try {
    const [ours, theirs] = [openBinding()(systemPath(sample)), plainReader(sample)];
    return (
      ours !== undefined &&
      ours.mode === theirs?.mode &&
      ours.size === theirs.size &&
      ours.mtimeMs === theirs.mtimeMs
    );
  } catch {
    // Node's permission model forbids bindings.
    return false;
  }
}

/** A reader of paths in bytes, and how a side thread makes its own. Undefined for few files, and on Windows. */
export function byteStatsFor(
  count: number,
  sample: string,
): { read: ByteStatReader; open: StatOpener } | undefined {
  if (count < MANY_FILES || IS_WINDOWS) return undefined;
  if (trustsBinding(sample)) return { read: openBinding(), open: openBinding };
  return { read: (path) => lstatSync(path as Buffer, NO_THROW), open: openPlain };
}

/** The fastest way to examine `count` files. */
export function statReaderFor(count: number, sample: string, policy: ModulePolicy): StatReader {
  if (count < MANY_FILES || policy === "pure" || !trustsBinding(sample)) return plainReader;
  const read = openBinding();
  return (path) => (path.includes("\0") ? undefined : read(systemPath(path)));
}
