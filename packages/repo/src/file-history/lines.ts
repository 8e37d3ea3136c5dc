// Follows a range of lines through the history of a file.

import { HgError } from "@amalgam/base/errors";
import { requireFewLines } from "@amalgam/base/size-limits";
import type { FileDiff } from "@amalgam/text/patch/file-diff";
import { compareIgnoringSpace, coveringBlocks } from "@amalgam/text/whitespace";
import { whitespaceOptions } from "../diff/options.ts";
import { type FileRevision, FileRevisionQueue, linkedFileRevision } from "./revisions.ts";

/** Lines counted from 0, without `end`. */
export interface LineRange {
  readonly start: number;
  readonly end: number;
}

export interface LineChange {
  readonly file: FileRevision;
  /** Where the lines are in this version. */
  readonly range: LineRange;
}

/** The range for line numbers as people give them: counted from 1, with the last one. */
export function lineRange(first: number, last: number): LineRange {
  if (last < first) throw new HgError("parse", "line range must be positive");
  if (first < 1) throw new HgError("parse", "fromline must be strictly positive");
  return { start: first - 1, end: last };
}

function overlaps(start: number, end: number, range: LineRange): boolean {
  return range.start < end && start < range.end;
}

/** Where a range of one version's lines lies in another version, and whether they differ there. */
function carryRange(
  from: FileRevision,
  range: LineRange,
  to: FileRevision,
): { range: LineRange; differs: boolean } {
  const options = whitespaceOptions(from.repo.config, {});
  let start: number | undefined;
  let end: number | undefined;
  let differs = false;
  const [left, right] = [to.contents(), from.contents()];
  requireFewLines(to.path, left, "compare");
  requireFewLines(from.path, right, "compare");
  const comparison = compareIgnoringSpace(left, right, options, to.repo.store.accelerator);
  for (const block of coveringBlocks(comparison, options)) {
    const { kind, leftStart, leftEnd, rightStart, rightEnd } = block;
    const shift = leftStart - rightStart;
    const isSame = kind === "same";
    if (isSame && rightStart <= range.start && range.end <= rightEnd) {
      [start, end] = [range.start + shift, range.end + shift];
    }
    if (rightStart <= range.start && range.start < rightEnd) start = isSame ? range.start + shift : leftStart;
    if (rightStart < range.end && range.end <= rightEnd) end = isSame ? range.end + shift : leftEnd;
    differs ||= kind === "changed" && overlaps(rightStart, rightEnd, range);
  }
  if (start === undefined || end === undefined || end < start)
    throw new HgError("input", "line range exceeds file size");
  return { range: { start, end }, differs };
}

/** The versions, from this one back, that changed the lines. Newest first. */
export function* lineAncestors(start: FileRevision, lines: LineRange): Iterable<LineChange> {
  const queue = new FileRevisionQueue<LineRange>();
  queue.set(start, lines);
  for (let next = queue.take(); next; next = queue.take()) {
    const [file, range] = next;
    const parents = file.parents();
    let differs = parents.length === 0;
    for (const parent of parents) {
      const carried = carryRange(file, range, parent);
      differs ||= carried.differs;
      if (carried.range.start < carried.range.end) queue.set(parent, carried.range);
    }
    if (differs) yield { file, range };
  }
}

/** The versions, from this one on, that changed the lines. Oldest first. Renames are not followed. */
export function* lineDescendants(start: FileRevision, lines: LineRange): Iterable<LineChange> {
  const [latest] = lineAncestors(start, lines);
  if (latest?.file === start) yield latest;
  const filelog = start.repo.store.filelog(start.path);
  const reached = new Map<number, LineChange>([[start.fileRev, { file: start, range: lines }]]);
  for (let fileRev = start.fileRev + 1; fileRev < filelog.length; fileRev++) {
    const parents = [filelog.parent1(fileRev), filelog.parent2(fileRev)].flatMap(
      (rev) => reached.get(rev) ?? [],
    );
    if (parents.length === 0) continue;
    const file = linkedFileRevision(start.repo, start.path, fileRev);
    const carried = parents.map((parent) => carryRange(parent.file, parent.range, file));
    // The two sides of a merge may disagree. Covering both loses track of nothing.
    const range = {
      start: Math.min(...carried.map((side) => side.range.start)),
      end: Math.max(...carried.map((side) => side.range.end)),
    };
    reached.set(fileRev, { file, range });
    if (carried.some((side) => side.differs)) yield { file, range };
  }
}

/** The diff with only the hunks that touch one of the ranges, which are lines of the new version. */
export function withinLineRanges(diff: FileDiff, ranges: readonly LineRange[]): FileDiff {
  const hunks = diff.hunks.filter(({ newStart, newLength }) =>
    ranges.some((range) => overlaps(newStart, newStart + newLength, range)),
  );
  return { ...diff, hunks };
}
