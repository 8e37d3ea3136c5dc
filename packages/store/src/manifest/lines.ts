// A manifest has a line for each file, in byte order of paths: the path, NUL, 40 hexadecimal digits, an
// optional flag, LF. These functions work on offsets into that text.
import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";

export type FileFlag = "" | "x" | "l";

export interface ManifestEntry {
  readonly id: NodeId;
  readonly flag: FileFlag;
}

const LINE_FEED = 0x0a;
const ID_LENGTH = 40;

export function malformed(): HgError {
  return new HgError("storage", "invalid manifest: a line is not a path, a hash and a flag");
}

/** The offset of the NUL in the line that starts at `start`. */
export function pathEnd(text: Buffer, start: number): number {
  let at = start;
  while (at < text.length && text[at] !== 0) at++;
  return at;
}

/** The start of the next line, given the offset of this one's NUL. */
export function lineEnd(text: Buffer, separator: number): number {
  const afterId = separator + 1 + ID_LENGTH;
  if (text[afterId] === LINE_FEED) return afterId + 1;
  if (text[afterId + 1] === LINE_FEED) return afterId + 2;
  throw malformed();
}

export function flagOf(byte: number): FileFlag {
  if (byte === LINE_FEED) return "";
  if (byte === 0x78) return "x";
  if (byte === 0x6c) return "l";
  throw malformed();
}

export function entryAt(text: Buffer, separator: number): ManifestEntry {
  const afterId = separator + 1 + ID_LENGTH;
  return { id: text.toString("latin1", separator + 1, afterId), flag: flagOf(text[afterId]) };
}

/** Orders the path of the line at `start` against `path`. */
export function comparePath(text: Buffer, start: number, path: Uint8Array): number {
  for (let at = 0; at < path.length; at++) {
    const difference = text[start + at] - path[at];
    if (difference !== 0) return difference;
  }
  return text[start + path.length];
}

/** The start of the first line whose path is not below `path`, or the end of the text. */
export function lowerBound(text: Buffer, path: Uint8Array, from = 0): number {
  let low = from;
  let high = text.length;
  while (low < high) {
    let start = (low + high) >>> 1;
    while (start > low && text[start - 1] !== LINE_FEED) start--;
    if (comparePath(text, start, path) < 0) low = lineEnd(text, pathEnd(text, start));
    else high = start;
  }
  return low;
}

/** How many bytes of whole lines are the same in both texts from these line starts on. */
function commonLength(left: Buffer, leftStart: number, right: Buffer, rightStart: number): number {
  const SMALL_STEP = 128;
  const limit = Math.min(left.length - leftStart, right.length - rightStart);
  let same = 0;
  const advance = (count: number) => {
    const end = Math.min(limit, same + count);
    while (same < end && left[leftStart + same] === right[rightStart + same]) same++;
  };
  advance(SMALL_STEP);
  if (same === SMALL_STEP) {
    // Long equal stretches go to the runtime's memory comparison, in steps that grow and then shrink.
    for (let step = 1024, growing = true; step >= SMALL_STEP; step = growing ? step * 4 : step / 2) {
      const [from, to] = [leftStart + same, rightStart + same];
      if (same + step <= limit && left.compare(right, to, to + step, from, from + step) === 0) same += step;
      else growing = false;
    }
    advance(limit);
  }
  while (same > 0 && left[leftStart + same - 1] !== LINE_FEED) same--;
  return same;
}

/** Orders the paths of two lines. A text that has ended sorts last. */
function compareLines(left: Buffer, leftStart: number, right: Buffer, rightStart: number): number {
  if (leftStart >= left.length) return 1;
  if (rightStart >= right.length) return -1;
  for (let at = 0; leftStart + at < left.length; at++) {
    const difference = left[leftStart + at] - right[rightStart + at];
    if (difference !== 0 || left[leftStart + at] === 0) return difference;
  }
  throw malformed();
}

/** Calls `visit` for each path whose line differs, with its stretch in each text; absent is an empty one. */
export function forEachDifference(
  left: Buffer,
  right: Buffer,
  visit: (leftStart: number, leftEnd: number, rightStart: number, rightEnd: number) => void,
): void {
  for (let leftAt = 0, rightAt = 0; ; ) {
    const same = commonLength(left, leftAt, right, rightAt);
    leftAt += same;
    rightAt += same;
    if (leftAt >= left.length && rightAt >= right.length) return;
    const order = compareLines(left, leftAt, right, rightAt);
    const leftEnd = order <= 0 ? lineEnd(left, pathEnd(left, leftAt)) : leftAt;
    const rightEnd = order >= 0 ? lineEnd(right, pathEnd(right, rightAt)) : rightAt;
    if (leftEnd === leftAt && rightEnd === rightAt) throw malformed();
    visit(leftAt, leftEnd, rightAt, rightEnd);
    leftAt = leftEnd;
    rightAt = rightEnd;
  }
}

/** Calls `visit` for each line of a manifest, or of some of its lines. */
export function forEachLine(
  text: Buffer,
  visit: (path: string, id: NodeId, flag: FileFlag) => void,
  from = 0,
  to = text.length,
): void {
  // One decoding and slices of it cost far less than a decoding for each line.
  const decoded = toText(text, from, to);
  for (let start = 0; start < decoded.length; ) {
    const separator = decoded.indexOf("\0", start);
    const afterId = separator + 1 + ID_LENGTH;
    if (separator < 0) throw malformed();
    const flag = flagOf(decoded.charCodeAt(afterId));
    visit(decoded.slice(start, separator), decoded.slice(separator + 1, afterId), flag);
    start = afterId + flag.length + 1;
  }
}
