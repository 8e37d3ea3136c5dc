import { toBytes, toText } from "@amalgam/base/bytes";
import { type Lines, splitKeepingEnds } from "../lines.ts";
import { type Hunk, type HunkRanges, NO_NEWLINE_NOTE, rangeLine } from "./hunk.ts";

const PIECE_SIZE = 1 << 20;

/** Lines of one version that get the same mark. */
export interface MarkedLines {
  readonly mark: " " | "-" | "+";
  readonly source: Lines;
  readonly start: number;
  readonly end: number;
}

export function markedStrings(stretches: readonly MarkedLines[]): string[] {
  const output: string[] = [];
  for (const { mark, source, start, end } of stretches) {
    if (start >= end) continue;
    const text = toText(source.bytes, source.starts[start], source.starts[end]);
    for (const line of splitKeepingEnds(text)) output.push(mark + line);
  }
  return output;
}

function* markedPieces({ mark, source: { bytes, starts }, start, end }: MarkedLines): Iterable<Buffer> {
  for (let line = start; line < end; ) {
    let stop = line + 1;
    while (stop < end && starts[stop] - starts[line] < PIECE_SIZE) stop++;
    const ending = bytes[starts[stop] - 1] === 0x0a ? "" : `\n${NO_NEWLINE_NOTE}`;
    const piece = Buffer.allocUnsafe(starts[stop] - starts[line] + stop - line + ending.length);
    let at = 0;
    for (; line < stop; line++) {
      piece[at++] = mark.charCodeAt(0);
      at += bytes.copy(piece, at, starts[line], starts[line + 1]);
    }
    piece.write(ending, at);
    yield piece;
  }
}

/** A hunk of a large file. It points into the two versions, and makes strings of its lines only on demand. */
export class LargeHunk implements Hunk {
  readonly oldStart: number;
  readonly oldLength: number;
  readonly newStart: number;
  readonly newLength: number;
  readonly heading: string;

  constructor(
    ranges: HunkRanges,
    private readonly stretches: readonly MarkedLines[],
  ) {
    this.oldStart = ranges.oldStart;
    this.oldLength = ranges.oldLength;
    this.newStart = ranges.newStart;
    this.newLength = ranges.newLength;
    this.heading = ranges.heading;
  }

  get lines(): string[] {
    return markedStrings(this.stretches);
  }

  count(mark: "+" | "-"): number {
    return this.stretches.reduce((sum, each) => (each.mark === mark ? sum + each.end - each.start : sum), 0);
  }

  /** What `formatHunk` gives. Each piece is whole lines, and the first is the `@@` line. */
  *pieces(): Iterable<Buffer> {
    yield toBytes(rangeLine(this));
    for (const stretch of this.stretches) yield* markedPieces(stretch);
  }
}
