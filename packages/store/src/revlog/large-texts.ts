// The chunks and texts of large files, a piece at a time.
import { HgError, isHgError } from "@amalgam/base/errors";
import { collectingGarbage } from "@amalgam/base/large-buffers";
import { type Chunks, concatenate } from "@amalgam/base/streams/chunks";
import { deflateNatively } from "@amalgam/base/streams/native-deflate";
import { deflateStream, inflateStream } from "@amalgam/base/streams/zlib";
import { decompressZstdStream } from "@amalgam/base/streams/zstd";
import { applyDeltaToPieces, type Pieces } from "@amalgam/text/large-delta";
import { decodeChunk, PLAIN, ZLIB, ZSTD } from "./chunks.ts";
import type { RevlogContext } from "./context.ts";
import type { RevlogFiles } from "./revlog-files.ts";

const SAMPLES = 64;
const SAMPLE_SIZE = 32768;
/** Samples that keep more of their length than this are not worth the time of compressing and decompressing. */
const POOREST_RATIO = 0.97;
/** Where zlib stands in for zstd, it is set for speed as that is. */
const QUICK_LEVEL = 3;
/** The accelerator decodes a chunk this short at once, or gives up if it turns out to be long. */
const SHORT_CHUNK = 65536;
/** Each delta of a chain takes a few frames of the stack. */
export const LONGEST_CHAIN_IN_PIECES = 1001;

function isCompressible(bytes: Pieces, { compression }: RevlogContext): boolean {
  const spacing = Math.max(SAMPLE_SIZE, Math.floor(bytes.length / SAMPLES));
  const samples: Buffer[] = [];
  let position = 0;
  for (const piece of bytes) {
    for (let at = -(position % spacing); at < piece.length; at += spacing) {
      if (at + SAMPLE_SIZE > 0) samples.push(piece.subarray(Math.max(at, 0), at + SAMPLE_SIZE));
    }
    position += piece.length;
  }
  const sample = Buffer.concat(samples);
  return compression.deflate(sample, 1).length < POOREST_RATIO * sample.length;
}

/** The chunk to store. Every revlog may hold zlib chunks, and no zstd at hand works in pieces without awaiting. */
export function encodeLargeChunk(bytes: Pieces, context: RevlogContext): Chunks {
  const { compression, compressionLevel = 6 } = context.settings;
  if (bytes.length === 0) return [];
  if (compression === "none" || context.detached || !isCompressible(bytes, context))
    return concatenate([Buffer.of(PLAIN)], bytes);
  const deflate = context.compression.policy === "pure" ? deflateStream : deflateNatively;
  return collectingGarbage(deflate(bytes, compression === "zlib" ? compressionLevel : QUICK_LEVEL));
}

function chunkPieces(files: RevlogFiles, rev: number, context: RevlogContext): Chunks {
  const length = files.index.storedLength(rev);
  if (length === 0) return [];
  const short = length <= SHORT_CHUNK && context.accelerator?.decodeChunk(files.chunk(rev));
  if (short && short.length <= 4 * SHORT_CHUNK) return [short];
  const [[kind]] = files.chunkPieces(rev, 0, 1);
  const stored = files.chunkPieces(rev, kind === PLAIN ? 1 : 0, length);
  if (kind === ZLIB) return collectingGarbage(inflateStream(stored));
  if (kind === ZSTD) return collectingGarbage(decompressZstdStream(stored));
  return kind === PLAIN || kind === 0
    ? collectingGarbage(stored)
    : [decodeChunk(Buffer.of(kind), context, 0)];
}

/** The text that a chain makes, unchecked. Without `earlier`, the chain starts from nothing. */
export function* chainPieces(
  files: RevlogFiles,
  context: RevlogContext,
  chain: readonly number[],
  earlier?: Buffer,
): Chunks {
  try {
    yield* chain.reduce<Chunks>(
      (text, rev) => {
        const chunk = chunkPieces(files, rev, context);
        return files.index.base(rev) === rev ? chunk : applyDeltaToPieces(text, chunk);
      },
      earlier ? [earlier] : [],
    );
  } catch (cause) {
    if (!isHgError(cause, "abort")) throw cause;
    throw new HgError("storage", `revlog decompress error: ${cause.message}`, { cause });
  }
}

/** Undefined if the pieces are not exactly that long. */
export function joinPieces(pieces: Chunks, length: number): Buffer | undefined {
  const text = Buffer.allocUnsafe(length);
  let filled = 0;
  for (const piece of pieces) {
    if (filled + piece.length > length) return undefined;
    filled += piece.copy(text, filled);
  }
  return filled === length ? text : undefined;
}
