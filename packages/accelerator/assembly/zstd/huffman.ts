// The prefix code of literals (RFC 8878, section 4.2).

import { bitsAt, highestBit, streamTop } from "../bytes/bits";
import { need, numberAt, setNumber } from "../bytes/memory";
import { accuracyOf, baselineOf, bitCountOf, readTable, stateEntry, symbolOf, TABLE_SIZE } from "./fse";

const LONGEST_CODE = 11;

/** For each value of the next `codeWidth` bits: the length of the code that they start with, and its symbol. */
const codes = memory.data(2 << LONGEST_CODE, 16);
let codeWidth = 0;

const weights = memory.data(256 + 16, 16);
const weightTable = memory.data(TABLE_SIZE, 16);
const startsByWeight = memory.data(4 * 16, 16);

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

/** The last symbol's weight is whatever brings the total to a power of two. */
function buildCode(listed: i32): void {
  for (let weight = 0; weight < 16; weight++) setNumber(startsByWeight, weight, 0);
  let total = 0;
  for (let symbol = 0; symbol < listed; symbol++) {
    const weight = load<u8>(weights + symbol) as i32;
    if (weight === 0) continue;
    total += 1 << (weight - 1);
    setNumber(startsByWeight, weight, numberAt(startsByWeight, weight) + 1);
  }
  const width = highestBit(total) + 1;
  const rest = (1 << width) - total;
  need(total > 0 && width <= LONGEST_CODE && popcnt(rest) === 1);
  const lastWeight = highestBit(rest) + 1;
  store<u8>(weights + listed, lastWeight);
  setNumber(startsByWeight, lastWeight, numberAt(startsByWeight, lastWeight) + 1);
  for (let weight = 1, start = 0; weight <= width; weight++) {
    const count = numberAt(startsByWeight, weight);
    setNumber(startsByWeight, weight, start);
    start += count << (weight - 1);
  }
  for (let symbol = 0; symbol <= listed; symbol++) {
    const weight = load<u8>(weights + symbol) as i32;
    if (weight === 0) continue;
    const start = numberAt(startsByWeight, weight);
    const end = start + (1 << (weight - 1));
    const entry = (width + 1 - weight) | (symbol << 8);
    setNumber(startsByWeight, weight, end);
    for (let value = start; value < end; value++) store<u16>(codes + 2 * value, entry);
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

export function decodeStream(start: usize, end: usize, target: usize, length: usize): void {
  need(codeWidth > 0);
  const shift = (64 - codeWidth) as u64;
  const symbolsPerLoad = (56 / codeWidth) as usize;
  const targetEnd = target + length;
  let position = streamTop(start, end);
  for (let at = target; at < targetEnd; ) {
    // Bits from below the stream's start only ever follow a whole code, so they decide nothing.
    let window = load<u64>(((position >>> 3) - 7) as usize) << (8 - (position & 7));
    for (const stop = min(targetEnd, at + symbolsPerLoad); at < stop; at++) {
      const entry = load<u16>(codes + (((window >> shift) as usize) << 1)) as i32;
      store<u8>(at, entry >> 8);
      window <<= entry;
      position -= entry & 0xff;
    }
  }
  need(position === ((start << 3) as i32));
}
