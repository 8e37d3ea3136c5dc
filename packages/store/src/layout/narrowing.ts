// A narrow clone has every changeset, and the history of only some files. The store's `narrowspec` says which:
// an `[include]` line, patterns, an `[exclude]` line, and patterns. Each is `path:FOLDER-OR-FILE`, or
// `rootfilesin:FOLDER` for the files that are directly in a folder. The root is `.` or nothing.

import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { splitLines, splitOnce, trim } from "@amalgam/base/strings";
import { Matcher } from "@amalgam/match/matcher";
import { ancestorsOf, directoriesOf, parentOf } from "@amalgam/match/paths";

export const NARROWING_FILE = "narrowspec";
/** Under `.hg`: the rules that the working copy follows, which another share may have changed since. */
export const CHECKED_OUT_NARROWING = "narrowspec.dirstate";

export interface NarrowRules {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
}

/** The one spelling of a pattern. A plain name is a `path:`. */
export function normalizeNarrowPattern(pattern: string): string {
  const [, kind = "path", rest] = /^(?:([a-z]+0?):)?(.*)$/s.exec(pattern) ?? [];
  if (kind !== "path" && kind !== "rootfilesin") {
    throw new HgError("abort", `invalid prefix on narrow pattern: ${pattern}`, {
      hint: "narrow patterns must begin with one of the following: path:, rootfilesin:",
    });
  }
  const path = rest.replace(/\/+$/, "");
  if (/[\r\n]/.test(path)) throw new HgError("abort", "newlines are not allowed in narrowspec paths");
  // The wire protocol separates patterns with commas, and has no way to quote one.
  if (path.includes(",")) throw new HgError("abort", `commas are not allowed in narrowspec paths: ${path}`);
  if (trim(path) !== path)
    throw new HgError("abort", "leading or trailing whitespace is not allowed in narrowspec paths");
  const isRoot = path === "." && rest !== pattern;
  if (!isRoot && path.split("/").some((name) => name === "." || name === ".."))
    throw new HgError("abort", '"." and ".." are not allowed in narrowspec paths');
  return `${kind}:${path}`;
}

class Patterns {
  private readonly whole = new Set<string>();
  private readonly shallow = new Set<string>();
  private readonly onTheWay: ReadonlySet<string>;

  constructor(patterns: readonly string[]) {
    for (const [kind, path = ""] of patterns.map((pattern) => splitOnce(pattern, ":")))
      (kind === "path" ? this.whole : this.shallow).add(path === "." ? "" : path);
    this.onTheWay = directoriesOf([...this.whole, ...[...this.shallow].map((folder) => `${folder}/`)]);
  }

  get hasOnlyPaths(): boolean {
    return this.shallow.size === 0;
  }

  covers(path: string): boolean {
    const { whole } = this;
    return whole.has("") || whole.has(path) || ancestorsOf(path).some((folder) => whole.has(folder));
  }

  matches(path: string): boolean {
    return this.covers(path) || this.shallow.has(parentOf(path));
  }

  reaches(folder: string): boolean {
    return this.onTheWay.has(folder) || this.covers(folder);
  }
}

/** The files whose history a store has, or a peer wants. */
export class Narrowing implements NarrowRules {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  private readonly included: Patterns;
  private readonly excluded: Patterns;

  constructor({ include, exclude }: NarrowRules) {
    [this.include, this.exclude] = [include, exclude].map((patterns) =>
      sortedText(new Set(patterns.map(normalizeNarrowPattern))),
    );
    this.included = new Patterns(this.include);
    this.excluded = new Patterns(this.exclude);
  }

  static parse(text: string): Narrowing {
    const rules = { include: [] as string[], exclude: [] as string[] };
    let section: string[] | undefined;
    for (const line of splitLines(text).map(trim)) {
      if (line === "" || line.startsWith("#")) continue;
      if (line.startsWith("%include "))
        throw new HgError(
          "abort",
          "including other spec files using '%include' is not supported in narrowspec",
        );
      if (line === "[include]" || line === "[exclude]")
        section = rules[line === "[include]" ? "include" : "exclude"];
      else if (section) section.push(line);
      else {
        throw new HgError("abort", `narrow config entry outside of section: ${line}`, {
          hint: "add an [include] or [exclude] line to declare the entry type",
        });
      }
    }
    return new Narrowing(rules);
  }

  get text(): string {
    const include = this.include.filter((pattern) => !this.exclude.includes(pattern));
    return ["[include]", ...include, "[exclude]", ...this.exclude, ""].join("\n");
  }

  /** False for `FOLDER/`, by which a manifest names a folder whose tree is not here. */
  readonly matches = (path: string): boolean =>
    !path.endsWith("/") && this.included.matches(path) && !this.excluded.matches(path);

  get matcher(): Matcher {
    return new Matcher({
      kind: "patterns",
      matches: this.matches,
      visitDirectory: (folder) => this.hasFolder(folder),
      describe: () => "<narrowmatcher>",
    });
  }

  /** Whether a folder's tree manifest is kept. Mercurial keeps excluded ones too, once an exclusion is shallow. */
  hasFolder(folder: string): boolean {
    if (folder === "") return true;
    return this.included.reaches(folder) && !(this.excluded.hasOnlyPaths && this.excluded.covers(folder));
  }
}

export function outsideNarrowClone(path: string, verb: string): HgError {
  return new HgError("abort", `cannot ${verb} '${path}' - it is outside the narrow clone`, {
    hint: "use 'hg tracked --addinclude' to fetch it",
  });
}
