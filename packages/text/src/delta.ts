// The deltas of revlogs and changegroups. A delta is a series of hunks in ascending order. Each is three
// big-endian 32-bit numbers (start, end, length) and then `length` bytes that replace the base's bytes from
// `start` up to `end`.
import type { Accelerator } from "@amalgam/accelerator/accelerator";
import { HgError } from "@amalgam/base/errors";
import { changedBlocks, compareTexts } from "./line-diff.ts";

export const HUNK_HEADER_SIZE = 12;

export interface DeltaHunk {
  readonly start: number;
  readonly end: number;
  readonly bytes: Buffer;
}

export function encodeDelta(hunks: readonly DeltaHunk[]): Buffer {
  const delta = Buffer.allocUnsafe(
    hunks.reduce((size, hunk) => size + HUNK_HEADER_SIZE + hunk.bytes.length, 0),
  );
  let at = 0;
  for (const { start, end, bytes } of hunks) {
    delta.writeUInt32BE(start, at);
    delta.writeUInt32BE(end, at + 4);
    delta.writeUInt32BE(bytes.length, at + 8);
    delta.set(bytes, at + HUNK_HEADER_SIZE);
    at += HUNK_HEADER_SIZE + bytes.length;
  }
  return delta;
}

/** What comes before the `length` bytes of a hunk. */
export function hunkHeader(start: number, end: number, length: number): Buffer {
  const header = Buffer.allocUnsafe(HUNK_HEADER_SIZE);
  header.writeUInt32BE(start, 0);
  header.writeUInt32BE(end, 4);
  header.writeUInt32BE(length, 8);
  return header;
}

export function numberAt(delta: Buffer, at: number): number {
  return ((delta[at] << 24) | (delta[at + 1] << 16) | (delta[at + 2] << 8) | delta[at + 3]) >>> 0;
}

/** Where the hunk at `at` ends, after checking that it is whole and replaces bytes within the bounds. */
function checkedHunkEnd(delta: Buffer, at: number, lowest: number, highest: number): number {
  const next = at + HUNK_HEADER_SIZE + numberAt(delta, at + 8);
  if (next > delta.length) throw new HgError("storage", "delta is cut short");
  const start = numberAt(delta, at);
  const end = numberAt(delta, at + 4);
  if (start < lowest || end < start || end > highest)
    throw new HgError("storage", "delta does not fit its base");
  return next;
}

export function decodeDelta(delta: Buffer): DeltaHunk[] {
  const hunks: DeltaHunk[] = [];
  for (let at = 0, end = 0; at < delta.length; ) {
    const next = checkedHunkEnd(delta, at, end, Number.POSITIVE_INFINITY);
    end = numberAt(delta, at + 4);
    hunks.push({ start: numberAt(delta, at), end, bytes: delta.subarray(at + HUNK_HEADER_SIZE, next) });
    at = next;
  }
  return hunks;
}

/** Visits the stretch of the delta that each hunk inserts. */
export function forEachInsertion(delta: Buffer, visit: (start: number, end: number) => void): void {
  for (let at = 0, end = 0; at < delta.length; ) {
    const next = checkedHunkEnd(delta, at, end, Number.POSITIVE_INFINITY);
    end = numberAt(delta, at + 4);
    visit(at + HUNK_HEADER_SIZE, next);
    at = next;
  }
}

/** The delta that replaces the whole of a base. */
export function replacementDelta(baseLength: number, text: Buffer): Buffer {
  return encodeDelta([{ start: 0, end: baseLength, bytes: text }]);
}

/** The length of the whole lines that both texts start with. */
function commonLinesLength(base: Buffer, text: Buffer): number {
  const limit = Math.min(base.length, text.length);
  let same = 0;
  for (let stride = 65536; stride >= 64; stride /= 4) {
    while (same + stride <= limit && base.compare(text, same, same + stride, same, same + stride) === 0)
      same += stride;
  }
  while (same < limit && base[same] === text[same]) same++;
  return same === 0 ? 0 : base.lastIndexOf(0x0a, same - 1) + 1;
}

