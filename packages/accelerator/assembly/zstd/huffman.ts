// The prefix code of literals (RFC 8878, section 4.2).

import { bitsAt, highestBit, streamTop } from "../bytes/bits";
import { need } from "../bytes/memory";
import { accuracyOf, baselineOf, bitCountOf, readTable, stateEntry, symbolOf, TABLE_SIZE } from "./fse";

const LONGEST_CODE = 11;

/** For each value of the next `codeWidth` bits: the length of the code that they start with, and its symbol. */
const codes = memory.data((2 << LONGEST_CODE) + 16, 16);
let codeWidth = 0;

const weights = memory.data(256 + 64, 16);
const weightTable = memory.data(TABLE_SIZE, 16);

export function forgetCode(): void {
  codeWidth = 0;
}

/** Two states take turns until the stream runs out. Gives how many weights there are. */
function readCompressedWeights(source: usize, end: usize): i32 {
  const start = readTable(weightTable, source, LONGEST_CODE, 6);
  const accuracy = accuracyOf(weightTable);
  const bottom = (start << 3) as i32;
  let position = streamTop(start, end) - 2 * accuracy;
  need(position >= bottom);
  let current = stateEntry(weightTable, bitsAt(position + accuracy, accuracy));
  let waiting = stateEntry(weightTable, bitsAt(position, accuracy));
  let count = 0;
  while (position >= bottom) {
    need(count < 254);
    store<u8>(weights + count++, symbolOf(current));
    const bitCount = bitCountOf(current);
    position -= bitCount;
    const next = stateEntry(weightTable, baselineOf(current) + bitsAt(position, bitCount));
    current = waiting;
    waiting = next;
  }
  store<u8>(weights + count, symbolOf(current));
  return count + 1;
}

/** Of the 64 symbols from `first` on, a bit for each that has this weight. */
function symbolsOfWeight(first: i32, weight: i32): u64 {
  const wanted = i8x16.splat(weight as i8);
  let found: u64 = 0;
  for (let at = 0; at < 64; at += 16)
    found |= (i8x16.bitmask(i8x16.eq(v128.load(weights + first + at), wanted)) as u64) << at;
  return found;
}

/** The last symbol's weight is whatever brings the total to a power of two. */
function buildCode(listed: i32): void {
  let total = 0;
  for (let symbol = 0; symbol < listed; symbol++) total += (1 << (load<u8>(weights + symbol) as i32)) >> 1;
  const width = highestBit(total) + 1;
  const rest = (1 << width) - total;
  need(total > 0 && width <= LONGEST_CODE && popcnt(rest) === 1);
  store<u8>(weights + listed, highestBit(rest) + 1);
  for (let at = 1; at < 64; at += 16) v128.store(weights + listed + at, i8x16.splat(0));
  // The table is filled from its start, so each store may overrun.
  let start = codes;
  for (let weight = 1; weight <= width; weight++) {
    const size = 1 << weight;
    for (let first = 0; first <= listed; first += 64) {
      for (let found = symbolsOfWeight(first, weight); found !== 0; found &= found - 1) {
        const entries = i16x8.splat(((width + 1 - weight) | ((first + (ctz(found) as i32)) << 8)) as i16);
        for (let at = 0; at < size; at += 16) v128.store(start + at, entries);
        start += size;
      }
    }
  }
  codeWidth = width;
}

/** Reads the description of a code, and gives the address after it. */
export function readCode(source: usize): usize {
  const header = load<u8>(source) as i32;
  if (header < 128) {
    buildCode(readCompressedWeights(source + 1, source + 1 + header));
    return source + 1 + header;
  }
  const count = header - 127;
  for (let index = 0; index < count; index++) {
    const pair = load<u8>(source + 1 + (index >> 1));
    store<u8>(weights + index, index & 1 ? pair & 15 : pair >> 4);
  }
  buildCode(count);
  return source + 1 + ((count + 1) >> 1);
}

/** The next 56 bits or more. Those from below the stream's start only ever follow a whole code, and decide nothing. */
function windowAt(position: i32): u64 {
  return load<u64>(((position >>> 3) - 7) as usize) << (8 - (position & 7));
}

/** Writes the symbol that a window starts with. The result's low byte is the length of its code. */
function decodeSymbol(window: u64, shift: u64, target: usize): i32 {
  const entry = load<u16>(codes + (((window >> shift) as usize) << 1)) as i32;
  store<u8>(target, entry >> 8);
  return entry;
}

/** Decodes the rest of the stream that begins at `start`, from a position in it. */
function finishStream(start: usize, from: i32, target: usize, targetEnd: usize): void {
  const shift = (64 - codeWidth) as u64;
  const symbolsPerLoad = (56 / codeWidth) as usize;
  let position = from;
  for (let at = target; at < targetEnd; ) {
    let window = windowAt(position);
    for (const stop = min(targetEnd, at + symbolsPerLoad); at < stop; at++) {
      const entry = decodeSymbol(window, shift, at);
      window <<= entry;
      position -= entry & 0xff;
    }
  }
  need(position === ((start << 3) as i32));
}

export function decodeStream(start: usize, end: usize, target: usize, length: usize): void {
  need(codeWidth > 0);
  finishStream(start, streamTop(start, end), target, target + length);
}

/** Each symbol waits for the one before it, so the streams take turns. They follow a table of three lengths. */
export function decodeFourStreams(source: usize, end: usize, target: usize, length: usize): void {
  const quarter = (length + 3) >> 2;
  need(codeWidth > 0 && quarter * 3 <= length);
  const start1 = source + 6;
  const start2 = start1 + (load<u16>(source) as usize);
  const start3 = start2 + (load<u16>(source, 2) as usize);
  const start4 = start3 + (load<u16>(source, 4) as usize);
  let position1 = streamTop(start1, start2);
  let position2 = streamTop(start2, start3);
  let position3 = streamTop(start3, start4);
  let position4 = streamTop(start4, end);
  const shift = (64 - codeWidth) as u64;
  const symbolsPerLoad = (56 / codeWidth) as usize;
  let at = target;
  while (at + 3 * quarter + symbolsPerLoad <= target + length) {
    // A marker in the lowest bit counts how far each window has moved.
    let window1 = windowAt(position1) | 1;
    let window2 = windowAt(position2) | 1;
    let window3 = windowAt(position3) | 1;
    let window4 = windowAt(position4) | 1;
    for (const stop = at + symbolsPerLoad; at < stop; at++) {
      window1 <<= decodeSymbol(window1, shift, at);
      window2 <<= decodeSymbol(window2, shift, at + quarter);
      window3 <<= decodeSymbol(window3, shift, at + 2 * quarter);
      window4 <<= decodeSymbol(window4, shift, at + 3 * quarter);
    }
    position1 -= ctz(window1) as i32;
    position2 -= ctz(window2) as i32;
    position3 -= ctz(window3) as i32;
    position4 -= ctz(window4) as i32;
  }
  finishStream(start1, position1, at, target + quarter);
  finishStream(start2, position2, at + quarter, target + 2 * quarter);
  finishStream(start3, position3, at + 2 * quarter, target + 3 * quarter);
  finishStream(start4, position4, at + 3 * quarter, target + length);
}
