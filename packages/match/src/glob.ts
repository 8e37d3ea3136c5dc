// Mercurial's globs, on micromatch. The dialects agree on `*` and `{a,b}`. Everything else (`**` inside a
// name, `?` and `[!a]` matching a slash, and the characters that only micromatch gives a meaning, such as `!`,
// `(` and `..`) crosses micromatch as a private character and is put back afterwards.
import { escapeRegex, PythonRegex, RegexSyntaxError } from "@amalgam/base/python-regex";

interface Token {
  /** The token in Python's dialect of regular expressions. */
  readonly expression: string;
  /** The token in micromatch's dialect, where it has one. */
  readonly glob?: string;
}

const TOKEN = /\*\*\/?|\[[!\]]?[^\]]*\]|\\[\s\S]|[^*?[{},\\]+|[\s\S]/g;
const FIRST_PRIVATE_CHARACTER = 0xe000;
const WILDCARDS: Readonly<Record<string, Token>> = {
  "**/": { expression: "(?:.*/)?" },
  "**": { expression: ".*" },
  "*": { expression: "[^/]*", glob: "*" },
  "?": { expression: "." },
};

function characterSet(text: string): string {
  const members = text.slice(1, -1).replaceAll("\\", "\\\\");
  return `[${members.replace(/^\^/, "\\^").replace(/^!/, "^")}]`;
}

function tokenize(glob: string): Token[] {
  let depth = 0;
  return (glob.match(TOKEN) ?? []).map((text) => {
    if (Object.hasOwn(WILDCARDS, text)) return WILDCARDS[text];
    if (text === "{") {
      depth++;
      return { expression: "(?:", glob: "{" };
    }
    // micromatch takes braces without a comma literally, so each pair gets an alternative that never matches.
    if (text === "}" && depth > 0) {
      depth--;
      return { expression: ")", glob: ",\uffff}" };
    }
    if (text === "," && depth > 0) return { expression: "|", glob: "," };
    if (text.length > 2 && text[0] === "[") return { expression: characterSet(text) };
    return { expression: escapeRegex(text.length === 2 && text[0] === "\\" ? text[1] : text) };
  });
}

/** The glob as a regular expression in Python's dialect, which is how Mercurial shows it. */
export function describeGlob(glob: string): string {
  return tokenize(glob)
    .map((token) => token.expression)
    .join("");
}

/** The source of a regular expression over byte strings, not anchored at either end. */
export function compileGlob(glob: string): string {
  const tokens = tokenize(glob);
  const count = (text: string) => tokens.filter((token) => token.expression === text).length;
  if (count("(?:") !== count(")")) throw new RegexSyntaxError("unclosed brace");
  const sources = tokens.map((token) => (token.glob ? "" : new PythonRegex(token.expression).source));
  if (!tokens.some((token) => token.glob)) return sources.join("");

  const micromatch: typeof import("micromatch") = require("micromatch");
  const translated = tokens.map(
    (token, index) => token.glob ?? String.fromCharCode(FIRST_PRIVATE_CHARACTER + index),
  );
  // The leading private character keeps micromatch's rules for the start of a name from applying.
  const { source } = micromatch.makeRe(`\ufffe${translated.join("")}`, {
    dot: true,
    fastpaths: false,
    strictSlashes: true,
  });
  return source
    .slice(1, -1)
    .replace("\ufffe", "")
    .replace(/[\ue000-\uf8ff]/g, (character) => sources[character.charCodeAt(0) - FIRST_PRIVATE_CHARACTER]);
}

/** The directory that all of a glob's matches are in, or the glob itself if it has no wildcard. */
export function globRoot(glob: string): string {
  const parts = glob.split("/");
  const firstWild = parts.findIndex((part) => /[[{*?]/.test(part));
  return firstWild < 0 ? glob : parts.slice(0, firstWild).join("/");
}
