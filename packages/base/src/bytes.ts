// Paths and metadata are strings that round-trip any bytes: valid UTF-8 is decoded, and every other byte
// is held as the lone surrogate U+DC00 + byte.
import { LONGEST_STRING, textTooLong } from "./size-limits.ts";

export const EMPTY_BYTES: Buffer = Buffer.alloc(0);

const ESCAPE_BASE = 0xdc00;
const NON_ASCII = /[^\x00-\x7f]/;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;
const ABOVE_SURROGATES = /[\ud800-\uffff]/;
/** Escaping makes an object for each byte, so a longer text is converted a part at a time. */
const LONG_TEXT = 1 << 16;

/** Views any `Uint8Array` as a `Buffer`, without copying. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function isAscii(text: string): boolean {
  return !NON_ASCII.test(text);
}

/** Whether the string holds bytes that are not valid UTF-8. */
export function hasEscapedBytes(text: string): boolean {
  return ESCAPED_BYTE.test(text);
}

/** The length of the well-formed UTF-8 sequence at `at`, or 0. */
function sequenceLength(bytes: Buffer, at: number, end: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (at + length > end) return 0;
  // The second byte's range excludes overlong forms, surrogates and values past U+10FFFF.
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (bytes[at + 1] < lowest || bytes[at + 1] > highest) return 0;
  for (let next = 2; next < length; next++) if ((bytes[at + next] & 0xc0) !== 0x80) return 0;
  return length;
}

/** Decodes bytes so that `toBytes` gives them back exactly. */
export function toText(bytes: Uint8Array, start = 0, end = bytes.length): string {
  const buffer = asBuffer(bytes);
  const stop = Math.min(end, buffer.length);
  if (stop - start > LONG_TEXT && stop - start > LONGEST_STRING)
    throw textTooLong(`a text of ${stop - start} bytes`);
  const decoded = buffer.toString("utf8", start, end);
  if (!decoded.includes("\ufffd")) return decoded;
  if (stop - start <= LONG_TEXT) return escapeInvalid(buffer, start, stop);
  const units = Buffer.allocUnsafe(2 * (stop - start));
  let filled = 0;
  for (let at = start; at < stop; ) {
    let next = Math.min(at + LONG_TEXT, stop);
    // No sequence has more than three continuation bytes.
    for (let more = 0; more < 3 && next < stop && (buffer[next] & 0xc0) === 0x80; more++) next++;
    filled += units.write(escapeInvalid(buffer, at, next), filled, "utf16le");
    at = next;
  }
  return units.toString("utf16le", 0, filled);
}

function escapeInvalid(buffer: Buffer, start: number, stop: number): string {
  let text = "";
  let validFrom = start;
  for (let at = start; at < stop; ) {
    const length = sequenceLength(buffer, at, stop);
    if (length === 0) {
      text += buffer.toString("utf8", validFrom, at) + String.fromCharCode(ESCAPE_BASE + buffer[at]);
      validFrom = at + 1;
    }
    at += length || 1;
  }
  return text + buffer.toString("utf8", validFrom, stop);
}

/** The bytes that a string stands for. Bytes pass through. */
export function toBytes(text: string | Uint8Array): Buffer {
  if (typeof text !== "string") return asBuffer(text);
  if (text.isWellFormed()) return Buffer.from(text, "utf8");
  const parts: Buffer[] = [];
  for (let at = 0; at < text.length; ) {
    const isInPair = (text.codePointAt(at + LONG_TEXT - 1) ?? 0) > 0xffff;
    const next = at + LONG_TEXT + (isInPair ? 1 : 0);
    parts.push(unescapeBytes(text.slice(at, next)));
    at = next;
  }
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

function unescapeBytes(text: string): Buffer {
  const pieces = text.split(ESCAPED_BYTE);
  return Buffer.concat(
    pieces.map((piece, index) =>
      index % 2 ? Buffer.of(piece.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(piece, "utf8"),
    ),
  );
}

export function byteLength(text: string): number {
  return text.isWellFormed() ? Buffer.byteLength(text) : toBytes(text).length;
}

/** One character for each byte, for algorithms that are defined on bytes but written with string methods. */
export function toByteString(text: string): string {
  return isAscii(text) ? text : toBytes(text).toString("latin1");
}

export function fromByteString(byteString: string): string {
  return isAscii(byteString) ? byteString : toText(Buffer.from(byteString, "latin1"));
}

/** Orders strings as their bytes are ordered. */
export function compareText(left: string, right: string): number {
  if (left === right) return 0;
  // Below the surrogates, UTF-16 code units and UTF-8 bytes sort alike.
  if (ABOVE_SURROGATES.test(left) || ABOVE_SURROGATES.test(right)) {
    return Buffer.compare(toBytes(left), toBytes(right));
  }
  return left < right ? -1 : 1;
}

/** A new array in byte order. */
export function sortedText(items: Iterable<string>): string[] {
  const sorted = [...items];
  return sorted.some((item) => ABOVE_SURROGATES.test(item)) ? sorted.sort(compareText) : sorted.sort();
}

/** Mercurial's test for binary contents: any NUL byte. */
export function isBinary(contents: Uint8Array): boolean {
  return asBuffer(contents).includes(0);
}
