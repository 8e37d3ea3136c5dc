import { compareText, sortedText } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import { dirname, resolve, withSlashes } from "@amalgam/base/platform/paths";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { canonicalPath } from "./canonical-path.ts";
import { quoteBytes } from "./describe.ts";
import {
  type BadPathHandler,
  intersect,
  Matcher,
  matchAll,
  matchNone,
  subtract,
  unite,
  type Visit,
} from "./matcher.ts";
import { ancestorsOf, directoriesOf, isWithin, normalizePath } from "./paths.ts";
import {
  compilePatterns,
  describePatterns,
  isPlainPath,
  type Pattern,
  type PatternKind,
  parsePattern,
  rootOf,
} from "./pattern.ts";
import { readListFile, readPatternFile } from "./pattern-file.ts";

export interface MatcherOptions {
  /** The repository's absolute root. */
  readonly root: string;
  /** The absolute folder that relative patterns start from. The root by default. */
  readonly cwd?: string;
  /** None at all match every file. */
  readonly patterns?: readonly string[];
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  /** The kind of those `patterns` that have no prefix. `glob` by default. */
  readonly defaultKind?: PatternKind;
  readonly onBadPath?: BadPathHandler;
  /** Throws for a path that may not be named. */
  readonly audit?: (path: string) => void;
  /** Corrects a path to the spelling under which its file is known. */
  readonly spell?: (path: string) => string;
  /** Evaluates a `set:` pattern. */
  readonly fileset?: (expression: string) => Matcher;
  readonly warn?: (message: string) => void;
  /** The pattern files that led to this matcher, which may not be read again. */
  readonly openFiles?: readonly string[];
}

/** Makes the patterns relative to the root, and replaces those that name files of patterns. */
function normalize(
  patterns: readonly Pattern[],
  options: MatcherOptions,
  defaultKind: PatternKind,
): Pattern[] {
  const { root, cwd = root, spell = (path) => path } = options;
  return patterns.flatMap((pattern): Pattern | Pattern[] => {
    const { kind, text } = pattern;
    if (kind === "glob" || kind === "relpath") {
      const path = spell(canonicalPath(root, cwd, text));
      if (path !== "") options.audit?.(path);
      return { ...pattern, text: path };
    }
    if (kind === "listfile" || kind === "listfile0") {
      const path = resolve(cwd, text);
      const items = readListFile(path, text, kind === "listfile0");
      const listed = items.map((item) => ({ ...parsePattern(item, defaultKind), source: text }));
      return normalize(listed, whileReading(path, options), defaultKind);
    }
    if (kind === "include") return readIncluded(text, options, defaultKind);
    const isPath = ["path", "filepath", "relglob", "rootglob", "rootfilesin"].includes(kind);
    if (!isPath) return pattern;
    const path = normalizePath(withSlashes(text));
    return { ...pattern, text: kind === "relglob" ? path : spell(path) };
  });
}

function whileReading(path: string, options: MatcherOptions): MatcherOptions {
  const { openFiles = [] } = options;
  if (openFiles.includes(path)) throw new HgError("abort", `pattern file '${path}' includes itself`);
  return { ...options, openFiles: [...openFiles, path] };
}

function readIncluded(name: string, options: MatcherOptions, defaultKind: PatternKind): Pattern[] {
  const path = resolve(options.root, name);
  try {
    const patterns = readPatternFile(path, options.warn).map(({ kind, text }) => ({
      kind,
      text,
      source: name,
    }));
    return normalize(patterns, whileReading(path, options), defaultKind);
  } catch (error) {
    if (isHgError(error, "abort")) throw new HgError("abort", `${name}: ${error.message}`);
    if (!isSystemError(error)) throw error;
    options.warn?.(`skipping unreadable pattern file '${name}': ${reasonOf(error)}\n`);
    return [];
  }
}

/** The file that a `subinclude:` names, and the directory that its patterns apply to. */
export function subincludeOf({ text, source }: Pattern, root: string): { file: string; directory: string } {
  const file = resolve(root, dirname(source ?? ""), text);
  return { file, directory: canonicalPath(root, root, dirname(file)) };
}

/** Reads its file only when a path in its directory is tested. */
function compileSubinclude(pattern: Pattern, options: MatcherOptions): (path: string) => boolean {
  const { file, directory } = subincludeOf(pattern, options.root);
  const { warn, openFiles } = options;
  const start = directory === "" ? 0 : directory.length + 1;
  let matcher: Matcher | undefined;
  return (path) => {
    if (path === directory || !isWithin(path, directory)) return false;
    const from = pattern.source === undefined ? [] : [resolve(options.root, pattern.source)];
    matcher ??= buildMatcher({
      root: dirname(file),
      include: [`include:${file}`],
      warn,
      openFiles: [...(openFiles ?? []), ...from],
    });
    return matcher.matches(path.slice(start));
  };
}