/** A delta from `base` to `text`. It replaces whole lines only, as deltas of manifests must. */
export function makeDelta(base: Buffer, text: Buffer, accelerator?: Accelerator): Buffer {
  const skipped = commonLinesLength(base, text);
  const { left, right, matching } = compareTexts(base.subarray(skipped), text.subarray(skipped), accelerator);
  return encodeDelta(
    changedBlocks(matching).map((block) => ({
      start: skipped + left.starts[block.leftStart],
      end: skipped + left.starts[block.leftEnd],
      bytes: right.slice(block.rightStart, block.rightEnd),
    })),
  );
}

/** The length of the text that a delta makes. Throws if the delta is malformed. */
export function patchedLength(baseLength: number, delta: Buffer): number {
  let length = baseLength;
  for (let at = 0, end = 0; at < delta.length; ) {
    const next = checkedHunkEnd(delta, at, end, baseLength);
    end = numberAt(delta, at + 4);
    length += next - at - HUNK_HEADER_SIZE - (end - numberAt(delta, at));
    at = next;
  }
  return length;
}

/**
 * A text as stretches of other texts, three numbers for each: the source (the index of a delta, or `BASE`),
 * an offset into it, and a length. Stretches of the base ascend.
 */
type Pieces = number[];
const BASE = -1;

function piecesOf(delta: Buffer, source: number, baseLength: number): Pieces {
  const pieces: Pieces = [];
  let kept = 0;
  for (let at = 0; at < delta.length; ) {
    const start = numberAt(delta, at);
    const length = numberAt(delta, at + 8);
    if (start > kept) pieces.push(BASE, kept, start - kept);
    if (length > 0) pieces.push(source, at + HUNK_HEADER_SIZE, length);
    kept = numberAt(delta, at + 4);
    at += HUNK_HEADER_SIZE + length;
  }
  if (baseLength > kept) pieces.push(BASE, kept, baseLength - kept);
  return pieces;
}

/** Restates `later`, whose base is the text that `earlier` describes, in terms of the base of `earlier`. */
function compose(earlier: Pieces, later: Pieces): Pieces {
  const pieces: Pieces = [];
  let cursor = 0;
  let cursorPosition = 0;
  for (let index = 0; index < later.length; index += 3) {
    if (later[index] !== BASE) {
      pieces.push(later[index], later[index + 1], later[index + 2]);
      continue;
    }
    const end = later[index + 1] + later[index + 2];
    for (let position = later[index + 1]; position < end; ) {
      const pieceEnd = cursorPosition + earlier[cursor + 2];
      if (pieceEnd <= position) {
        cursorPosition = pieceEnd;
        cursor += 3;
        continue;
      }
      const length = Math.min(end, pieceEnd) - position;
      pieces.push(earlier[cursor], earlier[cursor + 1] + position - cursorPosition, length);
      position += length;
    }
  }
  return pieces;
}

/** Combines a chain by halves, so that its cost is in its hunks and no text in between is ever built. */
function foldChain(baseLength: number, deltas: readonly Buffer[]): { pieces: Pieces; length: number } {
  let length = baseLength;
  const fold = (start: number, end: number): Pieces => {
    if (end - start > 1) {
      const middle = (start + end) >> 1;
      return compose(fold(start, middle), fold(middle, end));
    }
    const lengthBefore = length;
    length = patchedLength(length, deltas[start]);
    return piecesOf(deltas[start], start, lengthBefore);
  };
  const pieces = deltas.length > 0 ? fold(0, deltas.length) : [BASE, 0, baseLength];
  return { pieces, length };
}

/** Below this length a loop copies faster than a call into the runtime. */
const SHORT_COPY = 48;

/** Applies a chain of deltas, oldest first. Throws a `storage` error if one is malformed. */
export function applyDeltas(base: Buffer, deltas: readonly Buffer[]): Buffer {
  if (deltas.length === 0) return base;
  const { pieces, length } = foldChain(base.length, deltas);
  const text = Buffer.allocUnsafe(length);
  let at = 0;
  for (let index = 0; index < pieces.length; index += 3) {
    const source = pieces[index] === BASE ? base : deltas[pieces[index]];
    const offset = pieces[index + 1];
    const size = pieces[index + 2];
    if (size < SHORT_COPY) for (let byte = 0; byte < size; byte++) text[at + byte] = source[offset + byte];
    else text.set(new Uint8Array(source.buffer, source.byteOffset + offset, size), at);
    at += size;
  }
  return text;
}

export function applyDelta(base: Buffer, delta: Buffer): Buffer {
  return applyDeltas(base, [delta]);
}
