import type { Accelerator } from "@amalgam/accelerator/accelerator";
import { isAscii, toText } from "@amalgam/base/bytes";
import { LARGE_FILE } from "@amalgam/base/size-limits";
import { trimEnd } from "@amalgam/base/strings";
import type { Block, Comparison } from "../line-diff.ts";
import { Lines } from "../lines.ts";
import { compareIgnoringSpace, coveringBlocks, type WhitespaceOptions } from "../whitespace.ts";
import type { Hunk, HunkRanges } from "./hunk.ts";
import { LargeHunk, type MarkedLines, markedStrings } from "./large-hunk.ts";

export interface HunkOptions extends WhitespaceOptions {
  /** How many unchanged lines surround each change. */
  readonly context: number;
  readonly showFunction?: boolean;
}

/** Changes near enough to share a hunk, and the lines that ignored changes added above the first. */
interface ChangeGroup {
  readonly changes: Block[];
  readonly ignoredLines: number;
}

const HEADING_LENGTH = 40;

function groupChanges(comparison: Comparison, options: HunkOptions): ChangeGroup[] {
  const groups: ChangeGroup[] = [];
  let ignoredLines = 0;
  let lastEnd = Number.NEGATIVE_INFINITY;
  for (const block of coveringBlocks(comparison, options)) {
    if (block.kind === "blank")
      ignoredLines += block.rightEnd - block.rightStart - (block.leftEnd - block.leftStart);
    if (block.kind !== "changed") continue;
    if (block.leftStart - lastEnd <= 2 * options.context) groups[groups.length - 1].changes.push(block);
    else groups.push({ changes: [block], ignoredLines });
    lastEnd = block.leftEnd;
  }
  return groups;
}

/** Whether the diff of two versions is kept out of strings. */
export function isLargePair(before: Buffer, after: Buffer): boolean {
  return before.length + after.length >= LARGE_FILE;
}

function makeHunk(ranges: HunkRanges, stretches: readonly MarkedLines[], isLarge: boolean): Hunk {
  if (isLarge) return new LargeHunk(ranges, stretches);
  const { oldStart, oldLength, newStart, newLength, heading } = ranges;
  return { oldStart, oldLength, newStart, newLength, heading, lines: markedStrings(stretches) };
}

/** The last line in the range that starts with a letter or digit. */
function findHeading(lines: Lines, start: number, end: number): string | undefined {
  for (let index = end - 1; index >= start; index--) {
    if (!/[a-zA-Z_$]/.test(String.fromCharCode(lines.bytes[lines.starts[index]]))) continue;
    const line = trimEnd(toText(lines.line(index)));
    // The encoding is unknown, so cutting anything but ASCII could split a character.
    return ` ${isAscii(line) ? line.slice(0, HEADING_LENGTH) : line}`;
  }
  return undefined;
}

function wholeFileHunk(left: Lines, right: Lines, isLarge: boolean): Hunk {
  const ranges = {
    oldStart: Math.min(1, left.count),
    oldLength: left.count,
    newStart: Math.min(1, right.count),
    newLength: right.count,
    heading: "",
  };
  const stretches: MarkedLines[] = [
    { mark: "-", source: left, start: 0, end: left.count },
    { mark: "+", source: right, start: 0, end: right.count },
  ];
  return makeHunk(ranges, stretches, isLarge);
}

/** The hunks that turn one text into the other. */
export function unifiedHunks(
  before: Buffer,
  after: Buffer,
  options: HunkOptions,
  accelerator?: Accelerator,
): Hunk[] {
  if (before.equals(after)) return [];
  const isLarge = isLargePair(before, after);
  const isOneSided = before.length === 0 || after.length === 0;
  if (isLarge && isOneSided) return [wholeFileHunk(new Lines(before), new Lines(after), isLarge)];
  const comparison = compareIgnoringSpace(before, after, options, accelerator);
  const { left, right } = comparison;
  if (isOneSided) return [wholeFileHunk(left, right, isLarge)];
  let heading = "";
  let searchedTo = 0;
  return groupChanges(comparison, options).map(({ changes, ignoredLines }) => {
    const oldStart = Math.max(0, changes[0].leftStart - options.context);
    const newStart = Math.max(0, changes[0].rightStart - ignoredLines - options.context);
    const stretches: MarkedLines[] = [];
    let position = oldStart;
    let growth = 0;
    for (const { leftStart, leftEnd, rightStart, rightEnd } of changes) {
      stretches.push({ mark: " ", source: left, start: position, end: leftStart });
      stretches.push({ mark: "-", source: left, start: leftStart, end: leftEnd });
      stretches.push({ mark: "+", source: right, start: rightStart, end: rightEnd });
      growth += rightEnd - rightStart - (leftEnd - leftStart);
      position = leftEnd;
    }
    const oldEnd = Math.min(left.count, position + options.context);
    stretches.push({ mark: " ", source: left, start: position, end: oldEnd });
    if (options.showFunction) heading = findHeading(left, searchedTo, oldStart) ?? heading;
    searchedTo = oldStart;
    const oldLength = oldEnd - oldStart;
    const newLength = oldLength + growth;
    const ranges = {
      oldStart: oldLength > 0 ? oldStart + 1 : oldStart,
      oldLength,
      newStart: newLength > 0 ? newStart + 1 : newStart,
      newLength,
      heading,
    };
    return makeHunk(ranges, stretches, isLarge);
  });
}
