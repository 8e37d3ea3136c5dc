// Reads a run of revisions that are stored whole, as changesets are, and checks each against its id.

import { areEqual, bigEndianAt, need, needRoom, SLACK, setNumber } from "./bytes/memory";
import { decodeChunk } from "./chunks";
import { sha1 } from "./sha1";

// The layout of an entry is in store/src/revlog/revlog-index.ts.
const ENTRY_SIZE = 64;
const ID_AT = 32;
const ID_SIZE: usize = 20;

const nullId = memory.data(32, 16);
const borrowed = memory.data(48, 16);

function offsetOf(entry: usize, rev: i32): u32 {
  return rev === 0 ? 0 : bigEndianAt(entry + 2);
}

/** Zero where the parent's entry is not at hand. */
function parentId(entries: usize, lowest: i32, rev: i32, field: usize): usize {
  const parent = bigEndianAt(entries + (rev - lowest) * ENTRY_SIZE + field) as i32;
  if (parent === -1) return nullId;
  return parent >= lowest && parent < rev ? entries + (parent - lowest) * ENTRY_SIZE + ID_AT : 0;
}

function isBefore(left: usize, right: usize): bool {
  let at: usize = 0;
  while (at < ID_SIZE - 1 && load<u8>(left + at) === load<u8>(right + at)) at++;
  return load<u8>(left + at) < load<u8>(right + at);
}

function copyId(target: usize, id: usize): void {
  v128.store(target, v128.load(id));
  store<u32>(target, load<u32>(id, 16), 16);
}

/** The parents' ids borrow the place of what comes before the text. Gives the address of the digest. */
function hashAfterParents(parent1: usize, parent2: usize, start: usize, end: usize): usize {
  const first = start - 2 * ID_SIZE;
  const second = start - ID_SIZE;
  const isInOrder = isBefore(parent1, parent2);
  copyId(borrowed, first);
  copyId(borrowed + ID_SIZE, second);
  copyId(first, isInOrder ? parent1 : parent2);
  copyId(second, isInOrder ? parent2 : parent1);
  const digest = sha1(first, end - first);
  copyId(first, borrowed);
  copyId(second, borrowed + ID_SIZE);
  return digest;
}

/**
 * `entries` start at the revision `lowest`, and `data` has the chunks of `count` revisions from `first` on. Fills
 * `bounds` with where each text starts and ends after `free`, or with -1. Gives the end of what it wrote.
 */
export function readWholeTexts(
  entries: usize,
  lowest: i32,
  first: i32,
  count: i32,
  data: usize,
  dataLength: u32,
  bounds: usize,
  free: usize,
): usize {
  const firstOffset = offsetOf(entries + (first - lowest) * ENTRY_SIZE, first);
  let written = free;
  for (let index = 0; index < count; index++) {
    const rev = first + index;
    const entry = entries + (rev - lowest) * ENTRY_SIZE;
    const parent1 = parentId(entries, lowest, rev, 24);
    const parent2 = parentId(entries, lowest, rev, 28);
    const isPlain = load<u16>(entry, 6) === 0 && (bigEndianAt(entry + 16) as i32) === rev;
    setNumber(bounds, 2 * index, -1);
    if (!isPlain || parent1 === 0 || parent2 === 0) continue;
    const offset = offsetOf(entry, rev) - firstOffset;
    const storedLength = bigEndianAt(entry + 8);
    need(offset <= dataLength && storedLength <= dataLength - offset);
    const start = written;
    const end = decodeChunk(data + offset, data + offset + storedLength, start);
    needRoom(end, SLACK);
    if (!areEqual(hashAfterParents(parent1, parent2, start, end), entry + ID_AT, ID_SIZE)) continue;
    setNumber(bounds, 2 * index, (start - free) as i32);
    setNumber(bounds, 2 * index + 1, (end - free) as i32);
    written = end;
  }
  return written;
}
