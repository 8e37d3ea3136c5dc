// A zstd frame without a dictionary or a checksum, as revlogs hold them (RFC 8878, section 3.1.1). Most are a few
// hundred bytes, on which libzstd spends its time building tables that are made for far longer inputs.

import { bitsAt, streamTop } from "../bytes/bits";
import { copyLoosely, need, needRoom, numberAt, repeatEarlier } from "../bytes/memory";
import {
  forgetTables,
  LITERAL_LENGTH,
  literalLengthBases,
  literalLengthBits,
  MATCH_LENGTH,
  matchLengthBases,
  matchLengthBits,
  OFFSET,
  readTables,
  tableOf,
} from "./codes";
import { accuracyOf, baselineOf, bitCountOf, stateEntry, symbolOf } from "./fse";
import { forgetCode } from "./huffman";
import { literalsEnd, literalsStart, readLiterals } from "./literals";

const MAGIC: u32 = 0xfd2fb528;
const RAW_BLOCK = 0;
const REPEATED_BLOCK = 1;
const COMPRESSED_BLOCK = 2;
const LARGEST_BLOCK: usize = 128 << 10;

/** The last three offsets, which a sequence can name instead of spelling one out. */
let latestOffset: u32 = 0;
let secondOffset: u32 = 0;
let thirdOffset: u32 = 0;
/** The bit position in the stream of sequences. */
let position = 0;

function readBits(count: i32): u32 {
  position -= count;
  return bitsAt(position, count);
}

function firstState(table: usize): u32 {
  return stateEntry(table, readBits(accuracyOf(table)));
}

function nextState(table: usize, entry: u32): u32 {
  return stateEntry(table, baselineOf(entry) + readBits(bitCountOf(entry)));
}

function resolveOffset(value: u32, hasLiterals: bool): u32 {
  const choice = hasLiterals ? value : value + 1;
  if (choice === 1) return latestOffset;
  let offset = value - 3;
  if (value <= 3) offset = choice === 2 ? secondOffset : choice === 3 ? thirdOffset : latestOffset - 1;
  if (choice !== 2) thirdOffset = secondOffset;
  secondOffset = latestOffset;
  latestOffset = offset;
  return offset;
}

function copyLastLiterals(literals: usize, target: usize): usize {
  copyLoosely(target, literals, literalsEnd - literals);
  return target + literalsEnd - literals;
}

function runSequences(count: i32, start: usize, end: usize, frameStart: usize, blockStart: usize): usize {
  position = streamTop(start, end);
  let literalState = firstState(tableOf(LITERAL_LENGTH));
  let offsetState = firstState(tableOf(OFFSET));
  let matchState = firstState(tableOf(MATCH_LENGTH));
  let literals = literalsStart;
  let target = blockStart;
  for (let left = count; left > 0; left--) {
    const offsetCode = symbolOf(offsetState);
    const matchCode = symbolOf(matchState);
    const literalCode = symbolOf(literalState);
    const offsetValue = ((1 as u32) << offsetCode) + readBits(offsetCode);
    const matchLength = (numberAt(matchLengthBases, matchCode) +
      readBits(numberAt(matchLengthBits, matchCode))) as usize;
    const literalLength = (numberAt(literalLengthBases, literalCode) +
      readBits(numberAt(literalLengthBits, literalCode))) as usize;
    const offset = resolveOffset(offsetValue, literalLength > 0) as usize;
    const matchStart = target + literalLength;
    need(literals + literalLength <= literalsEnd && matchStart + matchLength <= blockStart + LARGEST_BLOCK);
    need(offset > 0 && offset <= matchStart - frameStart);
    copyLoosely(target, literals, literalLength);
    repeatEarlier(matchStart, offset, matchLength);
    literals += literalLength;
    target = matchStart + matchLength;
    if (left === 1) break;
    literalState = nextState(tableOf(LITERAL_LENGTH), literalState);
    matchState = nextState(tableOf(MATCH_LENGTH), matchState);
    offsetState = nextState(tableOf(OFFSET), offsetState);
  }
  need(position === ((start << 3) as i32));
  return copyLastLiterals(literals, target);
}

function decodeBlock(source: usize, end: usize, frameStart: usize, target: usize): usize {
  let at = readLiterals(source);
  let count = load<u8>(at++) as i32;
  if (count === 255) {
    count = (load<u16>(at) as i32) + 0x7f00;
    at += 2;
  } else if (count >= 128) count = ((count - 128) << 8) + (load<u8>(at++) as i32);
  if (count > 0) return runSequences(count, readTables(at), end, frameStart, target);
  need(at === end);
  return copyLastLiterals(literalsStart, target);
}

/** Gives the end of what it wrote. */
export function decodeFrame(source: usize, end: usize, target: usize): usize {
  const descriptor = load<u8>(source, 4) as i32;
  const sizeFlag = descriptor >> 6;
  const isSingleSegment = (descriptor >> 5) & 1;
  need(load<u32>(source) === MAGIC && (descriptor & 0x1f) === 0 && sizeFlag < 3);
  const sizeAt = source + 6 - isSingleSegment;
  const sizeLength = sizeFlag === 0 ? isSingleSegment : 1 << sizeFlag;
  const declaredSize = bitsAt((sizeAt << 3) as i32, 8 * sizeLength) + (sizeFlag === 1 ? 256 : 0);
  latestOffset = 1;
  secondOffset = 4;
  thirdOffset = 8;
  forgetCode();
  forgetTables();
  let at = sizeAt + sizeLength;
  let written = target;
  for (let isLast = false; !isLast; ) {
    const header = load<u32>(at) & 0xffffff;
    const kind = ((header >> 1) & 3) as i32;
    const size = (header >> 3) as usize;
    const start = at + 3;
    isLast = (header & 1) !== 0;
    at = start + (kind === REPEATED_BLOCK ? 1 : size);
    need(at <= end && size <= LARGEST_BLOCK && kind <= COMPRESSED_BLOCK);
    needRoom(written, 2 * LARGEST_BLOCK);
    if (kind === RAW_BLOCK) copyLoosely(written, start, size);
    if (kind === REPEATED_BLOCK) memory.fill(written, load<u8>(start), size);
    written = kind === COMPRESSED_BLOCK ? decodeBlock(start, at, target, written) : written + size;
  }
  need(at === end && (sizeLength === 0 || written - target === (declaredSize as usize)));
  return written;
}
