// Git's binary patches: zlib data in base 85. Each line starts with a letter that gives its length in bytes
// (A to Z for 1 to 26, a to z for 27 to 52). The data is the whole new file, or a delta against the old one.

import { HgError } from "@amalgam/base/errors";
import { regroup } from "@amalgam/base/streams/chunks";
import { deflateStream } from "@amalgam/base/streams/zlib";

const DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";
const LENGTH_LETTERS = DIGITS.slice(10, 62);
const BYTES_PER_LINE = LENGTH_LETTERS.length;
const LINES_PER_PIECE = 4096;

export interface BinaryHunk {
  readonly kind: "literal" | "delta";
  readonly data: Buffer;
}

function encodeLines(bytes: Buffer): string {
  const text = Buffer.allocUnsafe(Math.ceil(bytes.length / BYTES_PER_LINE) * (2 + (BYTES_PER_LINE / 4) * 5));
  let written = 0;
  for (let start = 0; start < bytes.length; start += BYTES_PER_LINE) {
    const end = Math.min(start + BYTES_PER_LINE, bytes.length);
    text[written++] = LENGTH_LETTERS.charCodeAt(end - start - 1);
    for (let at = start; at < end; at += 4, written += 5) {
      let word = 0;
      for (let byte = at; byte < at + 4; byte++) word = word * 256 + (byte < end ? bytes[byte] : 0);
      for (let digit = 4; digit >= 0; digit--) {
        const rest = Math.floor(word / 85);
        text[written + digit] = DIGITS.charCodeAt(word - rest * 85);
        word = rest;
      }
    }
    text[written++] = 0x0a;
  }
  return text.toString("latin1", 0, written);
}

/** Decodes one line, given without its line end. Throws a `RangeError` that says what is wrong with it. */
export function decodeBinaryLine(line: string): Buffer {
  const digits = line.slice(1);
  const bytes = Buffer.alloc(4 * Math.ceil(digits.length / 5));
  for (let at = 0; at < digits.length; at += 5) {
    let word = 0;
    for (let position = at; position < at + 5; position++) {
      const value = DIGITS.indexOf(digits[position] ?? "~");
      if (value < 0) throw new RangeError(`bad base85 character at position ${position}`);
      word = word * 85 + value;
    }
    if (word > 0xffffffff) throw new RangeError(`bad base85 sequence at position ${at}`);
    bytes.writeUInt32BE(word, (at / 5) * 4);
  }
  return bytes.subarray(0, LENGTH_LETTERS.indexOf(line[0]) + 1);
}

/** In pieces of whole lines. */
export function* formatBinaryPatch(contents: Buffer): Iterable<string> {
  yield `GIT binary patch\nliteral ${contents.length}\n`;
  // Node's zlib is a fork that compresses differently. This gives the bytes that Mercurial and git give.
  const compressed = deflateStream([contents]);
  for (const piece of regroup(compressed, LINES_PER_PIECE * BYTES_PER_LINE)) yield encodeLines(piece);
  yield "\n";
}

/**
 * A git delta holds the two sizes, then commands. A command with the top bit set copies from the base; its
 * other bits say which of four offset bytes and three length bytes follow. Any other inserts that many bytes.
 */
function applyGitDelta(base: Buffer, delta: Buffer): Buffer {
  let at = 0;
  const readSize = () => {
    let size = 0;
    for (let scale = 1; at < delta.length; scale *= 128) {
      size += (delta[at] & 0x7f) * scale;
      if (delta[at++] < 0x80) break;
    }
    return size;
  };
  const readSparseNumber = (present: number, width: number) => {
    let value = 0;
    for (let byte = 0; byte < width; byte++) if (present & (1 << byte)) value += delta[at++] * 256 ** byte;
    return value;
  };
  if (readSize() !== base.length)
    throw new HgError("state", "binary delta was made for another version of the file");
  const expectedSize = readSize();
  const pieces: Buffer[] = [];
  while (at < delta.length) {
    const command = delta[at++];
    if (command === 0) throw new HgError("input", "unexpected delta opcode 0");
    if (command < 0x80) {
      pieces.push(delta.subarray(at, at + command));
      at += command;
    } else {
      const offset = readSparseNumber(command, 4);
      pieces.push(base.subarray(offset, offset + (readSparseNumber(command >> 4, 3) || 0x10000)));
    }
  }
  if (pieces.reduce((size, piece) => size + piece.length, 0) !== expectedSize) {
    throw new HgError("input", "binary delta is damaged");
  }
  return Buffer.concat(pieces);
}

export function applyBinaryHunk(base: Buffer, { kind, data }: BinaryHunk): Buffer {
  return kind === "literal" ? data : applyGitDelta(base, data);
}
