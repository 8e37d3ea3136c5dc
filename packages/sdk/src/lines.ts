import { asBuffer } from "@amalgam/base/bytes";
import { matchingBlocks } from "@amalgam/text/line-diff";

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
