import { toByteString } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { BACKSLASH_ESCAPES } from "@amalgam/base/strings";

/** Resolves C-style backslash escapes in a string of one character for each byte. Unknown ones stay. */
export function unescapeBytes(bytes: string): string {
  if (!bytes.includes("\\")) return bytes;
  return bytes.replace(/\\(x[0-9a-fA-F]{2}|[0-7]{1,3}|.|$)/gs, (whole, code: string, position: number) => {
    if (code === "") throw new HgError("parse", "trailing \\ in string");
    if (code === "x") throw new HgError("parse", `invalid \\x escape at position ${position}`);
    if (code[0] === "x") return String.fromCharCode(Number.parseInt(code.slice(1), 16));
    if (/^[0-7]/.test(code)) return String.fromCharCode(Number.parseInt(code, 8) & 0xff);
    return code === "\n" ? "" : (BACKSLASH_ESCAPES[code] ?? whole);
  });
}

/** Writes backslashes, control characters and bytes past ASCII as escapes. */
export function escapeText(text: string): string {
  return toByteString(text).replace(/[^ -~]|[\\']/g, (byte) => {
    if (byte === "\\" || byte === "'") return `\\${byte}`;
    const position = "\t\n\r".indexOf(byte);
    return position >= 0 ? `\\${"tnr"[position]}` : `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  });
}

/** Text in quotes, as error messages show it. */
export function quote(text: string): string {
  const escaped = escapeText(text);
  return text.includes("'") && !text.includes('"') ? `"${escaped.replaceAll("\\'", "'")}"` : `'${escaped}'`;
}
