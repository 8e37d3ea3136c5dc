// Node's zlib has no synchronous stream. But pieces that are compressed apart, each ending on a byte boundary, make
// one stream when they are put between a header and a checksum.
import { constants, deflateRawSync } from "node:zlib";
import { type Chunks, regroup } from "./chunks.ts";

const PIECE_SIZE = 1 << 20;
const HEADER = [0x78, 0x9c];
const EMPTY_LAST_BLOCK = [0x03, 0x00];
const ADLER_MODULUS = 65521;
/** The most bytes whose sums stay within 31 bits. */
const ADLER_RUN = 3800;

function adler32(checksum: number, bytes: Buffer): number {
  let low = checksum & 0xffff;
  let high = checksum >>> 16;
  for (let at = 0; at < bytes.length; ) {
    for (const end = Math.min(at + ADLER_RUN, bytes.length); at < end; at++) {
      low += bytes[at];
      high += low;
    }
    low %= ADLER_MODULUS;
    high %= ADLER_MODULUS;
  }
  return high * 0x10000 + low;
}

/** Several times as fast as `deflateStream`, but its bytes are not those that Mercurial and git would write. */
export function* deflateNatively(chunks: Chunks, level: number): Chunks {
  let checksum = 1;
  yield Buffer.from(HEADER);
  for (const piece of regroup(chunks, PIECE_SIZE)) {
    checksum = adler32(checksum, piece);
    yield deflateRawSync(piece, { level, finishFlush: constants.Z_SYNC_FLUSH });
  }
  const ending = Buffer.from([...EMPTY_LAST_BLOCK, 0, 0, 0, 0]);
  ending.writeUInt32BE(checksum, EMPTY_LAST_BLOCK.length);
  yield ending;
}
