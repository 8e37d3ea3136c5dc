import type { Accelerator } from "@amalgam/accelerator/accelerator";
import { isAscii, toText } from "@amalgam/base/bytes";
import { trimEnd } from "@amalgam/base/strings";
import type { Block, Comparison } from "../line-diff.ts";
import { type Lines, splitKeepingEnds } from "../lines.ts";
import { compareIgnoringSpace, coveringBlocks, type WhitespaceOptions } from "../whitespace.ts";
import type { Hunk } from "./hunk.ts";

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

function addLines(output: string[], mark: string, source: Lines, start: number, end: number): void {
  if (start >= end) return;
  const text = toText(source.bytes, source.starts[start], source.starts[end]);
  for (const line of splitKeepingEnds(text)) output.push(mark + line);
}

/** The last line in the range that starts with a letter or digit. */
function findHeading(lines: Lines, start: number, end: number): string | undefined {
  for (let index = end - 1; index >= start; index--) {
    if (!/[a-zA-Z0-9]/.test(String.fromCharCode(lines.bytes[lines.starts[index]]))) continue;
    const line = trimEnd(toText(lines.line(index)));
    // The encoding is unknown, so cutting anything but ASCII could split a character.
    return ` ${isAscii(line) ? line.slice(0, HEADING_LENGTH) : line}`;
  }
  return undefined;
}

function wholeFileHunk(left: Lines, right: Lines): Hunk {
  const lines: string[] = [];
  addLines(lines, "-", left, 0, left.count);
  addLines(lines, "+", right, 0, right.count);
  return {
    oldStart: Math.min(1, left.count),
    oldLength: left.count,
    newStart: Math.min(1, right.count),
    newLength: right.count,
    heading: "",
    lines,
  };
}

/** The hunks that turn one text into the other. */
export function unifiedHunks(
  before: Buffer,
  after: Buffer,
  options: HunkOptions,
  accelerator?: Accelerator,
): Hunk[] {
  if (before.equals(after)) return [];
  const comparison = compareIgnoringSpace(before, after, options, accelerator);
  const { left, right } = comparison;
  if (left.count === 0 || right.count === 0) return [wholeFileHunk(left, right)];
  let heading = "";
  let searchedTo = 0;
  return groupChanges(comparison, options).map(({ changes, ignoredLines }) => {
    const oldStart = Math.max(0, changes[0].leftStart - options.context);
    const newStart = Math.max(0, changes[0].rightStart - ignoredLines - options.context);
    const lines: string[] = [];
    let position = oldStart;
    let growth = 0;
    for (const { leftStart, leftEnd, rightStart, rightEnd } of changes) {
      addLines(lines, " ", left, position, leftStart);
      addLines(lines, "-", left, leftStart, leftEnd);
      addLines(lines, "+", right, rightStart, rightEnd);
      growth += rightEnd - rightStart - (leftEnd - leftStart);
      position = leftEnd;
    }
    const oldEnd = Math.min(left.count, position + options.context);
    addLines(lines, " ", left, position, oldEnd);
    if (options.showFunction) heading = findHeading(left, searchedTo, oldStart) ?? heading;
    searchedTo = oldStart;
    const oldLength = oldEnd - oldStart;
    const newLength = oldLength + growth;
    return {
      oldStart: oldLength > 0 ? oldStart + 1 : oldStart,
      oldLength,
      newStart: newLength > 0 ? newStart + 1 : newStart,
      newLength,
      heading,
      lines,
    };
  });
}
