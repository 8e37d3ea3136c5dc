/** Starts count from 1; an empty range names the line before it. */
export interface HunkRanges {
  readonly oldStart: number;
  readonly oldLength: number;
  readonly newStart: number;
  readonly newLength: number;
  /** What follows the ranges, such as the enclosing function, with its leading space. */
  readonly heading: string;
}

/** One `@@` section of a unified diff. */
export interface Hunk extends HunkRanges {
  /** Each line after its mark (space, `-` or `+`). Only the last line of a file can lack a line end. */
  readonly lines: readonly string[];
}

export const NO_NEWLINE_NOTE = "\\ No newline at end of file\n";

export function formatHunkLines(lines: readonly string[]): string {
  let text = "";
  for (const line of lines) text += line.endsWith("\n") ? line : `${line}\n${NO_NEWLINE_NOTE}`;
  return text;
}

export function rangeLine({ oldStart, oldLength, newStart, newLength, heading }: HunkRanges): string {
  return `@@ -${oldStart},${oldLength} +${newStart},${newLength} @@${heading}\n`;
}

export function formatHunk(hunk: Hunk): string {
  return rangeLine(hunk) + formatHunkLines(hunk.lines);
}

export function countMarked(lines: readonly string[], mark: "+" | "-"): number {
  let count = 0;
  for (const line of lines) if (line[0] === mark) count++;
  return count;
}

/** The lines that one side of a hunk has, without their marks. */
export function sideOf(lines: readonly string[], side: "old" | "new"): string[] {
  const otherMark = side === "old" ? "+" : "-";
  return lines.filter((line) => line[0] !== otherMark).map((line) => line.slice(1));
}
