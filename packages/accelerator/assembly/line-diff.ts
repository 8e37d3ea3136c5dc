// The twin of text/src/line-diff.ts, which explains the choices. The two must always give the same blocks.
// A block is four numbers: where it starts and ends on the left, and where it starts and ends on the right.

import { needRoom, numberAt, setNumber } from "./bytes/memory";
import { findLines, numberLines, numberOtherLines } from "./lines";

export const BLOCK_SIZE: usize = 16;
export const LEFT_START = 0;
export const LEFT_END = 1;
export const RIGHT_START = 2;
export const RIGHT_END = 3;

const SEARCH_WINDOW = 30000;

/** The blocks that `matchLines` found. */
export let blocksStart: usize = 0;
export let blocksEnd: usize = 0;

let leftNumbers: usize = 0;
let rightNumbers: usize = 0;
let lastOccurrence: usize = 0;
let occurrences: usize = 0;
let previousOccurrence: usize = 0;
let pairedWith: usize = 0;
let runLength: usize = 0;
let popularity = 0;

function setBlock(block: usize, leftStart: i32, leftEnd: i32, rightStart: i32, rightEnd: i32): void {
  setNumber(block, LEFT_START, leftStart);
  setNumber(block, LEFT_END, leftEnd);
  setNumber(block, RIGHT_START, rightStart);
  setNumber(block, RIGHT_END, rightEnd);
}

function addTo(block: usize, field: i32, amount: i32): void {
  setNumber(block, field, numberAt(block, field) + amount);
}

/** Takes in the next line of both texts, if those are equal. */
function growEnd(block: usize): bool {
  const left = numberAt(leftNumbers, numberAt(block, LEFT_END));
  if (left !== numberAt(rightNumbers, numberAt(block, RIGHT_END))) return false;
  addTo(block, LEFT_END, 1);
  addTo(block, RIGHT_END, 1);
  return true;
}

function countOccurrences(rightCount: i32): void {
  memory.fill(lastOccurrence, 0, previousOccurrence - lastOccurrence);
  popularity = rightCount >= 31000 ? rightCount / 1000 : 1000000 / (rightCount + 1);
  for (let line = 0; line < rightCount; line++) {
    const number = numberAt(rightNumbers, line);
    setNumber(previousOccurrence, line, numberAt(lastOccurrence, number) - 1);
    setNumber(lastOccurrence, number, line + 1);
    addTo(occurrences, number, 1);
  }
}

function measureRun(leftLine: i32, rightLine: i32, reach: i32): i32 {
  let length = 1;
  for (; length <= reach; length++) {
    if (numberAt(pairedWith, rightLine - length) === leftLine - length) {
      length += numberAt(runLength, rightLine - length);
      break;
    }
    if (numberAt(leftNumbers, leftLine - length) !== numberAt(rightNumbers, rightLine - length)) break;
  }
  setNumber(pairedWith, rightLine, leftLine);
  setNumber(runLength, rightLine, length);
  return length;
}

function findLongestRun(leftStart: i32, leftEnd: i32, rightStart: i32, rightEnd: i32, run: usize): void {
  const searchStart = max(leftStart, leftEnd - SEARCH_WINDOW);
  const leftMiddle = (searchStart + leftEnd - 1) >> 1;
  const rightMiddle = (rightStart + rightEnd - 1) >> 1;
  let bestLeft = leftStart - 1;
  let bestRight = rightStart - 1;
  let bestLength = 0;
  for (let left = searchStart; left < leftEnd; left++) {
    const number = numberAt(leftNumbers, left);
    if (numberAt(occurrences, number) > popularity) continue;
    let right = numberAt(lastOccurrence, number) - 1;
    for (; right >= rightStart; right = numberAt(previousOccurrence, right)) {
      if (right >= rightEnd) continue;
      const length = measureRun(left, right, min(left - searchStart, right - rightStart));
      if (length < bestLength) continue;
      const isBetter =
        length > bestLength ||
        (left === bestLeft
          ? bestRight > rightMiddle || left === searchStart
          : left <= leftMiddle && right > rightStart);
      if (isBetter) {
        bestLeft = left;
        bestRight = right;
        bestLength = length;
      }
    }
  }
  setBlock(run, bestLeft + 1 - bestLength, bestLeft + 1, bestRight + 1 - bestLength, bestRight + 1);
  while (numberAt(run, LEFT_END) < leftEnd && numberAt(run, RIGHT_END) < rightEnd) {
    if (!growEnd(run)) break;
  }
}

