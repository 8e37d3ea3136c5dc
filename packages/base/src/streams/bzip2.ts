// The library works on whole buffers, and Mercurial reads only the first of several joined bzip2 files. But
// blocks are independent, so a stream is handled one block at a time, each as a small file of its own.
//
// Layout, in bits and unaligned: "BZh", level; for each block a 48-bit marker, a 32-bit checksum and the
// data; a 48-bit end marker, a 32-bit checksum of the checksums, and padding to a whole byte.
import { HgError } from "../errors.ts";
import { type Chunks, regroup } from "./chunks.ts";
import { Libbzip2 } from "./libbzip2.ts";
import { ByteReader } from "./reader.ts";

const BLOCK_MARKER = 0x314159265359;
const END_MARKER = 0x177245385090;
const HEADER_BITS = 32;
const MARKER_BITS = 48;
const TRAILER_BITS = MARKER_BITS + 32;
/** Far more than a block of 900,000 bytes can grow to. */
const LARGEST_BLOCK_BITS = 8 * 2_500_000;

function bitsAt(bytes: Buffer, position: number, count: number): number {
  let value = 0;
  for (let bit = position; bit < position + count; bit++) {
    value = value * 2 + ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1);
  }
  return value;
}

/** Joins runs of bits into bytes. */
class BitJoiner {
  private carry = 0;
  private carryBits = 0;

  /** Adds the bits from `start` to `end`, and gives the bytes that they complete. */
  add(source: Buffer, start: number, end: number): Buffer {
    const output = Buffer.allocUnsafe((this.carryBits + end - start) >> 3);
    let { carry, carryBits } = this;
    for (let bit = start, written = 0; bit < end; ) {
      const available = 8 - (bit & 7);
      const count = Math.min(available, end - bit);
      carry = (carry << count) | ((source[bit >> 3] >> (available - count)) & ((1 << count) - 1));
      carryBits += count;
      bit += count;
      if (carryBits >= 8) {
        carryBits -= 8;
        output[written++] = carry >> carryBits;
        carry &= (1 << carryBits) - 1;
      }
    }
    this.carry = carry;
    this.carryBits = carryBits;
    return output;
  }

  finish(checksum: number): Buffer {
    const trailer = Buffer.alloc(11);
    trailer.writeUIntBE(END_MARKER, 0, 6);
    trailer.writeUInt32BE(checksum, 6);
    return this.add(trailer, 0, TRAILER_BITS + 7);
  }
}

function combineChecksums(combined: number, next: number): number {
  return (((combined << 1) | (combined >>> 31)) ^ next) >>> 0;
}

export function* compressBzip2Stream(chunks: Chunks, level = 9): Chunks {
  const library = new Libbzip2();
  const joiner = new BitJoiner();
  let checksum = 0;
  yield Buffer.from(`BZh${level}`);
  // The first stage of bzip2 can grow data by a quarter, and each piece must stay within one block.
  for (const piece of regroup(chunks, level * 79_000)) {
    const file = library.compress(piece, level);
    let end = file.length * 8 - TRAILER_BITS;
    while (bitsAt(file, end, MARKER_BITS) !== END_MARKER) end--;
    checksum = combineChecksums(checksum, bitsAt(file, HEADER_BITS + MARKER_BITS, 32));
    yield joiner.add(file, HEADER_BITS, end);
  }
  yield joiner.finish(checksum);
}

/** For each value of a marker's second and third bytes, a mask of the bit offsets at which it occurs. */
function markerOffsets(): Uint8Array {
  const offsets = new Uint8Array(65536);
  for (const marker of [BLOCK_MARKER, END_MARKER]) {
    for (let offset = 0; offset < 8; offset++)
      offsets[Math.floor(marker / 2 ** (24 + offset)) % 65536] |= 1 << offset;
  }
  return offsets;
}

/** The part of a compressed stream that holds the block being read. */
class BlockWindow {
  bytes = Buffer.alloc(0);
  private readonly offsets = markerOffsets();

  constructor(private readonly reader: ByteReader) {}

  /** The position of the first marker at or after the bit `from`. */
  findMarker(from: number): number {
    for (let index = from >> 3; index * 8 < LARGEST_BLOCK_BITS; index++) {
      // A marker is followed by a checksum, so ten bytes are there at least.
      while (index + 10 > this.bytes.length) this.extend();
      const mask = this.offsets[(this.bytes[index + 1] << 8) | this.bytes[index + 2]];
      for (let offset = 0; mask >> offset !== 0; offset++) {
        const position = index * 8 + offset;
        const value = position >= from && (mask >> offset) & 1 && bitsAt(this.bytes, position, MARKER_BITS);
        if (value === BLOCK_MARKER || value === END_MARKER) return position;
      }
    }
    throw damaged();
  }

  private extend(): void {
    const more = this.reader.readSome();
    if (more.length === 0) throw new HgError("abort", "bzip2 stream is damaged or ended unexpectedly");
    this.bytes = Buffer.concat([this.bytes, more]);
  }
}

function damaged(): HgError {
  return new HgError("abort", "damaged bzip2 stream");
}

/** Data can look like a marker by chance, so a block that does not decode is tried with a later end. */
function decodeBlock(library: Libbzip2, header: Buffer, window: BlockWindow, start: number) {
  let end = start + MARKER_BITS;
  for (let attempt = 0; attempt < 4; attempt++) {
    end = window.findMarker(end + 1);
    const joiner = new BitJoiner();
    const checksum = bitsAt(window.bytes, start + MARKER_BITS, 32);
    const file = Buffer.concat([header, joiner.add(window.bytes, start, end), joiner.finish(checksum)]);
    const contents = library.decompress(file);
    if (contents) return { contents, end };
  }
  throw damaged();
}

export function* decompressBzip2Stream(chunks: Chunks): Chunks {
  const reader = new ByteReader(regroup(chunks));
  const header = reader.read(4);
  const window = new BlockWindow(reader);
  if (!/^BZh[1-9]$/.test(header.toString("latin1")) || window.findMarker(0) !== 0) throw damaged();
  const library = new Libbzip2();
  for (let start = 0; bitsAt(window.bytes, start, MARKER_BITS) !== END_MARKER; ) {
    const { contents, end } = decodeBlock(library, header, window, start);
    yield contents;
    window.bytes = window.bytes.subarray(end >> 3);
    start = end & 7;
  }
}
