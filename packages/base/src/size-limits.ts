// The sizes at which contents are handled in pieces, and those at which they cannot be handled at all.
import { HgError } from "./errors.ts";

/** From this length on, a file is stored and compared without a second copy or a string of it. */
export const LARGE_FILE = 32 << 20;
/** A revlog's index has 31 bits for a length. */
export const LARGEST_FILE = 2 ** 31 - 1;
/** V8's strings end just short of 512 MiB. */
export const LONGEST_STRING = 500 << 20;

/** Set by what each line costs: 50 bytes of tables to compare it, and objects on V8's heap for the rest. */
const MOST_LINES = {
  compare: 50_000_000,
  annotate: 20_000_000,
  trace: 10_000_000,
  patch: 10_000_000,
  format: 2_000_000,
} as const;

export function fileTooLarge(name: string, size: number): HgError {
  return new HgError("storage", `${name}: size of ${size} bytes exceeds the limit of 2 GiB for one file`);
}

export function textTooLong(name: string): HgError {
  return new HgError("abort", `${name} exceeds the limit of 500 MiB for text that is handled whole`);
}

/** What to say of V8's own refusal to make a string or a buffer, where no check of ours came first. */
export function explainSizeError(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const isLongString = "code" in error && error.code === "ERR_STRING_TOO_LONG";
  if (isLongString || error.message === "Invalid string length") return textTooLong("the result");
  const isOutOfMemory = error instanceof RangeError && error.message === "Array buffer allocation failed";
  return isOutOfMemory ? new HgError("abort", "out of memory", { cause: error }) : error;
}

/** Why there are too many lines for the task, if there are. */
export function excessOfLines(contents: Buffer, task: keyof typeof MOST_LINES): string | undefined {
  const most = MOST_LINES[task];
  if (contents.length <= most || countLineEnds(contents) <= most) return undefined;
  return `has too many lines to ${task} (the limit is ${most / 1e6} million)`;
}

export function requireFewLines(name: string, contents: Buffer, task: keyof typeof MOST_LINES): void {
  const excess = excessOfLines(contents, task);
  if (excess) throw new HgError("abort", `${name} ${excess}`);
}

/** For a patch, or a file to be patched, which becomes a string and then one for each line. */
export function requirePatchable(name: string, contents: Buffer): void {
  if (contents.length > LONGEST_STRING) throw textTooLong(name);
  requireFewLines(name, contents, "patch");
}

/** For a file whose every line becomes a record of fields, and all of them one string. */
export function requireTextForTemplates(name: string, contents: Buffer): void {
  if (contents.length > LONGEST_STRING) throw textTooLong(name);
  requireFewLines(name, contents, "format");
}

export function countLineEnds(contents: Buffer): number {
  let count = 0;
  for (let at = 0; at < contents.length; at++) if (contents[at] === 0x0a) count++;
  return count;
}

/**
 * Stretches of whole lines, each of about `size` bytes: by default just one, if a string can hold it. Only a line
 * that no string could hold is cut.
 */
export function* linePieces(
  contents: Buffer,
  size = contents.length > LONGEST_STRING ? LARGE_FILE : LONGEST_STRING,
): Generator<Buffer> {
  for (let start = 0; start < contents.length; ) {
    const rest = contents.subarray(start, start + LONGEST_STRING);
    const length = (rest.length > size && rest.indexOf(0x0a, size - 1) + 1) || rest.length;
    yield rest.subarray(0, length);
    start += length;
  }
}

/** Whether a pattern that looks at one line at a time matches, with one character for each byte. */
export function someLineMatches(contents: Buffer, pattern: RegExp): boolean {
  for (const piece of contents.length > 0 ? linePieces(contents) : [contents])
    if (pattern.test(piece.toString("latin1"))) return true;
  return false;
}
