// How text is spelled on its way between a commit and a changeset.
import { toBytes, toText } from "amalgam-hg";

/** Percent-encoding of everything but letters, digits and `_.~/-`. */
export function quote(text: string): string {
  const escaped = (byte: number) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  return text.replace(/[^\w.~/-]+/g, (run) => Array.from(toBytes(run), escaped).join(""));
}

export function unquote(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => toText(Buffer.from(run.replaceAll("%", ""), "hex")));
}

/** The two sides of the first separator. Undefined if there is none. */
export function cut(text: string, separator: string): [string, string] | undefined {
  const at = text.indexOf(separator);
  return at < 0 ? undefined : [text.slice(0, at), text.slice(at + separator.length)];
}

/** UTF-8 stays as it is. Anything else is read in the commit's encoding if it can be, and otherwise as Latin-1. */
export function toUnicode(text: string, encoding: string | undefined): string {
  if (text.isWellFormed()) return text;
  const bytes = Buffer.from(toBytes(text));
  // A TextDecoder takes these names for Windows-1252.
  if (encoding && !/^(iso.?8859.?1|l(atin)?.?1|(us.)?ascii)$/i.test(encoding)) {
    try {
      return new TextDecoder(encoding.replace(/^cp932$/i, "shift_jis"), { fatal: true }).decode(bytes);
    } catch {}
  }
  return bytes.toString("latin1");
}

/** Without the characters of a set at its end. A regular expression would take quadratic time. */
export function trimEnd(text: string, characters = " \t\n\r\v\f"): string {
  let end = text.length;
  while (end > 0 && characters.includes(text[end - 1])) end--;
  return text.slice(0, end);
}

/** A message as Mercurial stores it. */
export function toDescription(message: string): string {
  const lines = message.split(/\r\n?|\n/).map((line) => trimEnd(line));
  return trimEnd(lines.join("\n"), "\n").replace(/^\n+/, "");
}

export function compareBytes(left: string, right: string): number {
  return Buffer.compare(toBytes(left), toBytes(right));
}