function compile(patterns: readonly Pattern[], options: MatcherOptions, globsMatchDirectories: boolean) {
  const own = patterns.filter(({ kind }) => kind !== "subinclude");
  const tests = patterns
    .filter(({ kind }) => kind === "subinclude")
    .map((pattern) => compileSubinclude(pattern, options));
  const matchesOwn = compilePatterns(own, globsMatchDirectories);
  const describe = () => {
    if (own.length === 0 || own.some(({ kind }) => kind !== "rootfilesin")) {
      return quoteBytes(describePatterns(own, globsMatchDirectories));
    }
    const directories = sortedText(new Set(own.map(({ text }) => text)));
    return quoteBytes(`rootfilesin: [${directories.map(quoteBytes).join(", ")}]`);
  };
  if (tests.length === 0) return { matches: matchesOwn, describe };
  return { matches: (path: string) => tests.some((test) => test(path)) || matchesOwn(path), describe };
}

function directoryVisitor(patterns: readonly Pattern[]): (directory: string) => Visit {
  const whole = new Set(patterns.filter(isPlainPath).map(rootOf));
  const recursive = new Set(patterns.filter(({ kind }) => kind !== "rootfilesin").map(rootOf));
  const onTheWay = directoriesOf(
    patterns.map((pattern) => (pattern.kind === "rootfilesin" ? `${rootOf(pattern)}/` : rootOf(pattern))),
  );
  return (directory) => {
    const above = [directory, ...ancestorsOf(directory), ""];
    if (above.some((path) => whole.has(path))) return "all";
    return onTheWay.has(directory) || above.some((path) => recursive.has(path));
  };
}

function byKindAndText(left: Pattern, right: Pattern): number {
  return compareText(left.kind, right.kind) || compareText(left.text, right.text);
}

/** Named patterns say where to look. Those of `--include` and `--exclude` only filter, and take in directories. */
function matchList(given: readonly Pattern[], options: MatcherOptions, role: "named" | "filter"): Matcher {
  const isNamed = role === "named";
  const patterns = isNamed ? given.toSorted(byKindAndText) : given;
  const { matches, describe } = compile(patterns, options, !isNamed);
  return new Matcher({
    kind: isNamed && patterns.every(isPlainPath) ? "prefix" : "patterns",
    files: isNamed ? patterns.filter(({ kind }) => kind !== "rootfilesin").map(rootOf) : [],
    matches,
    visitDirectory: directoryVisitor(patterns),
    describe: () => `<${isNamed ? "patternmatcher patterns" : "includematcher includes"}=${describe()}>`,
  });
}

function matchWithFilesets(
  patterns: readonly Pattern[],
  options: MatcherOptions,
  role: "named" | "filter",
): Matcher {
  const plain = patterns.filter(({ kind }) => kind !== "set");
  const filesets = patterns
    .filter(({ kind }) => kind === "set")
    .map(({ text }) => {
      if (options.fileset) return options.fileset(text);
      throw new HgError("abort", `a fileset cannot be used here: ${text}`);
    });
  if (plain.length === 0 && filesets.length === 0) return matchNone();
  return unite(plain.length > 0 ? [matchList(plain, options, role), ...filesets] : filesets);
}

function meansEverything({ kind, text }: Pattern): boolean {
  return text === "" && (kind === "relpath" || kind === "glob");
}

/** The files that the patterns and `include` match, and `exclude` does not. */
export function buildMatcher(options: MatcherOptions): Matcher {
  const read = (patterns: readonly string[], defaultKind: PatternKind) =>
    normalize(
      patterns.map((pattern) => parsePattern(pattern, defaultKind)),
      options,
      defaultKind,
    );
  const { patterns = [], include = [], exclude = [] } = options;
  const named = read(patterns, options.defaultKind ?? "glob");
  const isEverything = patterns.length === 0 || (named.length > 0 && named.every(meansEverything));
  let matcher = isEverything ? matchAll() : matchWithFilesets(named, options, "named");
  if (include.length > 0)
    matcher = intersect(matcher, matchWithFilesets(read(include, "glob"), options, "filter"));
  if (exclude.length > 0)
    matcher = subtract(matcher, matchWithFilesets(read(exclude, "glob"), options, "filter"));
  return options.onBadPath ? matcher.withBadPathHandler(options.onBadPath) : matcher;
}
