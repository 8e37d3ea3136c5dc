// Finds the lines of two texts and numbers them, as text/src/lines.ts and line-classes.ts do.
import { areEqual, numberAt, setNumber } from "./bytes/memory";

/** Fills `starts` with the offset of each line, and last the text's length. Gives how many lines there are. */
export function findLines(text: usize, length: i32, starts: usize): i32 {
  const lineFeeds = i8x16.splat(0x0a);
  let count = 0;
  setNumber(starts, 0, 0);
  for (let at = 0; at < length; at += 32) {
    const low = i8x16.bitmask(i8x16.eq(v128.load(text + at), lineFeeds));
    let found = low | (i8x16.bitmask(i8x16.eq(v128.load(text + at, 16), lineFeeds)) << 16);
    if (length - at < 32) found &= (1 << (length - at)) - 1;
    for (; found !== 0; found &= found - 1) setNumber(starts, ++count, at + ctz(found) + 1);
  }
  if (numberAt(starts, count) < length) setNumber(starts, ++count, length);
  return count;
}

function hashOf(start: usize, length: i32): i32 {
  const MULTIPLIER: u64 = ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15;
  let hash = length as u64;
  let at = 0;
  for (; at + 8 < length; at += 8) hash = (rotl<u64>(hash, 23) ^ load<u64>(start + at)) * MULTIPLIER;
  hash = (rotl<u64>(hash, 23) ^ (load<u64>(start + at) << (8 * (8 - (length - at))))) * MULTIPLIER;
  return (((hash ^ (hash >> 32)) * MULTIPLIER) >> 33) as i32;
}

/** The text whose distinct lines are in the hash table. A slot has a line's index plus one, or 0. */
let tableText: usize = 0;
let tableStarts: usize = 0;
let slots: usize = 0;
let slotMask = 0;

function isTableLine(index: i32, start: usize, length: i32): bool {
  const offset = numberAt(tableStarts, index);
  return numberAt(tableStarts, index + 1) - offset === length && areEqual(tableText + offset, start, length);
}

function slotOf(start: usize, length: i32): i32 {
  let slot = hashOf(start, length) & slotMask;
  while (numberAt(slots, slot) !== 0 && !isTableLine(numberAt(slots, slot) - 1, start, length)) {
    slot = (slot + 1) & slotMask;
  }
  return slot;
}

/** Gives each line the index of its first occurrence. The table is kept at `free`, for `numberOtherLines`. */
export function numberLines(text: usize, starts: usize, count: i32, numbers: usize, free: usize): void {
  tableText = text;
  tableStarts = starts;
  slots = free;
  slotMask = (4 << (32 - clz(count))) - 1;
  memory.fill(slots, 0, 4 * (slotMask + 1));
  for (let line = 0; line < count; line++) {
    const offset = numberAt(starts, line);
    const slot = slotOf(text + offset, numberAt(starts, line + 1) - offset);
    if (numberAt(slots, slot) === 0) setNumber(slots, slot, line + 1);
    setNumber(numbers, line, numberAt(slots, slot) - 1);
  }
}

/** Gives each line the number that it has in the table's text, or else that text's count of lines. */
export function numberOtherLines(
  text: usize,
  starts: usize,
  count: i32,
  numbers: usize,
  tableNumbers: usize,
  tableCount: i32,
): void {
  // Most lines follow the one that their predecessor matched, which saves hashing them.
  let expected = 0;
  for (let line = 0; line < count; line++) {
    const start = text + numberAt(starts, line);
    const length = numberAt(starts, line + 1) - numberAt(starts, line);
    if (expected < tableCount && isTableLine(expected, start, length)) {
      setNumber(numbers, line, numberAt(tableNumbers, expected++));
    } else {
      expected = numberAt(slots, slotOf(start, length));
      setNumber(numbers, line, expected > 0 ? expected - 1 : tableCount);
    }
  }
}