/** `waiting` is a stack of the runs that are found but not yet reached. The gap before its top is searched next. */
function findBlocks(leftCount: i32, rightCount: i32, waiting: usize): void {
  let leftDone = 0;
  let rightDone = 0;
  setBlock(waiting, leftCount, leftCount, rightCount, rightCount);
  for (let top = waiting; top >= waiting; ) {
    const leftEnd = numberAt(top, LEFT_START);
    const rightEnd = numberAt(top, RIGHT_START);
    if (leftDone < leftEnd && rightDone < rightEnd) {
      const run = top + BLOCK_SIZE;
      findLongestRun(leftDone, leftEnd, rightDone, rightEnd, run);
      if (numberAt(run, LEFT_START) < numberAt(run, LEFT_END)) {
        top = run;
        continue;
      }
    }
    v128.store(blocksEnd, v128.load(top));
    blocksEnd += BLOCK_SIZE;
    leftDone = numberAt(top, LEFT_END);
    rightDone = numberAt(top, RIGHT_END);
    top -= BLOCK_SIZE;
  }
}

function slideChangesDown(): void {
  for (let below = blocksStart + BLOCK_SIZE; below < blocksEnd; below += BLOCK_SIZE) {
    const above = below - BLOCK_SIZE;
    const touchesLeft = numberAt(above, LEFT_END) === numberAt(below, LEFT_START);
    if (!touchesLeft && numberAt(above, RIGHT_END) !== numberAt(below, RIGHT_START)) continue;
    while (numberAt(below, LEFT_START) < numberAt(below, LEFT_END) && growEnd(above)) {
      addTo(below, LEFT_START, 1);
      addTo(below, RIGHT_START, 1);
    }
  }
}

/** Compares two texts whose lines have been found. The blocks are written at `free`. */
export function matchLines(
  left: usize,
  leftStarts: usize,
  leftCount: i32,
  right: usize,
  rightStarts: usize,
  rightCount: i32,
  free: usize,
): void {
  const blocksRoom = BLOCK_SIZE * (min(leftCount, rightCount) + 2);
  const rightRoom = 4 * (rightCount + 1);
  blocksStart = free;
  blocksEnd = free;
  leftNumbers = free + blocksRoom;
  rightNumbers = leftNumbers + 4 * leftCount;
  lastOccurrence = rightNumbers + rightRoom;
  occurrences = lastOccurrence + rightRoom;
  pairedWith = occurrences + rightRoom;
  runLength = pairedWith + rightRoom;
  previousOccurrence = runLength + rightRoom;
  const waiting = previousOccurrence + rightRoom;
  needRoom(waiting, blocksRoom);
  numberLines(right, rightStarts, rightCount, rightNumbers, lastOccurrence);
  numberOtherLines(left, leftStarts, leftCount, leftNumbers, rightNumbers, rightCount);
  countOccurrences(rightCount);
  findBlocks(leftCount, rightCount, waiting);
  slideChangesDown();
}

/** Writes at `free` the two counts of lines, the starts of each text's lines, and the blocks. Gives their end. */
export function compareTexts(
  left: usize,
  leftLength: i32,
  right: usize,
  rightLength: i32,
  free: usize,
): usize {
  const leftStarts = free + 8;
  const leftCount = findLines(left, leftLength, leftStarts);
  const rightStarts = leftStarts + 4 * (leftCount + 1);
  const rightCount = findLines(right, rightLength, rightStarts);
  setNumber(free, 0, leftCount);
  setNumber(free, 1, rightCount);
  matchLines(left, leftStarts, leftCount, right, rightStarts, rightCount, rightStarts + 4 * (rightCount + 1));
  return blocksEnd;
}
