// Deltas for large files. The base goes by once, in pieces, and only the new text is in memory. They are found by
// blocks of bytes, since a table of lines would take more room than the text.
import { HgError } from "@amalgam/base/errors";
import { type Chunks, regroup } from "@amalgam/base/streams/chunks";
import { ByteReader } from "@amalgam/base/streams/reader";
import { type DeltaHunk, HUNK_HEADER_SIZE, hunkHeader, numberAt } from "./delta.ts";

const PIECE_SIZE = 1 << 20;
const SHORTEST_BLOCK = 64;
const MOST_BLOCKS = 2 ** 20;
const MOST_RUNS = 2 ** 20;
const FILTER_BITS = 25;
const MULTIPLIER = 0x01000193;
/** After this many blocks' worth of bytes without a match, only one stretch in so many is searched. */
const PATIENCE = 32;

/** The hash of each block of a text, to look up a window that rolls over another. */
class BlockIndex {
  readonly blockSize: number;
  /** What the byte that leaves the window has been multiplied by. */
  private readonly leavingFactor: number = 1;
  /** Sorted. Each is a hash times `MOST_BLOCKS`, plus the block's number. */
  private readonly keys: Float64Array;
  private readonly filter = new Uint8Array(2 ** FILTER_BITS / 8);

  constructor(private readonly text: Buffer) {
    this.blockSize = Math.max(SHORTEST_BLOCK, Math.ceil(text.length / MOST_BLOCKS));
    for (let power = 0; power < this.blockSize; power++)
      this.leavingFactor = Math.imul(this.leavingFactor, MULTIPLIER);
    this.keys = new Float64Array(Math.floor(text.length / this.blockSize));
    for (let block = 0; block < this.keys.length; block++) {
      const hash = this.hashAt(text, block * this.blockSize);
      const bit = hash >>> (32 - FILTER_BITS);
      this.filter[bit >> 3] |= 1 << (bit & 7);
      this.keys[block] = (hash >>> 0) * MOST_BLOCKS + block;
    }
    this.keys.sort();
  }

  /** The first window of `piece` from `start` on that is a block of the text, preferably one after `wanted`. */
  find(piece: Buffer, start: number, wanted: number): { inPiece: number; inText: number } | undefined {
    const { blockSize, filter, leavingFactor } = this;
    const last = piece.length - blockSize;
    for (let from = start, length = PATIENCE * blockSize; from <= last; length = 2 * blockSize) {
      let hash = this.hashAt(piece, from);
      for (let at = from, end = Math.min(last, from + length); ; at++) {
        const bit = hash >>> (32 - FILTER_BITS);
        if (filter[bit >> 3] & (1 << (bit & 7))) {
          const inText = this.blockWith(hash, wanted);
          if (inText >= 0 && piece.compare(this.text, inText, inText + blockSize, at, at + blockSize) === 0)
            return { inPiece: at, inText };
        }
        if (at === end) break;
        hash = Math.imul(hash - Math.imul(piece[at], leavingFactor) + piece[at + blockSize], MULTIPLIER);
      }
      from += PATIENCE * blockSize;
    }
    return undefined;
  }

  private hashAt(bytes: Buffer, start: number): number {
    let hash = 0;
    for (let at = start, end = start + this.blockSize; at < end; at++)
      hash = Math.imul(hash + bytes[at], MULTIPLIER);
    return hash;
  }

  /** Where the first block with this hash from `wanted` on starts, or else the last. Negative if there is none. */
  private blockWith(hash: number, wanted: number): number {
    const { keys, blockSize } = this;
    const lowest = (hash >>> 0) * MOST_BLOCKS;
    const key = lowest + Math.min(Math.ceil(wanted / blockSize), MOST_BLOCKS - 1);
    let low = 0;
    for (let high = keys.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (keys[middle] < key) low = middle + 1;
      else high = middle;
    }
    const found = low < keys.length && keys[low] < lowest + MOST_BLOCKS ? low : low - 1;
    return found < 0 ? -1 : (keys[found] - lowest) * blockSize;
  }
}

/** Stretches that both texts have, in the order of the base. */
class Runs {
  count = 0;
  readonly inBase = new Int32Array(MOST_RUNS);
  readonly inText = new Int32Array(MOST_RUNS);
  readonly lengths = new Int32Array(MOST_RUNS);

  add(inBase: number, inText: number, length: number): void {
    const last = this.count - 1;
    const continues =
      last >= 0 &&
      this.inBase[last] + this.lengths[last] === inBase &&
      this.inText[last] + this.lengths[last] === inText;
    if (continues) this.lengths[last] += length;
    else if (length > HUNK_HEADER_SIZE && this.count < MOST_RUNS) {
      this.inBase[this.count] = inBase;
      this.inText[this.count] = inText;
      this.lengths[this.count++] = length;
    }
  }

