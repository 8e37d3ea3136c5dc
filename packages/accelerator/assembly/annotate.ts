// Follows the lines of a file through a run of versions, each of which is stored as a delta from the one before.

import { aligned, need, needRoom, numberAt, SLACK, setNumber } from "./bytes/memory";
import { applyDeltas, decodeChunks } from "./chains";
import {
  BLOCK_SIZE,
  blocksEnd,
  blocksStart,
  LEFT_START,
  matchLines,
  RIGHT_END,
  RIGHT_START,
} from "./line-diff";
import { findLines } from "./lines";

/** An origin is two numbers: the version that made the line, and the line's index there. */
const ORIGIN_SIZE = 8;
/** A text that starts with these two bytes has metadata, and is not the file's contents. */
const METADATA_MARK = 0x0a01;

function creditLines(origins: usize, from: i32, to: i32, version: i32): void {
  for (let line = from; line < to; line++) {
    setNumber(origins, 2 * line, version);
    setNumber(origins, 2 * line + 1, line);
  }
}

function inheritOrigins(earlier: usize, origins: usize, version: i32): void {
  let done = 0;
  for (let block = blocksStart; block < blocksEnd; block += BLOCK_SIZE) {
    const start = numberAt(block, RIGHT_START);
    creditLines(origins, done, start, version);
    done = numberAt(block, RIGHT_END);
    const source = earlier + ORIGIN_SIZE * numberAt(block, LEFT_START);
    memory.copy(origins + ORIGIN_SIZE * start, source, ORIGIN_SIZE * (done - start));
  }
}

/**
 * The first of the chunks is the decoded text of version 0, and no text is longer than `mostLength`. Gives the
 * address of the last version's count of lines, which their origins follow.
 */
export function traceLines(chunks: usize, count: i32, mostLength: i32, free: usize): usize {
  // Two records take turns: a text, the starts of its lines, their count and their origins. Untouched room is free.
  const startsAt = aligned(SLACK + mostLength);
  const countAt = startsAt + aligned(4 * (mostLength + 2));
  const recordSize = countAt + aligned(4 + ORIGIN_SIZE * mostLength);
  let earlier = decodeChunks(chunks + 8, count - 1, free);
  let later = earlier + recordSize;
  const scratch = later + recordSize;
  needRoom(earlier, 2 * recordSize);
  let length = numberAt(chunks, 1) - numberAt(chunks, 0);
  need(length <= mostLength);
  memory.copy(earlier, numberAt(chunks, 0), length);
  let lineCount = findLines(earlier, length, earlier + startsAt);
  creditLines(earlier + countAt + 4, 0, lineCount, 0);
  for (let version = 1; version < count; version++) {
    length = applyDeltas(earlier, length, chunks + 8 * version, 1, scratch, mostLength);
    need(length < 2 || load<u16>(scratch) !== METADATA_MARK);
    memory.copy(later, scratch, length);
    const earlierCount = lineCount;
    lineCount = findLines(later, length, later + startsAt);
    matchLines(earlier, earlier + startsAt, earlierCount, later, later + startsAt, lineCount, scratch);
    inheritOrigins(earlier + countAt + 4, later + countAt + 4, version);
    const done = earlier;
    earlier = later;
    later = done;
  }
  store<i32>(earlier + countAt, lineCount);
  return earlier + countAt;
}
