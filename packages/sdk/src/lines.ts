import type { ConflictingLines } from "@amalgam/api/interfaces/repository-hooks";
import { asBuffer } from "@amalgam/base/bytes";
import { matchingBlocks } from "@amalgam/text/line-diff";
import { isConflict, markConflicts, mergeRegions } from "@amalgam/text/merge3";

/** A run of lines in each of two texts, counted from 0. Ends are exclusive. */
export interface LineBlock {
  readonly leftStart: number;
  readonly leftEnd: number;
  readonly rightStart: number;
  readonly rightEnd: number;
}

/**
 * The runs of lines that two texts share, in order, as diffs and merges see them. Only LF ends a line. The
 * last block is an empty one at the end of both texts.
 */
export function matchingLines(left: Uint8Array, right: Uint8Array): LineBlock[] {
  return matchingBlocks(asBuffer(left), asBuffer(right));
}

/** Merges two versions of a text line by line. What they changed in different ways is left between markers. */
export function mergeLines(
  { base, local, other }: ConflictingLines,
  labels: Readonly<Record<keyof ConflictingLines, string>>,
): { readonly text: Uint8Array; readonly hasConflicts: boolean } {
  const regions = mergeRegions(asBuffer(base), asBuffer(local), asBuffer(other));
  return { text: markConflicts(regions, "merge3", labels), hasConflicts: regions.some(isConflict) };
}
