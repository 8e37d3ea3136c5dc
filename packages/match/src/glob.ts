// Mercurial's globs, compiled by micromatch. A glob is respelled where the two dialects differ:
//
//   Mercurial                      micromatch     because there
//   ?  and  [!a]                   {?,/}          they do not match a slash
//   ** within a name or braces     *([\0-\xff])   it is only a star
//   {a}                            {a,NEVER}      braces need a comma
//   ! ( | + " .. and the like      \xNN           they have a meaning
import { toByteString } from "@amalgam/base/bytes";
import { escapeRegex, PythonRegex, RegexSyntaxError } from "@amalgam/base/python-regex";

/** Each operator, and its spelling in Python's dialect of regular expressions. */
const OPERATORS = {
  "**/": "(?:.*/)?",
  "**": ".*",
  "*": "[^/]*",
  "?": ".",
  "{": "(?:",
  ",": "|",
  "}": ")",
};

interface Token {
  readonly kind: keyof typeof OPERATORS | "text" | "class";
  /** Text without its escapes, or what is between a class's brackets. */
  readonly text: string;
  /** How many braces are open after it. */
  readonly depth: number;
}

const TOKEN = /\*\*\/?|\[[!\]]?[^\]]*\]|\\.|[^*?[{},\\]+|./gs;
const ANY_BYTES = "*([\\x00-\\xff])";
const NO_BYTE = "\u0100";
const OPTIONS = {
  contains: true,
  dot: true,
  fastpaths: false,
  literalBrackets: false,
  strictSlashes: true,
  windows: false,
};

function isOperator(text: string): text is keyof typeof OPERATORS {
  return Object.hasOwn(OPERATORS, text);
}

function tokenize(glob: string): Token[] {
  let depth = 0;
  return (glob.match(TOKEN) ?? []).map((text) => {
    if (isOperator(text) && (depth > 0 || (text !== "," && text !== "}"))) {
      depth += text === "{" ? 1 : text === "}" ? -1 : 0;
      return { kind: text, text, depth };
    }
    if (text.length > 2 && text[0] === "[") return { kind: "class", text: text.slice(1, -1), depth };
    return { kind: "text", text: text.length === 2 && text[0] === "\\" ? text[1] : text, depth };
  });
}

function inPython({ kind, text }: Token): string {
  if (kind === "text") return escapeRegex(text);
  if (kind !== "class") return OPERATORS[kind];
  return `[${text.replaceAll("\\", "\\\\").replace(/^\^/, "\\^").replace(/^!/, "^")}]`;
}

/** The glob as a regular expression in Python's dialect, which is how Mercurial shows it. */
export function describeGlob(glob: string): string {
  return tokenize(glob).map(inPython).join("");
}

function escaped(bytes: string): string {
  return bytes.replace(/[^\w/]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

function classInMicromatch(text: string): string {
  const isNegated = text.startsWith("!");
  const ranges = [...toByteString(text.slice(isNegated ? 1 : 0)).matchAll(/(.)(?:-(.))?/gs)].map(
    ([, first, last = first]) => ({ first, last }),
  );
  if (ranges.length === 0 || ranges.some(({ first, last }) => first > last))
    throw new RegexSyntaxError("bad character class");
  const members = ranges.map(({ first, last }) => `${escaped(first)}-${escaped(last)}`).join("");
  if (!isNegated) return `[${members}]`;
  return ranges.some(({ first, last }) => first <= "/" && "/" <= last)
    ? `[^${members}]`
    : `{[^${members}],/}`;
}

/** Whether a `**` stands for whole names, and is followed by the end or by something that cannot be empty. */
function isGlobstar({ kind, depth }: Token, before: string, next: Token | undefined): boolean {
  if (depth > 0 || !/^$|.\/$/.test(before)) return false;
  return kind === "**" ? !next : next !== undefined && !["{", "**", "**/"].includes(next.kind);
}

function inMicromatch(token: Token, before: string, next: Token | undefined): string {
  switch (token.kind) {
    case "text":
      return escaped(toByteString(token.text));
    case "class":
      return classInMicromatch(token.text);
    case "?":
      return "{?,/}";
    case "}":
      return `,${NO_BYTE}}`;
    case "**":
      return isGlobstar(token, before, next) ? "**" : ANY_BYTES;
    case "**/":
      return isGlobstar(token, before, next) ? "**/" : `{,${ANY_BYTES}/}`;
    default:
      return token.kind;
  }
}

/** A fixed name, prefix or suffix, such as `**.py[co]`. Most ignore files have no more, and so load no library. */
function isSimple(tokens: readonly Token[]): boolean {
  const isAtEnd = (at: number) => at === 0 || at === tokens.length - 1;
  return tokens.every(
    ({ kind }, at) => kind === "text" || kind === "class" || (kind.startsWith("**") && isAtEnd(at)),
  );
}

/**
 * The source of a regular expression over byte strings, not anchored at either end. It needs the flag `s`, or
 * its wildcards stop at a carriage return.
 */
export function compileGlob(glob: string): string {
  const tokens = tokenize(glob);
  if (tokens.at(-1)?.depth) throw new RegexSyntaxError("unclosed brace");
  if (isSimple(tokens)) return new PythonRegex(tokens.map(inPython).join("")).source;
  const respelled = tokens.reduce(
    (before, token, at) => before + inMicromatch(token, before, tokens[at + 1]),
    "",
  );
  const micromatch: typeof import("micromatch") = require("micromatch");
  try {
    return micromatch.makeRe(respelled, OPTIONS).source;
  } catch (error) {
    // It has a limit on the length.
    throw error instanceof SyntaxError ? new RegexSyntaxError(error.message) : error;
  }
}

/** The directory that all of a glob's matches are in, or the glob itself if it has no wildcard. */
export function globRoot(glob: string): string {
  const parts = glob.split("/");
  const firstWild = parts.findIndex((part) => /[[{*?]/.test(part));
  return firstWild < 0 ? glob : parts.slice(0, firstWild).join("/");
}
