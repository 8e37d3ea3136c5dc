// The text of `.hg/sparse` and of a profile: `%include PROFILE` lines, an `[include]` section and then an
// `[exclude]` one, each with a pattern on a line. Lines that start with `#` are comments.
import { HgError, platform, type Repository, type Ui } from "amalgam-hg";

export interface Rules {
  readonly profiles: readonly string[];
  readonly include: readonly string[];
  readonly exclude: readonly string[];
}

export const NO_RULES: Rules = { profiles: [], include: [], exclude: [] };

/** The kinds of pattern that do not depend on the current folder. */
const FROM_ROOT = /^(re|path|filepath|rootglob|relglob|relre|rootfilesin|listfile0?|set|include|subinclude):/;

export function isEmpty({ profiles, include, exclude }: Rules): boolean {
  return profiles.length + include.length + exclude.length === 0;
}

/** Makes each of the three lists from those of two sets of rules. */
export function combine(
  left: Rules,
  right: Rules,
  join: (left: readonly string[], right: readonly string[]) => string[],
): Rules {
  return {
    profiles: join(left.profiles, right.profiles),
    include: join(left.include, right.include),
    exclude: join(left.exclude, right.exclude),
  };
}

export function union(left: Rules, right: Rules): Rules {
  return combine(left, right, (first, second) => [...new Set([...first, ...second])]);
}

export function difference(left: Rules, right: Rules): Rules {
  return combine(left, right, (first, second) => first.filter((item) => !second.includes(item)));
}

export function parseRules(text: string, ui: Ui): Rules {
  const rules = { profiles: [] as string[], include: [] as string[], exclude: [] as string[] };
  let section: string[] | undefined;
  for (const line of text.split("\n").map((each) => each.trim())) {
    if (line === "" || line.startsWith("#")) continue;
    if (line.startsWith("%include ")) rules.profiles.push(line.slice("%include ".length).trim());
    else if (line === "[exclude]") section = rules.exclude;
    else if (line === "[include]") {
      if (section === rules.exclude)
        throw new HgError("abort", "sparse config cannot have includes after excludes");
      section = rules.include;
    } else if (!section) {
      throw new HgError("abort", `sparse config entry outside of section: ${line}`, {
        hint: "add an [include] or [exclude] line to declare the entry type",
      });
    } else if (line.startsWith("/"))
      ui.warn(`warning: sparse profile cannot use paths starting with /, ignoring ${line}\n`);
    else section.push(line);
  }
  return union(NO_RULES, rules);
}

export function formatRules({ profiles, include, exclude }: Rules): string {
  const section = (name: string, patterns: readonly string[]) =>
    patterns.length > 0 ? [name, ...patterns.toSorted()] : [];
  const lines = [
    ...profiles.toSorted().map((profile) => `%include ${profile}`),
    ...section("[include]", include),
    ...section("[exclude]", exclude),
  ];
  return lines.map((line) => `${line}\n`).join("");
}

/** A pattern that the user typed in a folder, as it applies from the root. */
export function fromRoot({ root }: Repository, cwd: string, pattern: string): string {
  if (pattern.startsWith("/")) throw new HgError("abort", "paths cannot be absolute");
  if (/[\r\n]/.test(pattern)) throw new HgError("abort", "a sparse rule cannot have a line break");
  if (FROM_ROOT.test(pattern)) return pattern;
  const [kind] = /^(glob:|relpath:)?/.exec(pattern) ?? [""];
  const { relative, resolve } = platform.paths;
  const isOutside = (path: string) => `${relative(root, path)}/`.startsWith("../");
  // With -R from elsewhere, the user can only mean the root.
  const path = resolve(isOutside(cwd) ? root : cwd, pattern.slice(kind.length));
  if (isOutside(path)) throw new HgError("abort", `${pattern} not under root '${root}'`);
  return kind + (relative(root, path) || ".");
}
