import { toByteString } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { escapeRegex, PythonRegex, RegexSyntaxError } from "@amalgam/base/python-regex";
import { compileGlob, describeGlob, globRoot } from "./glob.ts";

const KINDS = [
  "re",
  "glob",
  "path",
  "filepath",
  "relglob",
  "relpath",
  "relre",
  "rootglob",
  "listfile",
  "listfile0",
  "set",
  "include",
  "subinclude",
  "rootfilesin",
] as const;

export type PatternKind = (typeof KINDS)[number];

export interface Pattern {
  readonly kind: PatternKind;
  /** Without the prefix that names the kind. */
  readonly text: string;
  /** The file that it was read from. */
  readonly source?: string;
}

/** The kind that a pattern's prefix names, if it has one. */
export function patternKind(pattern: string): PatternKind | undefined {
  const prefix = pattern.slice(0, Math.max(0, pattern.indexOf(":")));
  return KINDS.find((kind) => kind === prefix);
}

export function parsePattern(pattern: string, defaultKind: PatternKind): Pattern {
  const kind = patternKind(pattern);
  return kind ? { kind, text: pattern.slice(kind.length + 1) } : { kind: defaultKind, text: pattern };
}

export function isPlainPath({ kind }: Pattern): boolean {
  return kind === "path" || kind === "relpath";
}

function isOneFile({ kind }: Pattern): boolean {
  return kind === "filepath";
}

/** The file or directory that all of the pattern's matches are in. */
export function rootOf(pattern: Pattern): string {
  if (pattern.kind === "glob" || pattern.kind === "rootglob") return globRoot(pattern.text);
  const isLiteral = isPlainPath(pattern) || isOneFile(pattern) || pattern.kind === "rootfilesin";
  return isLiteral && pattern.text !== "." ? pattern.text : "";
}

const END_OF_NAME = "(?:/|$)";
const ANY_FOLDER = "(?:|.*/)";

/** One way to write expressions: Python's for showing them, JavaScript's for running them. */
interface Dialect {
  regex(python: string): string;
  glob(glob: string): string;
}

function expressionOf({ kind, text }: Pattern, globsMatchDirectories: boolean, dialect: Dialect): string {
  if (text === "" && (kind === "glob" || kind === "relpath")) return "";
  const globEnd = globsMatchDirectories ? END_OF_NAME : "$";
  switch (kind) {
    case "re":
      return dialect.regex(text);
    case "relre": {
      const [, flags, rest] = /^((?:\(\?[aiLmsux]+\))?)(.*)$/s.exec(text) ?? [];
      return dialect.regex(rest.startsWith("^") ? text : `${flags}.*${rest}`);
    }
    case "rootfilesin":
      return dialect.regex(`${text === "." ? "" : `${escapeRegex(text)}/`}[^/]+$`);
    case "relglob":
      if (/^\*(?!\*)/.test(text)) return `.*${dialect.glob(text.slice(1))}${globEnd}`;
      return `${ANY_FOLDER}${dialect.glob(text)}${globEnd}`;
    case "glob":
    case "rootglob":
      return dialect.glob(text) + globEnd;
    default:
      return text === "." ? "" : dialect.regex(escapeRegex(text)) + END_OF_NAME;
  }
}

/** The patterns as one regular expression in Python's dialect. */
export function describePatterns(patterns: readonly Pattern[], globsMatchDirectories: boolean): string {
  const python: Dialect = { regex: (source) => source, glob: describeGlob };
  return patterns
    .filter((pattern) => !isOneFile(pattern))
    .map((pattern) => expressionOf(pattern, globsMatchDirectories, python))
    .join("|");
}

function invalidPattern({ kind, text, source }: Pattern, error: RegexSyntaxError): HgError {
  const message = `${source ? `${source}: ` : ""}invalid pattern (${kind}): ${text}`;
  return new HgError("abort", message, { hint: error.isUnsupported ? error.message : undefined });
}

function compileExpressions(patterns: readonly Pattern[], globsMatchDirectories: boolean): RegExp[] {
  const combinable: string[] = [];
  /** What follows `ANY_FOLDER`, for which a path is then searched once, and not once for each. */
  const inAnyFolder: string[] = [];
  const separate: RegExp[] = [];
  for (const pattern of patterns) {
    let flags = "";
    const regex = (python: string) => {
      const translated = new PythonRegex(python);
      flags = translated.flags;
      return translated.source;
    };
    try {
      const isRelative = pattern.kind === "relglob";
      // It matches in any folder anyway, and saying so twice takes quadratic time.
      const text = isRelative ? pattern.text.replace(/^(\*\*\/)+(?=.)/, "") : pattern.text;
      const source = expressionOf({ ...pattern, text }, globsMatchDirectories, { regex, glob: compileGlob });
      // The numbers and names of groups would clash with another pattern's.
      if (/\\[1-9]|\(\?<\w/.test(source)) separate.push(new RegExp(`^(?:${source})`, `${flags}s`));
      else if (isRelative && source.startsWith(ANY_FOLDER)) inAnyFolder.push(source.slice(ANY_FOLDER.length));
      else combinable.push(source);
    } catch (error) {
      throw error instanceof RegexSyntaxError ? invalidPattern(pattern, error) : error;
    }
  }
  return [...combined(combinable), ...combined(inAnyFolder, ANY_FOLDER), ...separate];
}

/** Few expressions that match whatever one of the sources does. V8 does not optimise one that is very long. */
function combined(sources: readonly string[], prefix = ""): RegExp[] {
  const LONGEST_SOURCE = 4096;
  const groups: string[] = [];
  for (const source of sources) {
    const last = groups.length - 1;
    if (last >= 0 && groups[last].length + source.length < LONGEST_SOURCE) groups[last] += `|${source}`;
    else groups.push(source);
  }
  return groups.map((group) => new RegExp(`^${prefix}(?:${group})`, "s"));
}

/** A test for paths that any of the patterns match. Plain paths are looked up, so any number of them is fast. */
export function compilePatterns(
  patterns: readonly Pattern[],
  globsMatchDirectories: boolean,
): (path: string) => boolean {
  const prefixes = new Set(patterns.filter(isPlainPath).map(rootOf));
  const files = new Set(patterns.filter(isOneFile).map(rootOf));
  const expressions = compileExpressions(
    patterns.filter((pattern) => !isPlainPath(pattern) && !isOneFile(pattern)),
    globsMatchDirectories,
  );
  if (prefixes.has("")) return () => true;
  return (path) => {
    for (let end = prefixes.size > 0 ? path.length : 0; end > 0; end = path.lastIndexOf("/", end - 1)) {
      if (prefixes.has(path.slice(0, end))) return true;
    }
    if (files.size > 0 && files.has(path)) return true;
    if (expressions.length === 0) return false;
    const bytes = toByteString(path);
    for (const expression of expressions) if (expression.test(bytes)) return true;
    return false;
  };
}
