// Which lines two texts share. Merges, and so changeset hashes, depend on the answer, so where several
// answers are equally good this gives the one that Mercurial gives.
import { classifyLines, type LineClasses } from "./line-classes.ts";
import { asLines, type Lines } from "./lines.ts";

/** A range of lines in each of two texts. Ends are exclusive. */
export interface Block {
  leftStart: number;
  leftEnd: number;
  rightStart: number;
  rightEnd: number;
}

/** Only this many lines at the end of a range are searched at a time, which bounds the worst case. */
const SEARCH_WINDOW = 30_000;

/** Lines that occur more often than this never start a match, though they can be part of one. */
function popularityLimit(lineCount: number): number {
  return Math.floor(lineCount >= 31_000 ? lineCount / 1000 : 1_000_000 / (lineCount + 1));
}

class RunFinder {
  /** For each left line, its last occurrence on the right; -1 if it has none, or too many. */
  private readonly lastOccurrence: Int32Array;
  /** For each right line, the nearest equal line above it, or -1. */
  private readonly previousOccurrence: Int32Array;
  /** For each right line, the left line that it was last paired with and the run that ended there. */
  private readonly pairedWith: Int32Array;
  private readonly runLength: Int32Array;

  constructor(private readonly classes: LineClasses) {
    const { left, right } = classes;
    const count = right.length;
    const space = new Int32Array(5 * count + left.length);
    const part = (index: number) => space.subarray(index * count, (index + 1) * count);
    this.previousOccurrence = part(0);
    this.pairedWith = part(1);
    this.runLength = part(2);
    this.lastOccurrence = space.subarray(5 * count);
    const last = part(3).fill(-1);
    const occurrences = part(4);
    for (let line = 0; line < count; line++) {
      this.previousOccurrence[line] = last[right[line]];
      last[right[line]] = line;
      occurrences[right[line]]++;
    }
    const limit = popularityLimit(count);
    for (let line = 0; line < left.length; line++) {
      this.lastOccurrence[line] = left[line] >= 0 && occurrences[left[line]] <= limit ? last[left[line]] : -1;
    }
  }

  /** The longest run of equal lines inside the range; of several, one near the middle. It may be empty. */
  longestRun({ leftStart, leftEnd, rightStart, rightEnd }: Block): Block {
    const { lastOccurrence, previousOccurrence } = this;
    const searchStart = Math.max(leftStart, leftEnd - SEARCH_WINDOW);
    const leftMiddle = (searchStart + leftEnd - 1) >> 1;
    const rightMiddle = (rightStart + rightEnd - 1) >> 1;
    let bestLeft = leftStart - 1;
    let bestRight = rightStart - 1;
    let bestLength = 0;
    for (let left = searchStart; left < leftEnd; left++) {
      for (let right = lastOccurrence[left]; right >= rightStart; right = previousOccurrence[right]) {
        if (right >= rightEnd) continue;
        const length = this.measureRun(left, right, Math.min(left - searchStart, right - rightStart));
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
    const run = {
      leftStart: bestLeft + 1 - bestLength,
      leftEnd: bestLeft + 1,
      rightStart: bestRight + 1 - bestLength,
      rightEnd: bestRight + 1,
    };
    // Popular lines that follow were passed over.
    while (run.leftEnd < leftEnd && run.rightEnd < rightEnd && continuesEqually(run, this.classes))
      growEnd(run);
    return run;
  }

  /** The length of the run that ends with this pair of equal lines, looking back at most `reach` lines. */
  private measureRun(leftLine: number, rightLine: number, reach: number): number {
    const { pairedWith, runLength, classes } = this;
    let length = 1;
    for (; length <= reach; length++) {
      if (pairedWith[rightLine - length] === leftLine - length) {
        length += runLength[rightLine - length];
        break;
      }
      if (classes.left[leftLine - length] !== classes.right[rightLine - length]) break;
    }
    pairedWith[rightLine] = leftLine;
    runLength[rightLine] = length;
    return length;
  }
}

function continuesEqually(block: Block, { left, right }: LineClasses): boolean {
  return left[block.leftEnd] === right[block.rightEnd];
}

function growEnd(block: Block): void {
  block.leftEnd++;
  block.rightEnd++;
}

/** Moves each pure insertion or deletion as far down as equal lines allow. */
function slideChangesDown(blocks: Block[], classes: LineClasses): void {
  for (let index = 1; index < blocks.length; index++) {
    const above = blocks[index - 1];
    const below = blocks[index];
    if (above.leftEnd !== below.leftStart && above.rightEnd !== below.rightStart) continue;
    while (below.leftStart < below.leftEnd && continuesEqually(above, classes)) {
      growEnd(above);
      below.leftStart++;
      below.rightStart++;
    }
  }
}

/**
 * The runs of lines that both texts have, in order. The last block is an empty one at the end of both
 * texts. Others can be empty too.
 */
export function matchingBlocks(left: Buffer | Lines, right: Buffer | Lines): Block[] {
  const classes = classifyLines(asLines(left), asLines(right));
  const finder = new RunFinder(classes);
  const leftCount = classes.left.length;
  const rightCount = classes.right.length;
  const blocks: Block[] = [];
  const ranges: Block[] = [{ leftStart: 0, leftEnd: leftCount, rightStart: 0, rightEnd: rightCount }];
  for (let range = ranges.pop(); range; range = ranges.pop()) {
    const { leftStart, leftEnd, rightStart, rightEnd } = range;
    if (leftStart === leftEnd || rightStart === rightEnd) continue;
    const run = finder.longestRun(range);
    if (run.leftStart === run.leftEnd) continue;
    blocks.push(run);
    ranges.push(
      { leftStart: run.leftEnd, leftEnd, rightStart: run.rightEnd, rightEnd },
      { leftStart, leftEnd: run.leftStart, rightStart, rightEnd: run.rightStart },
    );
  }
  blocks.sort((first, second) => first.leftStart - second.leftStart);
  blocks.push({ leftStart: leftCount, leftEnd: leftCount, rightStart: rightCount, rightEnd: rightCount });
  slideChangesDown(blocks, classes);
  return blocks;
}

/** The ranges between matching blocks: where the texts differ. */
export function changedBlocks(matching: readonly Block[]): Block[] {
  const changes: Block[] = [];
  let leftStart = 0;
  let rightStart = 0;
  for (const block of matching) {
    if (block.leftStart > leftStart || block.rightStart > rightStart) {
      changes.push({ leftStart, leftEnd: block.leftStart, rightStart, rightEnd: block.rightStart });
    }
    leftStart = block.leftEnd;
    rightStart = block.rightEnd;
  }
  return changes;
}
