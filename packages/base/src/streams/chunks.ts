// A stream of bytes is an iterable of buffers. It is pulled on demand, so memory stays flat, and the same
// code serves a file that is written at once and a socket that is written as it drains.
import { closeFile, openFile, readOnce, writeFully } from "../platform/descriptors.ts";

export type Chunks = Iterable<Buffer>;

const CHUNK_SIZE = 128 * 1024;

/** Reads `length` bytes of an open file from `position`, or fewer if it ends first. */
export function* readRange(
  descriptor: number,
  position = 0,
  length = Number.POSITIVE_INFINITY,
  size = CHUNK_SIZE,
): Chunks {
  for (let done = 0; done < length; ) {
    const chunk = Buffer.allocUnsafe(Math.min(size, length - done));
    const count = readOnce(descriptor, chunk, position + done);
    if (count === 0) return;
    done += count;
    yield chunk.subarray(0, count);
  }
}

/** Reads an open file or pipe from where it stands to its end. */
export function* readOnward(descriptor: number): Chunks {
  for (;;) {
    const chunk = Buffer.allocUnsafe(CHUNK_SIZE);
    const count = readOnce(descriptor, chunk);
    if (count === 0) return;
    yield chunk.subarray(0, count);
  }
}

export function* readFileChunks(path: string, length?: number, size?: number): Chunks {
  const descriptor = openFile(path, "r");
  try {
    yield* readRange(descriptor, 0, length, size);
  } finally {
    closeFile(descriptor);
  }
}

export function writeChunks(descriptor: number, chunks: Chunks): void {
  for (const chunk of regroup(chunks)) writeFully(descriptor, chunk);
}

/** The same bytes in pieces of exactly `size`, and a shorter last one. */
export function* regroup(chunks: Chunks, size = CHUNK_SIZE): Chunks {
  let pending: Buffer[] = [];
  let pendingSize = 0;
  for (let chunk of chunks) {
    while (pendingSize + chunk.length >= size) {
      const head = chunk.subarray(0, size - pendingSize);
      chunk = chunk.subarray(head.length);
      yield pendingSize === 0 ? head : Buffer.concat([...pending, head]);
      pending = [];
      pendingSize = 0;
    }
    if (chunk.length > 0) pending.push(chunk);
    pendingSize += chunk.length;
  }
  if (pendingSize > 0) yield Buffer.concat(pending);
}

export function* concatenate(...streams: Chunks[]): Chunks {
  for (const stream of streams) yield* stream;
}

export function collect(chunks: Chunks): Buffer {
  return Buffer.concat([...chunks]);
}

/** A big-endian 32-bit integer, as the bundle formats frame their pieces. */
export function int32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeInt32BE(value);
  return bytes;
}