  /** A delta cannot move anything, so these are the runs that ascend in the text too and cover the most. */
  heaviestAscending(textLength: number): Int32Array {
    const { count, inText, lengths } = this;
    const bucketSize = Math.max(1, Math.ceil(textLength / MOST_BLOCKS));
    // A Fenwick tree, by where runs start in the text, of the run (plus one) that ends the heaviest series.
    const tree = new Int32Array(Math.ceil(textLength / bucketSize) + 1);
    const [weights, previous] = [new Int32Array(count + 1), new Int32Array(count + 1)];
    const heaviestBelow = (bucket: number) => {
      let best = 0;
      for (let at = bucket; at > 0; at -= at & -at) if (weights[tree[at]] > weights[best]) best = tree[at];
      return best;
    };
    for (let run = 1; run <= count; run++) {
      const bucket = Math.floor(inText[run - 1] / bucketSize);
      previous[run] = heaviestBelow(bucket);
      weights[run] = weights[previous[run]] + lengths[run - 1];
      for (let at = bucket + 1; at < tree.length; at += at & -at)
        if (weights[run] > weights[tree[at]]) tree[at] = run;
    }
    const chosen = new Int32Array(count);
    let first = count;
    for (let run = heaviestBelow(tree.length - 1); run > 0; run = previous[run]) chosen[--first] = run - 1;
    return chosen.subarray(first);
  }
}

function equalLength(left: Buffer, leftStart: number, right: Buffer, rightStart: number): number {
  const limit = Math.min(left.length - leftStart, right.length - rightStart);
  let same = 0;
  for (let stride = 65536; stride >= 256; stride /= 16) {
    for (; same + stride <= limit; same += stride) {
      const [from, to] = [leftStart + same, rightStart + same];
      if (left.compare(right, to, to + stride, from, from + stride) !== 0) break;
    }
  }
  while (same < limit && left[leftStart + same] === right[rightStart + same]) same++;
  return same;
}

function findRuns(base: Chunks, text: Buffer): { runs: Runs; baseLength: number } {
  const runs = new Runs();
  let index: BlockIndex | undefined;
  let baseLength = 0;
  let inText = 0;
  for (const piece of regroup(base, PIECE_SIZE)) {
    for (let at = 0; ; ) {
      const length = equalLength(piece, at, text, inText);
      runs.add(baseLength + at, inText, length);
      at += length;
      inText += length;
      if (at === piece.length) break;
      index ??= new BlockIndex(text);
      const found = index.find(piece, at, inText);
      if (!found) break;
      const floor = found.inText >= inText ? inText : 0;
      const reach = Math.min(found.inPiece - at, found.inText - floor);
      let back = 0;
      while (back < reach && piece[found.inPiece - back - 1] === text[found.inText - back - 1]) back++;
      at = found.inPiece - back;
      inText = found.inText - back;
    }
    baseLength += piece.length;
  }
  return { runs, baseLength };
}

/** Bytes that are made again each time that they are gone through. */
export interface Pieces extends Chunks {
  readonly length: number;
}

export function inPieces(parts: readonly Buffer[]): Pieces {
  return {
    length: parts.reduce((sum, part) => sum + part.length, 0),
    [Symbol.iterator]: () => parts.values(),
  };
}

/** A delta from `base` to a text in parts, of which only the last is compared. It refers to the text's memory. */
export function makeLargeDelta(base: Chunks, parts: readonly Buffer[]): Pieces {
  const text = parts[parts.length - 1];
  const { runs, baseLength } = findRuns(base, text);
  const chosen = runs.heaviestAscending(text.length);
  function* hunks(): Iterable<DeltaHunk> {
    for (const bytes of parts.slice(0, -1)) yield { start: 0, end: 0, bytes };
    let [baseDone, textDone] = [0, 0];
    for (const run of chosen) {
      const overlap = Math.max(0, textDone - runs.inText[run]);
      if (overlap >= runs.lengths[run]) continue;
      const [end, bytes] = [runs.inBase[run] + overlap, text.subarray(textDone, runs.inText[run] + overlap)];
      if (end > baseDone || bytes.length > 0) yield { start: baseDone, end, bytes };
      baseDone = runs.inBase[run] + runs.lengths[run];
      textDone = runs.inText[run] + runs.lengths[run];
    }
    if (baseLength > baseDone || text.length > textDone)
      yield { start: baseDone, end: baseLength, bytes: text.subarray(textDone) };
  }
  let length = 0;
  for (const { bytes } of hunks()) length += HUNK_HEADER_SIZE + bytes.length;
  return {
    length,
    *[Symbol.iterator]() {
      for (const { start, end, bytes } of hunks()) yield* [hunkHeader(start, end, bytes.length), bytes];
    },
  };
}

/** The text that a delta makes of a base, without holding any of the three. */
export function* applyDeltaToPieces(base: Chunks, delta: Chunks): Chunks {
  const [source, changes] = [new ByteReader(base), new ByteReader(delta)];
  const misfit = () => new HgError("storage", "delta does not fit its base");
  let position = 0;
  while (!changes.atEnd) {
    const header = changes.read(HUNK_HEADER_SIZE);
    const [start, end] = [numberAt(header, 0), numberAt(header, 4)];
    if (start < position || end < start) throw misfit();
    while (position < end) {
      const isKept = position < start;
      const piece = source.readSome((isKept ? start : end) - position);
      if (piece.length === 0) throw misfit();
      position += piece.length;
      if (isKept) yield piece;
    }
    yield* changes.take(numberAt(header, 8));
  }
  while (!source.atEnd) yield source.readSome();
}
