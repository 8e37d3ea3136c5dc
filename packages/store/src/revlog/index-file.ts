import { EMPTY_BYTES } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import { closeFile, openFile, readFully, statOpenFile } from "@amalgam/base/platform/descriptors";
import type { Stats } from "@amalgam/base/platform/files";
import { unlessMissing } from "@amalgam/base/platform/files";
import type { OpenFiles } from "./open-files.ts";
import {
  checkHeader,
  corruptedIndex,
  ENTRY_SIZE,
  FEATURE_INLINE,
  parseInlineIndex,
  RevlogIndex,
} from "./revlog-index.ts";

/** With this many bytes of chunks, an inline revlog moves them to a data file. */
export const LARGEST_INLINE = 131072;
/** Left after an inline revlog in memory, so that adding a revision need not copy it. */
export const SPARE_ROOM = 1024;

/** Of an index that looks damaged. */
const MOST_READS = 3;
const PAUSE_MILLISECONDS = 10;

export interface IndexFile {
  readonly index: RevlogIndex;
  readonly signature: string;
  /** The whole file of an inline revlog, and the memory that it is at the start of. Empty for others. */
  readonly inline: Buffer;
  readonly room: Buffer;
}

/** Differs once the file has changed. Empty for a missing or an empty one. */
export function signatureOf(stats: Stats | undefined): string {
  return stats?.size ? `${stats.size} ${stats.mtimeMs} ${stats.ino}` : "";
}

function readOnce(name: string, path: string, openFiles: OpenFiles, memory: Buffer): IndexFile | undefined {
  const descriptor = unlessMissing(() => openFile(path, "r"));
  if (descriptor === undefined) return undefined;
  let room = memory;
  const read = (length: number) => {
    if (length > room.length) room = Buffer.allocUnsafe(length + SPARE_ROOM);
    const bytes = room.subarray(0, length);
    if (length < 4 || readFully(descriptor, bytes, 0) < length) throw corruptedIndex(name);
    return bytes;
  };
  const readLater = (target: Buffer, position: number) => {
    if (openFiles.read(path, target, position) === target.length) return;
    throw new HgError("storage", `${name}.i was stripped by another process while it was being read`);
  };
  try {
    const stats = statOpenFile(descriptor);
    const { size } = stats;
    if (size === 0) return undefined;
    const signature = signatureOf(stats);
    const start = read(size <= 2 * LARGEST_INLINE ? size : 4);
    const header = start.readUInt32BE(0);
    checkHeader(name, header);
    if (header & FEATURE_INLINE) {
      const inline = start.length === size ? start : read(size);
      return { index: parseInlineIndex(name, inline), signature, inline, room };
    }
    if (size % ENTRY_SIZE !== 0) throw corruptedIndex(name);
    const index = new RevlogIndex(name, header, size / ENTRY_SIZE, start.length === size ? start : readLater);
    return { index, signature, inline: EMPTY_BYTES, room: EMPTY_BYTES };
  } finally {
    closeFile(descriptor);
  }
}

/**
 * Undefined if the file is missing or empty. A long index is read later, as far as it is used.
 *
 * @param memory Is read into, if it is large enough.
 */
export function readIndexFile(
  name: string,
  path: string,
  openFiles: OpenFiles,
  memory = EMPTY_BYTES,
): IndexFile | undefined {
  for (let attempt = 1; ; attempt++) {
    try {
      return readOnce(name, path, openFiles, memory);
    } catch (error) {
      if (!isHgError(error, "storage") || attempt === MOST_READS) throw error;
      // Readers take no lock, so another process may be halfway through appending to the file or cutting it.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MILLISECONDS);
    }
  }
}
