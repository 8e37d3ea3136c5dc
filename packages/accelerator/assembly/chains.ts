// Builds a text from a chain of deltas, by halves as text/src/delta.ts does. A text is described by pieces of
// eight bytes: an address, or an offset into the base with `OF_BASE` set, and a length.

import { aligned, bigEndianAt, need, needRoom, numberAt, SLACK, setNumber } from "./bytes/memory";
import { decodeChunk } from "./chunks";

const OF_BASE: u32 = 0x80000000;
const HUNK_HEADER_SIZE: usize = 12;
const PIECE_SIZE: usize = 8;

/** The length of the text that the deltas so far make. */
let textLength: u32 = 0;

function addPiece(at: usize, source: u32, length: u32): usize {
  if (length === 0) return at;
  store<u32>(at, source);
  store<u32>(at, length, 4);
  return at + PIECE_SIZE;
}

function describeDelta(start: usize, end: usize, pieces: usize): usize {
  const baseLength = textLength;
  let written = pieces;
  let kept: u32 = 0;
  for (let at = start; at < end; ) {
    const from = bigEndianAt(at);
    const to = bigEndianAt(at + 4);
    const length = bigEndianAt(at + 8);
    at += HUNK_HEADER_SIZE;
    need(at <= end && (length as usize) <= end - at && kept <= from && from <= to && to <= baseLength);
    written = addPiece(addPiece(written, OF_BASE | kept, from - kept), at as u32, length);
    textLength += length - (to - from);
    kept = to;
    at += length as usize;
  }
  return addPiece(written, OF_BASE | kept, baseLength - kept);
}

/** Restates the later pieces in terms of the base of the earlier ones, after both. */
function compose(earlier: usize, later: usize, end: usize): usize {
  let written = end;
  let cursor = earlier;
  let cursorPosition: u32 = 0;
  for (let piece = later; piece < end; piece += PIECE_SIZE) {
    const source = load<u32>(piece);
    if (source < OF_BASE) {
      written = addPiece(written, source, load<u32>(piece, 4));
      continue;
    }
    const stop = source - OF_BASE + load<u32>(piece, 4);
    for (let position = source - OF_BASE; position < stop; ) {
      const cursorEnd = cursorPosition + load<u32>(cursor, 4);
      if (cursorEnd <= position) {
        cursorPosition = cursorEnd;
        cursor += PIECE_SIZE;
        continue;
      }
      const length = min(stop, cursorEnd) - position;
      written = addPiece(written, load<u32>(cursor) + position - cursorPosition, length);
      position += length;
    }
  }
  return written;
}

function fold(deltas: usize, count: i32, pieces: usize): usize {
  if (count === 1) return describeDelta(numberAt(deltas, 0), numberAt(deltas, 1), pieces);
  const half = count >> 1;
  const middle = fold(deltas, half, pieces);
  const end = fold(deltas + 8 * half, count - half, middle);
  const size = compose(pieces, middle, end) - end;
  for (let at: usize = 0; at < size; at += PIECE_SIZE) store<u64>(pieces + at, load<u64>(end + at));
  return pieces + size;
}

/**
 * Applies decoded deltas, given as pairs of addresses, and writes the text at `target`. Gives its length, which may be
 * `mostLength` at most. Everything beyond that room is free to work in.
 */
export function applyDeltas(
  base: usize,
  baseLength: u32,
  deltas: usize,
  count: i32,
  target: usize,
  mostLength: u32,
): u32 {
  needRoom(target, mostLength as usize);
  const pieces = aligned(target + mostLength);
  textLength = baseLength;
  const end = count > 0 ? fold(deltas, count, pieces) : addPiece(pieces, OF_BASE, baseLength);
  need(textLength <= mostLength);
  for (let piece = pieces, at = target; piece < end; piece += PIECE_SIZE) {
    const source = load<u32>(piece);
    const length = load<u32>(piece, 4) as usize;
    memory.copy(at, source < OF_BASE ? (source as usize) : base + (source - OF_BASE), length);
    at += length;
  }
  return textLength;
}

/** Replaces each pair of addresses by those of the decoded chunk. Gives the end of what it wrote. */
export function decodeChunks(chunks: usize, count: i32, free: usize): usize {
  let written = free;
  for (let index = 0; index < 2 * count; index += 2) {
    const start = written;
    written = decodeChunk(numberAt(chunks, index), numberAt(chunks, index + 1), start);
    setNumber(chunks, index, start as i32);
    setNumber(chunks, index + 1, written as i32);
  }
  return aligned(written + SLACK);
}

/** Gives the text's address. The first chunk is a whole text, and the others are deltas. */
export function buildText(chunks: usize, count: i32, isBaseDecoded: bool, length: u32, free: usize): usize {
  const target = isBaseDecoded
    ? decodeChunks(chunks + 8, count - 1, free)
    : decodeChunks(chunks, count, free);
  const base = numberAt(chunks, 0);
  need(applyDeltas(base, numberAt(chunks, 1) - base, chunks + 8, count - 1, target, length) === length);
  return target;
}
