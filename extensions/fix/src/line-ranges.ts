import { matchingLines } from "amalgam-hg";

/** Counted from 1. Both ends are included. */
export type LineRange = [first: number, last: number];

/** The runs of lines that differ from any of the bases, in order. A removal leaves no line to name. */
export function changedRanges(bases: readonly Uint8Array[], contents: Uint8Array): LineRange[] {
  const ranges: LineRange[] = [];
  for (const base of bases) {
    let end = 0;
    for (const { rightStart, rightEnd } of matchingLines(base, contents)) {
      if (rightStart > end) ranges.push([end + 1, rightStart]);
      end = rightEnd;
    }
  }
  const joined: LineRange[] = [];
  for (const [first, last] of ranges.sort(([left], [right]) => left - right)) {
    const previous = joined.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else joined.push([first, last]);
  }
  return joined;
}
