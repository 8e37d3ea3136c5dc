import { toByteString } from "@amalgam/base/bytes";

const NAMED_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Quotes text as Mercurial's debugging output does. */
export function quoteBytes(text: string): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = toByteString(text).replace(/[^ -~]|['\\]/g, (character) => {
    if (character === "'") return quote === "'" ? "\\'" : character;
    if (character === "\\") return "\\\\";
    return NAMED_ESCAPES[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
  });
  return quote + escaped + quote;
}
