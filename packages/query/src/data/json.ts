import { fromByteString } from "@amalgam/base/bytes";
import type { Encoding } from "@amalgam/base/encoding";
import { charactersOf, type Data, isList, isScalar, sortedEntries } from "./data.ts";
import { LossyText } from "./fields.ts";

const NEEDS_ESCAPE = /["\\\x00-\x1f\x7f]|[\udc80-\udcff]/gu;
const NEEDS_ESCAPE_IN_PAGE = /["\\<>]|[^ -~]/g;

function unicodeEscape(character: string): string {
  const named = character < " " || character === '"' || character === "\\";
  return named
    ? JSON.stringify(character).slice(1, -1)
    : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** A byte that is not UTF-8 is written as the three-byte form of its stand-in, U+DC80 and up. */
function escapeOrKeepByte(character: string): string {
  const code = character.charCodeAt(0);
  if (code < 0x80) return unicodeEscape(character);
  return fromByteString(String.fromCharCode(0xed, 0x80 | ((code >> 6) & 0x3f), 0x80 | (code & 0x3f)));
}

/** JSON on one line, with sorted keys. With `pageSafe` it is ASCII and cannot close an HTML element. */
export function toJson(data: Data, encoding: Encoding, pageSafe = false): string {
  if (typeof data === "string" || data instanceof LossyText) {
    const text = charactersOf(data, encoding);
    return `"${pageSafe ? text.replace(NEEDS_ESCAPE_IN_PAGE, unicodeEscape) : text.replace(NEEDS_ESCAPE, escapeOrKeepByte)}"`;
  }
  if (isScalar(data)) return String(data);
  const encode = (item: Data) => toJson(item, encoding, pageSafe);
  if (isList(data)) return `[${data.map(encode).join(", ")}]`;
  const members = sortedEntries(data).map(([key, value]) => `${encode(key)}: ${encode(value)}`);
  return `{${members.join(", ")}}`;
}
