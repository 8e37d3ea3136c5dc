// A stored chunk says by its first byte what it is: `x` zlib, `(` zstd, `u` plain bytes after the `u`, and
// NUL plain bytes from the NUL on.
import { HgError } from "@amalgam/base/errors";
import type { RevlogContext } from "./context.ts";

export const ZLIB = 0x78;
export const ZSTD = 0x28;
export const PLAIN = 0x75;
/** Compression gains next to nothing on shorter chunks. */
const SHORTEST_COMPRESSED = { zlib: 44, zstd: 80, none: Infinity };

function compress(bytes: Buffer, { compression, settings }: RevlogContext): Buffer | undefined {
  if (bytes.length < SHORTEST_COMPRESSED[settings.compression]) return undefined;
  if (settings.compression === "zlib") return compression.deflate(bytes, settings.compressionLevel);
  // Every revlog may hold zlib chunks, so they stand in where zstd can only be read.
  return compression.zstdCompress(bytes, settings.compressionLevel) ?? compression.deflate(bytes);
}

export function encodeChunk(bytes: Buffer, context: RevlogContext): Buffer {
  const compressed = compress(bytes, context);
  if (compressed && compressed.length < bytes.length) return compressed;
  // Always a copy: the bytes may be scratch memory, or a small part of a large network buffer.
  const start = bytes.length === 0 || bytes[0] === 0 ? 0 : 1;
  const chunk = Buffer.allocUnsafe(start + bytes.length);
  chunk[0] = PLAIN;
  chunk.set(bytes, start);
  return chunk;
}

export function decodeChunk(chunk: Buffer, context: RevlogContext, sizeHint: number): Buffer {
  if (chunk.length === 0 || chunk[0] === 0) return chunk;
  if (chunk[0] === PLAIN) return chunk.subarray(1);
  if (chunk[0] !== ZLIB && chunk[0] !== ZSTD) {
    throw new HgError("storage", `unknown compression type ${chunk.toString("hex", 0, 1)}`);
  }
  const decoded = context.accelerator?.decodeChunk(chunk);
  if (decoded) return decoded;
  const { compression } = context;
  try {
    return chunk[0] === ZSTD ? compression.zstdDecompress(chunk, sizeHint) : compression.inflate(chunk);
  } catch (cause) {
    if (cause instanceof HgError) throw cause;
    throw new HgError("storage", `revlog decompress error: ${(cause as Error).message}`, { cause });
  }
}
