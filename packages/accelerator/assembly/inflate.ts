// A zlib stream (RFC 1950 and 1951). Setting up one of node:zlib takes several times as long as a short chunk does.

import { bitsAt } from "./bytes/bits";
import { bigEndianAt, copyLoosely, need, needRoom, numberAt, repeatEarlier, setNumber } from "./bytes/memory";

const STORED_BLOCK = 0;
const FIXED_BLOCK = 1;
const DYNAMIC_BLOCK = 2;
const END_OF_BLOCK = 256;
const LONGEST_CODE = 15;
const LONGEST_MATCH: usize = 258;

/** A code has its width, and then for each value of that many bits a symbol and, in four bits, its length. */
const CODE_SIZE = 4 + (2 << LONGEST_CODE);
const literalCode = memory.data(CODE_SIZE, 16);
const distanceCode = memory.data(CODE_SIZE, 16);
const fixedLiteralCode = memory.data(4 + (2 << 9), 16);
const fixedDistanceCode = memory.data(4 + (2 << 5), 16);

const lengthOrder = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);
const lengths = memory.data(320, 16);
const nextCodes = memory.data(4 * (LONGEST_CODE + 1), 16);

/** In bits from the start of memory. */
let position = 0;

function readBits(count: i32): i32 {
  position += count;
  return bitsAt(position - count, count) as i32;
}

function readSymbol(code: usize): i32 {
  const entry = load<u16>(code + ((bitsAt(position, load<i32>(code)) as usize) << 1), 4) as i32;
  need(entry !== 0);
  position += entry & 15;
  return entry >> 4;
}

function reversed(value: i32, width: i32): i32 {
  let bits = ((value & 0x5555) << 1) | ((value >> 1) & 0x5555);
  bits = ((bits & 0x3333) << 2) | ((bits >> 2) & 0x3333);
  bits = ((bits & 0x0f0f) << 4) | ((bits >> 4) & 0x0f0f);
  return (((bits & 0xff) << 8) | (bits >> 8)) >> (16 - width);
}

/** @param source A byte for each symbol: the length of its code. */
function buildCode(code: usize, source: usize, symbolCount: i32): void {
  for (let length = 0; length <= LONGEST_CODE; length++) setNumber(nextCodes, length, 0);
  for (let symbol = 0; symbol < symbolCount; symbol++) {
    const length = load<u8>(source + symbol) as i32;
    if (length > 0) setNumber(nextCodes, length, numberAt(nextCodes, length) + 1);
  }
  let width = 0;
  for (let length = 1, next = 0; length <= LONGEST_CODE; length++) {
    const count = numberAt(nextCodes, length);
    need(next + count <= 1 << length);
    if (count > 0) width = length;
    setNumber(nextCodes, length, next);
    next = (next + count) << 1;
  }
  memory.fill(code + 4, 0, 2 << width);
  for (let symbol = 0; symbol < symbolCount; symbol++) {
    const length = load<u8>(source + symbol) as i32;
    if (length === 0) continue;
    const value = numberAt(nextCodes, length);
    setNumber(nextCodes, length, value + 1);
    for (let bits = reversed(value, length); bits < 1 << width; bits += 1 << length) {
      store<u16>(code + 2 * bits, (symbol << 4) | length, 4);
    }
  }
  store<i32>(code, width);
}

function buildFixedCodes(): void {
  if (load<i32>(fixedDistanceCode) !== 0) return;
  memory.fill(lengths, 8, 288);
  memory.fill(lengths + 144, 9, 112);
  memory.fill(lengths + 256, 7, 24);
  buildCode(fixedLiteralCode, lengths, 288);
  memory.fill(lengths, 5, 32);
  buildCode(fixedDistanceCode, lengths, 32);
}

