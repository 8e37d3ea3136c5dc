// Three-way merge of texts, by lines.

import type { Accelerator } from "@amalgam/accelerator/accelerator";
import { EMPTY_BYTES, toBytes } from "@amalgam/base/bytes";
import { someLineMatches } from "@amalgam/base/size-limits";
import { type Block, type Comparison, compareTexts, matchingBlocks } from "./line-diff.ts";
import { Lines } from "./lines.ts";

/** A stretch that the two sides changed in different ways. */
export interface Conflict {
  readonly base: Buffer;
  readonly local: Buffer;
  readonly other: Buffer;
}

/** Merged text, or a conflict. */
export type MergeRegion = Buffer | Conflict;

/** Lines that all three texts share: where they start in each, and how many there are. */
interface SharedRun {
  readonly base: number;
  readonly local: number;
  readonly other: number;
  readonly length: number;
}

function sharedRuns(toLocal: Comparison, toOther: Comparison): SharedRun[] {
  const [localBlocks, otherBlocks] = [toLocal.matching, toOther.matching];
  const runs: SharedRun[] = [];
  let localIndex = 0;
  let otherIndex = 0;
  while (localIndex < localBlocks.length && otherIndex < otherBlocks.length) {
    const inLocal = localBlocks[localIndex];
    const inOther = otherBlocks[otherIndex];
    const start = Math.max(inLocal.leftStart, inOther.leftStart);
    const length = Math.min(inLocal.leftEnd, inOther.leftEnd) - start;
    const startIn = (block: Block) => block.rightStart + start - block.leftStart;
    if (length > 0) runs.push({ base: start, local: startIn(inLocal), other: startIn(inOther), length });
    if (inLocal.leftEnd < inOther.leftEnd) localIndex++;
    else otherIndex++;
  }
  runs.push({ base: toLocal.left.count, local: toLocal.right.count, other: toOther.right.count, length: 0 });
  return runs;
}

function settle(change: Conflict): MergeRegion {
  if (change.local.equals(change.other) || change.other.equals(change.base)) return change.local;
  return change.local.equals(change.base) ? change.other : change;
}

/** Combines the changes that `local` and `other` made to `base`. */
export function mergeRegions(
  base: Buffer,
  local: Buffer,
  other: Buffer,
  accelerator?: Accelerator,
): MergeRegion[] {
  const [toLocal, toOther] = [compareTexts(base, local, accelerator), compareTexts(base, other, accelerator)];
  const [baseLines, localLines, otherLines] = [toLocal.left, toLocal.right, toOther.right];
  const regions: MergeRegion[] = [];
  let previous: SharedRun = { base: 0, local: 0, other: 0, length: 0 };
  for (const run of sharedRuns(toLocal, toOther)) {
    const change = {
      base: baseLines.slice(previous.base + previous.length, run.base),
      local: localLines.slice(previous.local + previous.length, run.local),
      other: otherLines.slice(previous.other + previous.length, run.other),
    };
    regions.push(settle(change), baseLines.slice(run.base, run.base + run.length));
    previous = run;
  }
  return regions;
}

export function isConflict(region: MergeRegion): region is Conflict {
  return !Buffer.isBuffer(region);
}

/** The merged text, with whatever `resolve` gives for each conflict. */
export function joinRegions(
  regions: readonly MergeRegion[],
  resolve: (conflict: Conflict) => readonly Buffer[],
): Buffer {
  return Buffer.concat(regions.flatMap((region) => (isConflict(region) ? resolve(region) : region)));
}

/** Both sides of a conflict; those and the base; or one side, and the other as a diff from the base. */
export type MarkerStyle = "merge" | "merge3" | "mergediff";

export type MarkerLabels = Readonly<Record<keyof Conflict, string>>;

type Marker = (character: string, side?: keyof Conflict) => Buffer;

/** Lines that start or end both sides stay outside the markers. */
function twoSections(conflict: Conflict, marker: Marker): Buffer[] {
  const local = new Lines(conflict.local);
  const other = new Lines(conflict.other);
  const shorter = Math.min(local.count, other.count);
  let head = 0;
  while (head < shorter && local.line(head).equals(other.line(head))) head++;
  let tail = 0;
  while (
    head + tail < shorter &&
    local.line(local.count - 1 - tail).equals(other.line(other.count - 1 - tail))
  ) {
    tail++;
  }
  return [
    local.slice(0, head),
    marker("<", "local"),
    local.slice(head, local.count - tail),
    marker("="),
    other.slice(head, other.count - tail),
    marker(">", "other"),
    local.slice(local.count - tail, local.count),
  ];
}

function threeSections({ local, base, other }: Conflict, marker: Marker): Buffer[] {
  return [marker("<", "local"), local, marker("|", "base"), base, marker("="), other, marker(">", "other")];
}

function diffFromBase(base: Lines, side: Lines): { text: Buffer; unchangedLines: number } {
  const pieces: Buffer[] = [];
  const add = (sign: string, lines: Lines, start: number, end: number) => {
    for (let index = start; index < end; index++) pieces.push(toBytes(sign), lines.line(index));
  };
  let unchangedLines = 0;
  let done = { leftEnd: 0, rightEnd: 0 };
  for (const block of matchingBlocks(base, side)) {
    add("-", base, done.leftEnd, block.leftStart);
    add("+", side, done.rightEnd, block.rightStart);
    add(" ", base, block.leftStart, block.leftEnd);
    unchangedLines += block.leftEnd - block.leftStart;
    done = block;
  }
  return { text: Buffer.concat(pieces), unchangedLines };
}

/** The side that is closer to the base is the one shown as a diff. */
function sectionAndDiff(conflict: Conflict, marker: Marker): Buffer[] {
  const base = new Lines(conflict.base);
  const local = diffFromBase(base, new Lines(conflict.local));
  const other = diffFromBase(base, new Lines(conflict.other));
  const sections =
    local.unchangedLines < other.unchangedLines
      ? [marker("=", "local"), conflict.local, marker("-", "base"), marker("+", "other"), other.text]
      : [marker("-", "base"), marker("+", "local"), local.text, marker("=", "other"), conflict.other];
  return [marker("<"), ...sections, marker(">")];
}

function lineEndOf(text: Buffer): string {
  const line = text.subarray(0, text.indexOf("\n") + 1 || text.length);
  if (line.at(-1) === 0x0d) return "\r";
  return line.at(-1) === 0x0a && line.at(-2) === 0x0d ? "\r\n" : "\n";
}

/** The merged text with markers around its conflicts. They end as the first line of the local text does. */
export function markConflicts(
  regions: readonly MergeRegion[],
  style: MarkerStyle,
  labels: MarkerLabels,
): Buffer {
  const first = regions
    .map((region) => (isConflict(region) ? region.local : region))
    .find((text) => text.length);
  const lineEnd = lineEndOf(first ?? EMPTY_BYTES);
  const marker: Marker = (character, side) =>
    toBytes(character.repeat(7) + (side && labels[side] ? ` ${labels[side]}` : "") + lineEnd);
  const layout = { merge: twoSections, merge3: threeSections, mergediff: sectionAndDiff }[style];
  return joinRegions(regions, (conflict) => layout(conflict, marker));
}

export function hasConflictMarkers(text: Buffer): boolean {
  return someLineMatches(text, /(?:^|\n)(?:<{7}|={7}|>{7}|-{7} |\+{7} )/);
}
