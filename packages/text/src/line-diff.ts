// Which lines two texts share. Merges, and so changeset hashes, depend on the answer, so where several
// answers are equally good this gives the one that Mercurial gives.
import type { Accelerator } from "@amalgam/accelerator/accelerator";
import { classifyLines } from "./line-classes.ts";
import { asLines, Lines } from "./lines.ts";

/** A range of lines in each of two texts. Ends are exclusive. */
export interface Block {
  leftStart: number;
  leftEnd: number;
  rightStart: number;
  rightEnd: number;
}

type Numbers = ArrayLike<number>;

/** Only this many lines at the end of a range are searched at a time, which bounds the worst case. */
const SEARCH_WINDOW = 30_000;

/** Lines that occur more often than this never start a match, though they can be part of one. */
function popularityLimit(lineCount: number): number {
  return Math.floor(lineCount >= 31_000 ? lineCount / 1000 : 1_000_000 / (lineCount + 1));
}

/** Finds matching blocks in lists of line numbers. accelerator/assembly/line-diff.ts is its twin. */
class LineMatcher {
  /** By line number: its last occurrence on the right plus one, and how often it occurs. */
  private readonly lastOccurrence: Int32Array;
  private readonly occurrences: Int32Array;
  /** For each right line, the nearest equal line above it, or -1. */
  private readonly previousOccurrence: Int32Array;
  /** For each right line, the left line that it was last paired with and the run that ended there. */
  private readonly pairedWith: Int32Array;
  private readonly runLength: Int32Array;
  private readonly popularity: number;

  /** Lines are equal when their numbers are. No number is above the count of right lines. */
  constructor(
    private readonly left: Numbers,
    private readonly right: Numbers,
  ) {
    this.popularity = popularityLimit(right.length);
    [this.lastOccurrence, this.occurrences, this.previousOccurrence, this.pairedWith, this.runLength] =
      numberTables(5, right.length + 1);
    for (let line = 0; line < right.length; line++) {
      const number = right[line];
      this.previousOccurrence[line] = this.lastOccurrence[number] - 1;
      this.lastOccurrence[number] = line + 1;
      this.occurrences[number]++;
    }
  }

  match(): Block[] {
    const { left, right } = this;
    const blocks: Block[] = [];
    const ranges: Block[] = [{ leftStart: 0, leftEnd: left.length, rightStart: 0, rightEnd: right.length }];
    for (let range = ranges.pop(); range; range = ranges.pop()) {
      const { leftStart, leftEnd, rightStart, rightEnd } = range;
      if (leftStart === leftEnd || rightStart === rightEnd) continue;
      const run = this.longestRun(range);
      if (run.leftStart === run.leftEnd) continue;
      blocks.push(run);
      ranges.push(
        { leftStart: run.leftEnd, leftEnd, rightStart: run.rightEnd, rightEnd },
        { leftStart, leftEnd: run.leftStart, rightStart, rightEnd: run.rightStart },
      );
    }
    blocks.sort((first, second) => first.leftStart - second.leftStart);
    blocks.push({
      leftStart: left.length,
      leftEnd: left.length,
      rightStart: right.length,
      rightEnd: right.length,
    });
    this.slideChangesDown(blocks);
    return blocks;
  }

  /** The longest run of equal lines inside the range; of several, one near the middle. It may be empty. */
  private longestRun({ leftStart, leftEnd, rightStart, rightEnd }: Block): Block {
    const { left: numbers, lastOccurrence, previousOccurrence, occurrences, popularity } = this;
    const searchStart = Math.max(leftStart, leftEnd - SEARCH_WINDOW);
    const leftMiddle = (searchStart + leftEnd - 1) >> 1;
    const rightMiddle = (rightStart + rightEnd - 1) >> 1;
    let bestLeft = leftStart - 1;
    let bestRight = rightStart - 1;
    let bestLength = 0;
    for (let left = searchStart; left < leftEnd; left++) {
      const number = numbers[left];
      if (occurrences[number] > popularity) continue;
      for (let right = lastOccurrence[number] - 1; right >= rightStart; right = previousOccurrence[right]) {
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
    while (run.leftEnd < leftEnd && run.rightEnd < rightEnd && this.continuesEqually(run)) growEnd(run);
    return run;
  }

  /** The length of the run that ends with this pair of equal lines, looking back at most `reach` lines. */
  private measureRun(leftLine: number, rightLine: number, reach: number): number {
    const { pairedWith, runLength, left, right } = this;
    let length = 1;
    for (; length <= reach; length++) {
      if (pairedWith[rightLine - length] === leftLine - length) {
        length += runLength[rightLine - length];
        break;
      }
      if (left[leftLine - length] !== right[rightLine - length]) break;
    }
    pairedWith[rightLine] = leftLine;
    runLength[rightLine] = length;
    return length;
  }

  private continuesEqually(block: Block): boolean {
    return this.left[block.leftEnd] === this.right[block.rightEnd];
  }

  /** Moves each pure insertion or deletion as far down as equal lines allow. */
  private slideChangesDown(blocks: readonly Block[]): void {
    for (let index = 1; index < blocks.length; index++) {
      const above = blocks[index - 1];
      const below = blocks[index];
      if (above.leftEnd !== below.leftStart && above.rightEnd !== below.rightStart) continue;
      while (below.leftStart < below.leftEnd && this.continuesEqually(above)) {
        growEnd(above);
        below.leftStart++;
        below.rightStart++;
      }
    }
  }
}

function growEnd(block: Block): void {
  block.leftEnd++;
  block.rightEnd++;
}

/** Zeroed tables from one allocation. */
function numberTables(count: number, length: number): Int32Array[] {
  const space = new ArrayBuffer(4 * count * length);
  return Array.from({ length: count }, (_, index) => new Int32Array(space, 4 * index * length, length));
}

/**
 * The runs of lines that both texts have, in order. The last block is an empty one at the end of both
 * texts. Others can be empty too.
 */
export function matchingBlocks(left: Buffer | Lines, right: Buffer | Lines): Block[] {
  const classes = classifyLines(asLines(left), asLines(right));
  return new LineMatcher(classes.left, classes.right).match();
}

export interface Comparison {
  readonly left: Lines;
  readonly right: Lines;
  /** As `matchingBlocks` gives them. */
  readonly matching: readonly Block[];
}

/** The lines of two texts and their matching blocks, which are the same with an accelerator as without. */
export function compareTexts(leftText: Buffer, rightText: Buffer, accelerator?: Accelerator): Comparison {
  const found = accelerator?.compareTexts(leftText, rightText);
  const left = new Lines(leftText, found?.leftStarts);
  const right = new Lines(rightText, found?.rightStarts);
  if (!found) return { left, right, matching: matchingBlocks(left, right) };
  const matching: Block[] = [];
  for (let at = 0, { blocks } = found; at < blocks.length; at += 4) {
    matching.push({
      leftStart: blocks[at],
      leftEnd: blocks[at + 1],
      rightStart: blocks[at + 2],
      rightEnd: blocks[at + 3],
    });
  }
  return { left, right, matching };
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
