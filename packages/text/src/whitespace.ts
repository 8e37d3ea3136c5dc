// Comparing lines while overlooking some differences in white space.
import type { Accelerator } from "@amalgam/accelerator/accelerator";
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

/** The text without the white space that the options ignore. Its lines stay in their places. */
function withoutIgnoredSpace(contents: Buffer, options: WhitespaceOptions): Buffer {
  if (!ignoresSpaceInLines(options)) return contents;
  let text = contents.toString("latin1");
  if (options.ignoreAllSpace) text = text.replace(/[ \t\r]+/g, "");
  else if (options.ignoreSpaceChange) text = text.replace(/[ \t\r]+/g, " ").replaceAll(" \n", "\n");
  if (options.ignoreSpaceAtEol) text = text.replace(/(?<![ \t\r\f])[ \t\r\f]+\n/g, "\n");
  return Buffer.from(text, "latin1");
}

function withoutBlankLines(contents: Buffer, options: WhitespaceOptions): string {
  const text = withoutIgnoredSpace(contents, { ...options, ignoreSpaceAtEol: false }).toString("latin1");
  const squeezed = Buffer.from(text.replace(/\n+/g, "\n").replace(/^\n|\n$/g, ""), "latin1");
  return withoutIgnoredSpace(squeezed, options).toString("latin1");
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
        withoutBlankLines(left.slice(leftDone, leftStart), options) ===
          withoutBlankLines(right.slice(rightDone, rightStart), options);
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
