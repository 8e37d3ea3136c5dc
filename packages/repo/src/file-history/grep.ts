// Finds the lines of a file that match a regular expression.

import { fromByteString } from "@amalgam/base/bytes";
import type { PythonRegex } from "@amalgam/base/python-regex";
import { linePieces } from "@amalgam/base/size-limits";
import { changedBlocks, matchingBlocks } from "@amalgam/text/line-diff";

export interface MatchingLine {
  /** From 1. */
  readonly number: number;
  /** One character for each byte, without the line end. */
  readonly bytes: string;
  /** Where the first match lies in `bytes`. */
  readonly start: number;
  readonly end: number;
}

export interface LinePiece {
  readonly text: string;
  readonly matched: boolean;
}

function countLineEnds(text: string, start: number, end: number): number {
  let count = 0;
  for (let at = text.indexOf("\n", start); at >= 0 && at < end; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

export class LineSearch {
  private readonly expression: RegExp;

  constructor(pattern: PythonRegex) {
    this.expression = pattern.toRegExp("g");
  }

  /** A match that spans several lines gives them as one. A large file is searched a stretch at a time. */
  *linesIn(contents: Buffer): Iterable<MatchingLine> {
    let number = 1;
    let left = contents.length;
    for (const piece of linePieces(contents)) {
      const text = piece.toString("latin1");
      let counted = 0;
      for (let from = 0; from < text.length; ) {
        const match = this.find(text, from);
        if (!match) break;
        const lineStart = match.start === 0 ? 0 : text.lastIndexOf("\n", match.start - 1) + 1;
        if (lineStart === text.length) break;
        from = text.indexOf("\n", match.end) + 1 || text.length + 1;
        number += countLineEnds(text, counted, lineStart);
        counted = lineStart;
        const bytes = text.slice(lineStart, from - 1);
        yield { number, bytes, start: match.start - lineStart, end: match.end - lineStart };
      }
      left -= piece.length;
      if (left > 0) number += countLineEnds(text, counted, text.length);
    }
  }

  /** The line, cut at the edges of each match. */
  piecesOf(line: MatchingLine): LinePiece[] {
    const { bytes } = line;
    const pieces: LinePiece[] = [];
    let done = 0;
    const take = (end: number, matched: boolean) => {
      if (end > done || matched) pieces.push({ text: fromByteString(bytes.slice(done, end)), matched });
      done = end;
    };
    take(line.start, false);
    take(line.end, true);
    for (let from = done; from < bytes.length; ) {
      const match = this.find(bytes, from);
      if (!match) break;
      if (match.end > from) {
        take(match.start, false);
        take(match.end, true);
      }
      from = Math.max(from + 1, match.end);
    }
    take(bytes.length, false);
    return pieces;
  }

  private find(text: string, from: number): { start: number; end: number } | undefined {
    this.expression.lastIndex = from;
    const match = this.expression.exec(text);
    return match ? { start: match.index, end: match.index + match[0].length } : undefined;
  }
}

/** The matching lines that went (`-`) and came (`+`) between two versions. */
export function changedMatches(
  before: readonly MatchingLine[],
  after: readonly MatchingLine[],
): { change: "-" | "+"; line: MatchingLine }[] {
  const [left, right] = [before, after].map((lines) => {
    const text = Buffer.allocUnsafe(lines.reduce((length, { bytes }) => length + bytes.length + 1, 0));
    let at = 0;
    for (const { bytes } of lines) at += text.write(`${bytes.replaceAll("\n", "\0")}\n`, at, "latin1");
    return text;
  });
  return changedBlocks(matchingBlocks(left, right)).flatMap((block) => [
    ...before.slice(block.leftStart, block.leftEnd).map((line) => ({ change: "-" as const, line })),
    ...after.slice(block.rightStart, block.rightEnd).map((line) => ({ change: "+" as const, line })),
  ]);
}
