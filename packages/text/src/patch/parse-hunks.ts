// Reads single hunks of the three kinds: unified, context and binary.
import { HgError } from "@amalgam/base/errors";
import { type BinaryHunk, decodeBinaryLine } from "./binary.ts";
import type { Hunk } from "./hunk.ts";
import { type LineReader, withoutLineEnd } from "./line-reader.ts";

export interface ParsedHunk extends Hunk {
  /** Its place among its file's hunks, from 1. */
  readonly number: number;
  /** The `@@` line as it was written. */
  readonly rangeLine: string;
}

export const UNIFIED_RANGES = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@([^\r\n]*)/;
const CONTEXT_RANGE = /^(?:---|\*\*\*) (\d+)(?:,(\d+))? (?:---|\*\*\*)/;

function malformed(message: string): HgError {
  return new HgError("input", message, { hint: "check that whitespace in the patch has not been mangled" });
}

function badHunk(number: number, detail = ""): HgError {
  return malformed(`bad hunk #${number}${detail}`);
}

/** Takes the line end off the last line if a note follows that says it has none. */
export function readNoNewlineNote(reader: LineReader, lines: string[]): void {
  if (!reader.peek().startsWith("\\ ") || lines.length === 0) return;
  // A CR before the LF belongs to the file, unless the patch's own lines end that way.
  const lineEnd = reader.next().endsWith("\r\n") ? /\r?\n$/ : /\n$/;
  lines[lines.length - 1] = lines[lines.length - 1].replace(lineEnd, "");
}

export function readUnifiedHunk(reader: LineReader, number: number): ParsedHunk {
  const rangeLine = reader.next();
  const ranges = UNIFIED_RANGES.exec(rangeLine);
  if (!ranges) throw badHunk(number);
  const [oldStart, oldLength, newStart, newLength] = ranges.slice(1, 5).map((digits) => Number(digits ?? 1));
  const lines: string[] = [];
  let oldSeen = 0;
  let newSeen = 0;
  while (oldSeen < oldLength || newSeen < newLength) {
    const line = reader.next();
    if (line === "") throw badHunk(number, ": incomplete hunk");
    // Mailers and editors drop the space that marks an empty unchanged line.
    lines.push(withoutLineEnd(line) === "" ? ` ${line}` : line);
    if (line[0] !== "+") oldSeen++;
    if (line[0] !== "-") newSeen++;
    readNoNewlineNote(reader, lines);
  }
  if (oldSeen !== oldLength || newSeen !== newLength) {
    throw badHunk(number, ` ${rangeLine} (${oldSeen} ${oldLength} ${newSeen} ${newLength})`);
  }
  return { number, rangeLine, oldStart, oldLength, newStart, newLength, heading: ranges[5], lines };
}

/** One side of a context hunk. Its lines are left out altogether when it has no changes of its own. */
function readContextSide(reader: LineReader, number: number, side: "old" | "new") {
  const range = CONTEXT_RANGE.exec(reader.next());
  if (!range) throw badHunk(number);
  const start = Number(range[1]);
  const length = Number(range[2] ?? start) - start + (start > 0 ? 1 : 0);
  const marked = side === "old" ? /^[-! ] / : /^[+! ] /;
  const lines: string[] = [];
  while (lines.length < length && marked.test(reader.peek())) {
    lines.push(reader.next());
    readNoNewlineNote(reader, lines);
  }
  if (lines.length > 0 && lines.length < length) throw badHunk(number, ` ${side} text line ${lines.length}`);
  return { start, lines };
}

/** Reads a hunk of `diff -c`, and gives it in the unified form. */
export function readContextHunk(reader: LineReader, number: number): ParsedHunk {
  const lineEnd = reader.next().endsWith("\r\n") ? "\r\n" : "\n";
  const before = readContextSide(reader, number, "old");
  const after = readContextSide(reader, number, "new");
  const lines: string[] = [];
  for (let left = 0, right = 0; left < before.lines.length || right < after.lines.length; left++, right++) {
    for (; /^[-!]/.test(before.lines[left] ?? ""); left++) lines.push(`-${before.lines[left].slice(2)}`);
    for (; /^[+!]/.test(after.lines[right] ?? ""); right++) lines.push(`+${after.lines[right].slice(2)}`);
    const unchanged = before.lines[left] ?? after.lines[right];
    if (unchanged !== undefined) lines.push(unchanged.slice(1));
  }
  const oldLength = lines.filter((line) => line[0] !== "+").length;
  const newLength = lines.filter((line) => line[0] !== "-").length;
  const rangeLine = `@@ -${before.start},${oldLength} +${after.start},${newLength} @@${lineEnd}`;
  return {
    number,
    rangeLine,
    oldStart: before.start,
    oldLength,
    newStart: after.start,
    newLength,
    heading: "",
    lines,
  };
}

/** Reads what follows `GIT binary patch`. */
export function readBinaryHunk(reader: LineReader, path: string): BinaryHunk {
  while (reader.peek() !== "" && !/^(literal|delta) /.test(reader.peek())) reader.next();
  const announced = /^(literal|delta) +(\d+)/.exec(reader.next());
  if (!announced) throw malformed(`could not extract "${path}" binary data`);
  const size = Number(announced[2]);
  let data: Buffer;
  try {
    const pieces: Buffer[] = [];
    while (withoutLineEnd(reader.peek()).length > 1)
      pieces.push(decodeBinaryLine(withoutLineEnd(reader.next())));
    const { inflateSync }: typeof import("node:zlib") = require("node:zlib");
    // The slack lets a slightly wrong size be reported as such, while still bounding the memory used.
    data = inflateSync(Buffer.concat(pieces), { maxOutputLength: size + 2 ** 20 });
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw malformed(`could not decode "${path}" binary patch: ${reason}`);
  }
  if (data.length !== size) throw malformed(`"${path}" length is ${data.length} bytes, should be ${size}`);
  return { kind: announced[1] === "delta" ? "delta" : "literal", data };
}
