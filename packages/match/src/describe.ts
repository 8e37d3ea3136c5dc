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

/** Lays out a matcher's description with each nested matcher on a line of its own. */
export function indentMatcher(description: string): string {
  let depth = 0;
  return description.replace(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'| ?(\w+=)?<|>/g, (token) => {
    if (token === ">") depth--;
    if (!token.endsWith("<")) return token;
    return depth++ === 0 ? token : `\n${"  ".repeat(depth - 1)}${token.trimStart()}`;
  });
}
