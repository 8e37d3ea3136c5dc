// Comparing lines while overlooking some differences in white space.

import type { Accelerator } from "@amalgam/accelerator/accelerator";
import { linePieces } from "@amalgam/base/size-limits";
import { type Block, type Comparison, compareTexts } from "./line-diff.ts";
import { Lines } from "./lines.ts";

export interface WhitespaceOptions {
  readonly ignoreAllSpace?: boolean;
  readonly ignoreSpaceChange?: boolean;
  readonly ignoreSpaceAtEol?: boolean;
  readonly ignoreBlankLines?: boolean;
}

/** `blank` marks a change that only adds or removes blank lines, when those are ignored. */
export interface ComparedBlock extends Block {
  readonly kind: "same" | "changed" | "blank";
}

export function ignoresSpaceInLines(options: WhitespaceOptions): boolean {
  return Boolean(options.ignoreAllSpace || options.ignoreSpaceChange || options.ignoreSpaceAtEol);
}

const PIECE_SIZE = 1 << 20;

/** Changes a text as strings of whole lines, with one character for each byte. The change must not lengthen them. */
function shortenLines(contents: Buffer, change: (lines: string) => string): Buffer {
  const changed = Buffer.allocUnsafe(contents.length);
  let length = 0;
  for (const piece of linePieces(contents, PIECE_SIZE))
    length += changed.write(change(piece.toString("latin1")), length, "latin1");
  return changed.subarray(0, length);
}

/** The text without the white space that the options ignore. Its lines stay in their places. */
function withoutIgnoredSpace(contents: Buffer, options: WhitespaceOptions): Buffer {
  if (!ignoresSpaceInLines(options)) return contents;
  return shortenLines(contents, (lines) => {
    let text = lines;
    if (options.ignoreAllSpace) text = text.replace(/[ \t\r]+/g, "");
    else if (options.ignoreSpaceChange) text = text.replace(/[ \t\r]+/g, " ").replaceAll(" \n", "\n");
    return options.ignoreSpaceAtEol ? text.replace(/(?<![ \t\r\f])[ \t\r\f]+\n/g, "\n") : text;
  });
}

function withoutBlankLines(contents: Buffer, options: WhitespaceOptions): Buffer {
  const text = withoutIgnoredSpace(contents, { ...options, ignoreSpaceAtEol: false });
  const squeezed = shortenLines(text, (lines) => lines.replace(/\n+/g, "\n").replace(/^\n/, ""));
  return withoutIgnoredSpace(squeezed.at(-1) === 0x0a ? squeezed.subarray(0, -1) : squeezed, options);
}

/** Compares lines without the white space that the options ignore. The lines that it gives are as they were. */
export function compareIgnoringSpace(
  left: Buffer,
  right: Buffer,
  options: WhitespaceOptions,
  accelerator?: Accelerator,
): Comparison {
  const compared = compareTexts(
    withoutIgnoredSpace(left, options),
    withoutIgnoredSpace(right, options),
    accelerator,
  );
  return ignoresSpaceInLines(options)
    ? { ...compared, left: new Lines(left), right: new Lines(right) }
    : compared;
}

/** Blocks that cover both texts from start to end. */
export function coveringBlocks(
  { left, right, matching }: Comparison,
  options: WhitespaceOptions = {},
): ComparedBlock[] {
  const blocks: ComparedBlock[] = [];
  let leftDone = 0;
  let rightDone = 0;
  for (const { leftStart, leftEnd, rightStart, rightEnd } of matching) {
    if (leftStart > leftDone || rightStart > rightDone) {
      const isBlank =
        options.ignoreBlankLines &&
        withoutBlankLines(left.slice(leftDone, leftStart), options).equals(
          withoutBlankLines(right.slice(rightDone, rightStart), options),
        );
      const kind = isBlank ? "blank" : "changed";
      blocks.push({
        kind,
        leftStart: leftDone,
        leftEnd: leftStart,
        rightStart: rightDone,
        rightEnd: rightStart,
      });
    }
    blocks.push({ kind: "same", leftStart, leftEnd, rightStart, rightEnd });
    leftDone = leftEnd;
    rightDone = rightEnd;
  }
  return blocks;
}
