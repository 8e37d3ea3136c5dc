import { countLineEnds } from "@amalgam/base/size-limits";

const LINE_FEED = 0x0a;

/** An array of numbers is quicker to make than a typed one, but takes twice the room and has a limit. */
const LONG_TEXT = 1 << 24;

function manyLineStarts(bytes: Buffer): Int32Array {
  const starts = new Int32Array(countLineEnds(bytes) + (bytes.at(-1) === LINE_FEED ? 1 : 2));
  for (let at = 0, line = 1; at < bytes.length; at++) if (bytes[at] === LINE_FEED) starts[line++] = at + 1;
  starts[starts.length - 1] = bytes.length;
  return starts;
}

function lineStarts(bytes: Buffer): ArrayLike<number> {
  if (bytes.length >= LONG_TEXT) return manyLineStarts(bytes);
  const starts = [0];
  const length = bytes.length;
  for (let at = 0; at < length; at++) if (bytes[at] === LINE_FEED) starts.push(at + 1);
  if (starts[starts.length - 1] < length) starts.push(length);
  return starts;
}

/** Contents seen as lines, without copying them. Only LF ends a line, and it belongs to its line. */
export class Lines {
  readonly count: number;
  /** The byte offset of each line, and last the length of the contents. */
  readonly starts: ArrayLike<number>;

  constructor(
    readonly bytes: Buffer,
    starts: ArrayLike<number> = lineStarts(bytes),
  ) {
    this.starts = starts;
    this.count = starts.length - 1;
  }

  line(index: number): Buffer {
    return this.slice(index, index + 1);
  }

  /** The bytes of the lines from `start` up to, but not including, `end`. */
  slice(start: number, end: number): Buffer {
    return this.bytes.subarray(this.starts[start], this.starts[end]);
  }

  toArray(): Buffer[] {
    return Array.from({ length: this.count }, (_, index) => this.line(index));
  }
}

export function asLines(contents: Buffer | Lines): Lines {
  return contents instanceof Lines ? contents : new Lines(contents);
}

/** Splits text after each LF, keeping the line ends. */
export function splitKeepingEnds(text: string): string[] {
  const lines: string[] = [];
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    lines.push(text.slice(start, end));
    start = end;
  }
  return lines;
}