function readCodes(): void {
  const literalCount = readBits(5) + 257;
  const total = literalCount + readBits(5) + 1;
  const listed = readBits(4) + 4;
  for (let index = 0; index < 19; index++) {
    store<u8>(lengths + (load<u8>(lengthOrder + index) as usize), index < listed ? readBits(3) : 0);
  }
  // The code of the lengths is needed only until the two others are known.
  buildCode(distanceCode, lengths, 19);
  for (let done = 0; done < total; ) {
    const symbol = readSymbol(distanceCode);
    let length = symbol < 16 ? symbol : 0;
    let repeats = 1;
    if (symbol === 16) length = load<u8>(lengths + done - 1) as i32;
    if (symbol >= 16) repeats = symbol === 18 ? readBits(7) + 11 : readBits(symbol - 14) + 3;
    need(done + repeats <= total && (symbol !== 16 || done > 0));
    for (; repeats > 0; repeats--) store<u8>(lengths + done++, length);
  }
  buildCode(literalCode, lengths, literalCount);
  buildCode(distanceCode, lengths + literalCount, total - literalCount);
}

/** Lengths and distances grow alike: each group of `1 << groupBits` symbols takes one more extra bit. */
function readQuantity(symbol: i32, groupBits: i32): usize {
  const extraBits = (symbol >> groupBits) - 1;
  if (extraBits <= 0) return symbol as usize;
  const leading = (1 << groupBits) | (symbol & ((1 << groupBits) - 1));
  return ((leading << extraBits) + readBits(extraBits)) as usize;
}

function decodeBlock(literals: usize, distances: usize, end: usize, start: usize, blockStart: usize): usize {
  let target = blockStart;
  for (let symbol = readSymbol(literals); symbol !== END_OF_BLOCK; symbol = readSymbol(literals)) {
    need(position <= ((end << 3) as i32));
    if (symbol < END_OF_BLOCK) {
      store<u8>(target++, symbol);
      continue;
    }
    const length = symbol === 285 ? LONGEST_MATCH : readQuantity(symbol - 257, 2) + 3;
    const distanceSymbol = readSymbol(distances);
    const distance = readQuantity(distanceSymbol, 1) + 1;
    need(symbol <= 285 && distanceSymbol < 30 && distance <= target - start);
    repeatEarlier(target, distance, length);
    target += length;
  }
  return target;
}

function copyStoredBlock(end: usize, target: usize): usize {
  const header = ((position + 7) >> 3) as usize;
  const length = load<u16>(header) as usize;
  need(length + (load<u16>(header, 2) as usize) === 0xffff && header + 4 + length <= end);
  copyLoosely(target, header + 4, length);
  position = ((header + 4 + length) << 3) as i32;
  return target + length;
}

function adler32(start: usize, end: usize): u32 {
  // The sums of this many bytes still fit in 32 bits.
  const RUN: usize = 5552;
  let low: u32 = 1;
  let high: u32 = 0;
  for (let at = start; at < end; ) {
    for (const stop = min(end, at + RUN); at < stop; at++) {
      low += load<u8>(at) as u32;
      high += low;
    }
    low %= 65521;
    high %= 65521;
  }
  return (high << 16) | low;
}

/** Gives the end of what it wrote. The output is last in the workspace, so one that is too long traps. */
export function inflate(source: usize, end: usize, target: usize): usize {
  const header = bigEndianAt(source) >> 16;
  need(header % 31 === 0 && (header & 0x20) === 0);
  position = ((source + 2) << 3) as i32;
  let written = target;
  for (let isLast = false; !isLast; ) {
    need(position <= ((end << 3) as i32));
    isLast = readBits(1) === 1;
    const kind = readBits(2);
    if (kind === STORED_BLOCK) written = copyStoredBlock(end, written);
    else if (kind === FIXED_BLOCK) {
      buildFixedCodes();
      written = decodeBlock(fixedLiteralCode, fixedDistanceCode, end, target, written);
    } else {
      need(kind === DYNAMIC_BLOCK);
      readCodes();
      written = decodeBlock(literalCode, distanceCode, end, target, written);
    }
  }
  const checksumAt = ((position + 7) >> 3) as usize;
  needRoom(written, 0);
  need(checksumAt + 4 === end && bigEndianAt(checksumAt) === adler32(target, written));
  return written;
}
