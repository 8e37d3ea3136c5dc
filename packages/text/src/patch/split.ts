// Hunks in the form in which a person picks among them: one run of changed lines each.
import { HgError } from "@amalgam/base/errors";
import { countMarked, type Hunk, rangeLine } from "./hunk.ts";
import { LineReader, withoutLineEnd } from "./line-reader.ts";
import { type ParsedHunk, readNoNewlineNote, UNIFIED_RANGES } from "./parse-hunks.ts";

/** Splits a hunk at the unchanged lines inside it, which then serve as context for both neighbours. */
export function splitHunk({ oldStart, newStart, heading, lines }: Hunk): Hunk[] {
  const pieces: Hunk[] = [];
  const runEnd = (from: number, unchanged: boolean) => {
    let end = from;
    while (end < lines.length && (lines[end][0] === " ") === unchanged) end++;
    return end;
  };
  let oldLine = oldStart;
  let newLine = newStart;
  for (let start = 0; runEnd(start, true) < lines.length; ) {
    const changeEnd = runEnd(runEnd(start, true), false);
    const own = lines.slice(start, runEnd(changeEnd, true));
    const added = countMarked(own, "+");
    const removed = countMarked(own, "-");
    pieces.push({
      oldStart: oldLine,
      oldLength: own.length - added,
      newStart: newLine,
      newLength: own.length - removed,
      heading,
      lines: own,
    });
    oldLine += changeEnd - start - added;
    newLine += changeEnd - start - removed;
    start = changeEnd;
  }
  return pieces;
}

/** The hunk that undoes this one. */
export function reverseHunk(hunk: Hunk): Hunk {
  const flip = (line: string) => (({ "+": "-", "-": "+" })[line[0]] ?? " ") + line.slice(1);
  return {
    ...hunk,
    oldStart: hunk.newStart,
    oldLength: hunk.newLength,
    newStart: hunk.oldStart,
    newLength: hunk.oldLength,
    lines: hunk.lines.map(flip),
  };
}

/** The hunk without the changes at these positions among its lines. */
export function narrowHunk(hunk: Hunk, leftOut: ReadonlySet<number>): Hunk {
  const kept = hunk.lines.flatMap((line, index) => {
    if (!leftOut.has(index)) return line;
    return line[0] === "-" ? ` ${line.slice(1)}` : [];
  });
  // A line that is no longer the file's last needs a line end, or the next would be joined to it.
  const last = kept.findLastIndex((line) => line[0] !== "-");
  const lines = kept.flatMap((line, index) => {
    if (line.endsWith("\n") || line[0] === "-" || index >= last) return line;
    return line[0] === "+" ? `${line}\n` : [`-${line.slice(1)}`, `+${line.slice(1)}\n`];
  });
  return { ...hunk, newLength: lines.length - countMarked(lines, "-"), lines };
}

export function numberHunks(hunks: readonly Hunk[]): ParsedHunk[] {
  return hunks.map((hunk, index) => ({
    ...hunk,
    number: index + 1,
    rangeLine: rangeLine(hunk),
  }));
}

function misplaced(previous: string, found: string): HgError {
  return new HgError("input", `error parsing patch: unhandled transition: ${previous} -> ${found}`);
}

/**
 * Reads back one file's hunks after a person has edited them. The lengths in `@@` lines are ignored, as are
 * comments, and so is other text after the last hunk.
 */
export function readEditedHunks(text: string): Hunk[] {
  const reader = new LineReader(text.replace(/(?<=^|\n)#[^\n]*\n?/g, ""));
  const hunks: (Hunk & { lines: string[] })[] = [];
  let previous: "file" | "range" | "hunk" | "other" = "file";
  if (reader.peek().startsWith("diff ")) {
    while (!/^(\+\+\+ |@@ |$)/.test(reader.peek())) reader.next();
    if (reader.peek().startsWith("+++ ")) reader.next();
  }
  for (let line = reader.next(); line !== ""; line = reader.next()) {
    const ranges = UNIFIED_RANGES.exec(line);
    const isBlank = withoutLineEnd(line) === "";
    if (ranges) {
      if (previous === "range" || previous === "other") throw misplaced(previous, "range");
      const [oldStart, newStart] = [Number(ranges[1]), Number(ranges[3])];
      hunks.push({ oldStart, oldLength: 0, newStart, newLength: 0, heading: ranges[5], lines: [] });
      previous = "range";
    } else if (/^[-+ ]/.test(line) || (isBlank && previous !== "other" && /^[-+ \r\n]/.test(reader.peek()))) {
      if (previous === "file" || previous === "other") throw misplaced(previous, "hunk");
      const { lines } = hunks[hunks.length - 1];
      lines.push(isBlank ? ` ${line}` : line);
      readNoNewlineNote(reader, lines);
      previous = "hunk";
    } else {
      if (previous === "file" || previous === "range") throw misplaced(previous, "other");
      previous = "other";
    }
  }
  return hunks.flatMap(splitHunk);
}
