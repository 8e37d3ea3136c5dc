import { quoteBytes } from "./describe.ts";
import { directoriesOf } from "./paths.ts";

/** Whether a directory can hold matching files. `all` says that everything below it matches. */
export type Visit = boolean | "all";

/** Told of a path that the user named but that cannot be used, such as one that does not exist. */
export type BadPathHandler = (path: string, reason: string) => void;

/**
 * How a matcher's `files` relate to what it matches: `always` matches everything, `exact` just those files,
 * `prefix` those files and all that is below them, and `patterns` anything else.
 */
export type MatcherKind = "always" | "exact" | "prefix" | "patterns";

export interface MatcherRules {
  readonly kind: MatcherKind;
  readonly files?: readonly string[];
  matches(path: string): boolean;
  visitDirectory?(directory: string): Visit;
  /** The form that `hg debugwalk -v` shows. */
  describe(): string;
}

/** A choice of files, by their paths from the root. The root directory itself is `""`. */
export class Matcher {
  /** Every match is one of these paths or below one. Empty when matches can be anywhere. */
  readonly files: readonly string[];
  readonly kind: MatcherKind;
  readonly matches: (path: string) => boolean;
  private fileSet: ReadonlySet<string> | undefined;

  constructor(
    private readonly rules: MatcherRules,
    readonly reportBadPath: BadPathHandler = () => {},
  ) {
    this.files = rules.files ?? [];
    this.kind = rules.kind;
    this.matches = rules.matches;
  }

  get isAlways(): boolean {
    return this.kind === "always";
  }

  get isExact(): boolean {
    return this.kind === "exact";
  }

  get isPrefix(): boolean {
    return this.kind === "prefix";
  }

  /** Whether `files` alone does not tell what matches. */
  get hasPatterns(): boolean {
    return this.kind === "patterns";
  }

  /** Whether this very path was named, as opposed to being matched by a pattern or through a directory. */
  names(path: string): boolean {
    this.fileSet ??= new Set(this.files);
    return this.fileSet.has(path);
  }

  visitDirectory(directory: string): Visit {
    return this.rules.visitDirectory?.(directory) ?? true;
  }

  /** The same choice of files, with another way to report bad paths. */
  withBadPathHandler(handler: BadPathHandler): Matcher {
    return new Matcher(this.rules, handler);
  }

  describe(): string {
    return this.rules.describe();
  }
}

export function matchAll(): Matcher {
  return new Matcher({
    kind: "always",
    matches: () => true,
    visitDirectory: () => "all",
    describe: () => "<alwaysmatcher>",
  });
}

export function matchNone(): Matcher {
  return new Matcher({
    kind: "exact",
    matches: () => false,
    visitDirectory: () => false,
    describe: () => "<nevermatcher>",
  });
}

/** Matches these paths and nothing below them. */
export function matchExactly(paths: Iterable<string>): Matcher {
  const files = new Set(paths);
  let directories: ReadonlySet<string> | undefined;
  return new Matcher({
    kind: "exact",
    files: [...files],
    matches: (path) => files.has(path),
    visitDirectory(directory) {
      directories ??= directoriesOf(files);
      return directories.has(directory);
    },
    describe: () => `<exactmatcher files=[${[...files].map(quoteBytes).join(", ")}]>`,
  });
}

export function matchWhere(test: (path: string) => boolean, description = "function"): Matcher {
  return new Matcher({
    kind: "patterns",
    matches: test,
    describe: () => `<predicatenmatcher pred=${description}>`,
  });
}

/** What both match. The named files and the bad-path handler are the first one's. */
export function intersect(first: Matcher, second: Matcher): Matcher {
  if (second.isAlways) return first;
  if (first.isAlways) return second.withBadPathHandler(first.reportBadPath);
  const [exact, other] = first.isExact ? [first, second] : [second, first];
  const rules: MatcherRules = {
    kind: exact.isExact ? "exact" : "patterns",
    files: exact.isExact ? exact.files.filter(other.matches) : [...first.files, ...second.files],
    matches: (path) => first.matches(path) && second.matches(path),
    visitDirectory(directory) {
      const visit = first.visitDirectory(directory);
      if (visit === "all") return second.visitDirectory(directory);
      return visit && second.visitDirectory(directory) !== false;
    },
    describe: () => `<intersectionmatcher m1=${first.describe()}, m2=${second.describe()}>`,
  };
  return new Matcher(rules, first.reportBadPath);
}

/** What the first matches and the second does not. */
export function subtract(kept: Matcher, excluded: Matcher): Matcher {
  const matches = (path: string) => kept.matches(path) && !excluded.matches(path);
  const rules: MatcherRules = {
    kind: kept.isExact ? "exact" : "patterns",
    files: kept.isExact ? kept.files.filter(matches) : kept.files,
    matches,
    visitDirectory(directory) {
      const exclusion = excluded.visitDirectory(directory);
      if (exclusion === "all") return false;
      const visit = kept.visitDirectory(directory);
      return exclusion ? visit !== false : visit;
    },
    describe: () => `<differencematcher m1=${kept.describe()}, m2=${excluded.describe()}>`,
  };
  return new Matcher(rules, kept.reportBadPath);
}

/** What any of them matches. It names no files. */
export function unite(matchers: readonly Matcher[]): Matcher {
  if (matchers.length <= 1) return matchers[0] ?? matchNone();
  return new Matcher({
    kind: "patterns",
    matches: (path) => matchers.some((matcher) => matcher.matches(path)),
    visitDirectory(directory) {
      const visits = matchers.map((matcher) => matcher.visitDirectory(directory));
      return visits.includes("all") ? "all" : visits.includes(true);
    },
    describe: () => `<unionmatcher matchers=[${matchers.map((matcher) => matcher.describe()).join(", ")}]>`,
  });
}
