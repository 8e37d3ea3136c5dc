// How a checkout writes a file. A side thread runs all of this but `createFile`, so nothing else here may use
// anything from outside itself.
import * as fileSystem from "node:fs";
import { discardWith } from "./discard-file.ts";
import type { Stats } from "./files.ts";
import { systemPath } from "./paths.ts";
import type { Loader } from "./side-thread.ts";

function createWith(
  files: typeof import("node:fs"),
  path: string | Buffer,
  contents: Uint8Array,
  isExecutable: boolean,
  replaced: Stats | undefined,
): Stats {
  const isKept = replaced?.isFile() === true;
  const readWrite = isKept ? (replaced.mode & (isExecutable ? 0o777 : 0o666)) | 0o200 : 0o666;
  const mode = isExecutable ? readWrite | ((readWrite & 0o444) >> 2) : readWrite;
  // Exclusive creation cannot write through a link that took the file's place.
  const descriptor = files.openSync(path, "wx", mode);
  try {
    for (let done = 0; done < contents.length; ) done += files.writeSync(descriptor, contents, done);
    const stats = files.fstatSync(descriptor);
    if (!isKept || (stats.mode & 0o777) === mode) return stats;
    try {
      files.fchmodSync(descriptor, mode);
    } catch (error) {
      if (!["EPERM", "ENOTSUP", "ENOSYS"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    }
    return files.fstatSync(descriptor);
  } finally {
    files.closeSync(descriptor);
  }
}

/**
 * Writes a file where there is none.
 *
 * @param replaced The file that had the name before, whose permissions carry over. Its owner can always write.
 */
export function createFile(
  path: string,
  contents: Uint8Array,
  isExecutable: boolean,
  replaced: Stats | undefined,
): Stats {
  return createWith(fileSystem, systemPath(path), contents, isExecutable, replaced);
}

/** Gives a function that puts a file in place of any other, and throws if a folder is in the way. */
function openWriter(load: Loader, create: typeof createWith, discard: typeof discardWith) {
  const files = load("node:fs");
  return (path: Buffer, contents: Uint8Array, isExecutable: boolean, discards: boolean): Stats => {
    const replaced = files.lstatSync(path, { throwIfNoEntry: false });
    if (replaced?.isDirectory()) throw new Error("a folder is in the way");
    if (replaced?.isFile() && discards) discard(files, path);
    else if (replaced) files.unlinkSync(path);
    return create(files, path, contents, isExecutable, replaced);
  };
}

/** The helpers for `startSideThread`: the thread calls the first with its loader and the others. */
export const THREAD_WRITER: [typeof openWriter, typeof createWith, typeof discardWith] = [
  openWriter,
  createWith,
  discardWith,
];
