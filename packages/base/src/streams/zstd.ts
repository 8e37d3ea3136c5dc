import { asBuffer, EMPTY_BYTES } from "../bytes.ts";
import { HgError } from "../errors.ts";
import type { Chunks } from "./chunks.ts";
import { ByteReader } from "./reader.ts";

const MAGIC = 0xfd2fb528;
/** The limit of zstd's own decoder. A frame says how much history the reader must keep in memory. */
const LARGEST_WINDOW = 2 ** 27;
const RUN_BLOCK = 1;

function damaged(reason: string): HgError {
  return new HgError("abort", `damaged zstd stream: ${reason}`);
}

/** Layout: magic, descriptor, window size (unless it is the content size), dictionary id, content size. */
function readFrameHeader(reader: ByteReader): Buffer {
  const start = reader.read(5);
  if (start.readUInt32LE() !== MAGIC) throw damaged("unknown frame type");
  const descriptor = start[4];
  const isSingleSegment = (descriptor & 0x20) !== 0;
  const sizeLength = [isSingleSegment ? 1 : 0, 2, 4, 8][descriptor >> 6];
  const rest = reader.read((isSingleSegment ? 0 : 1) + [0, 1, 2, 4][descriptor & 3] + sizeLength);
  const window = isSingleSegment
    ? rest.subarray(-sizeLength).reduceRight((size, byte) => size * 256 + byte, 0)
    : 2 ** (10 + (rest[0] >> 3));
  if (window > LARGEST_WINDOW) throw damaged("frame needs too much memory");
  return Buffer.concat([start, rest]);
}

/** The header and then each block of one frame. Decoding block by block bounds the output of a step. */
function* framePieces(reader: ByteReader): Chunks {
  const header = readFrameHeader(reader);
  yield header;
  for (let isLast = false; !isLast; ) {
    const blockHeader = reader.read(3);
    const fields = blockHeader.readUIntLE(0, 3);
    isLast = (fields & 1) !== 0;
    if (fields >> 3 > 128 * 1024) throw damaged("block is too large");
    const checksumLength = isLast && header[4] & 4 ? 4 : 0;
    const length = ((fields >> 1) & 3) === RUN_BLOCK ? 1 : fields >> 3;
    yield Buffer.concat([blockHeader, ...reader.take(length + checksumLength)]);
  }
}

export function* decompressZstdStream(chunks: Chunks): Chunks {
  const { Decompress }: typeof import("fzstd") = require("fzstd");
  const output: Buffer[] = [];
  const decoder = new Decompress((piece) => output.push(asBuffer(piece)));
  const decode = (piece: Uint8Array, isFinal: boolean) => {
    try {
      decoder.push(piece, isFinal);
    } catch (error) {
      throw damaged(error instanceof Error ? error.message : String(error));
    }
    return output.splice(0);
  };
  // The decoder keeps for good any input that ends exactly where a block does, so a byte is held back.
  let held = EMPTY_BYTES;
  for (const piece of framePieces(new ByteReader(chunks))) {
    yield* decode(Buffer.concat([held, piece.subarray(0, -1)]), false);
    held = piece.subarray(-1);
  }
  yield* decode(held, true);
}
