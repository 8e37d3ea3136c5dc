import { asBuffer, toText } from "./bytes.ts";
import { HgError } from "./errors.ts";

function decodeUtf16(bytes: Buffer, bigEndian: boolean, name: string): string {
  if (bytes.length % 2 === 0) {
    const text = (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString("utf16le");
    if (text.isWellFormed() && !text.includes("\0")) return text;
  }
  throw new HgError("input", `${name} starts like UTF-16 text, but is not`, { hint: "save it as UTF-8" });
}

/**
 * Reads a text file that a person saved, such as an hgrc or a histedit plan. A byte-order mark is honoured
 * and dropped, and any other bytes are kept. Line ends are left for `splitLines`.
 */
export function decodeUserFile(contents: Uint8Array, name: string): string {
  const bytes = asBuffer(contents);
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return toText(bytes, 3);
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return decodeUtf16(bytes.subarray(2), false, name);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return decodeUtf16(bytes.subarray(2), true, name);
  if (bytes.includes(0)) {
    throw new HgError("input", `${name} contains NUL bytes`, { hint: "if it is UTF-16, save it as UTF-8" });
  }
  return toText(bytes);
}
