import { sortedText } from "@amalgam/base/bytes";
import { sha1 } from "@amalgam/base/node-id";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { readFile, statIfExists, unlessMissing } from "@amalgam/base/platform/files";
import { dirname, relative, resolve } from "@amalgam/base/platform/paths";
import { isSystemError } from "@amalgam/base/system-errors";
import { buildMatcher, subincludeOf } from "@amalgam/match/build";
import { type Matcher, matchWhere, unite } from "@amalgam/match/matcher";
import { ancestorsOf, isWithin } from "@amalgam/match/paths";
import { readPatternFile } from "@amalgam/match/pattern-file";
import type { RepositoryStorage } from "../storage/repository-storage.ts";

/** The absolute paths of `.hgignore`, if it exists, and of the files that `ui.ignore` and `ui.ignore.*` name. */
function ignoreFiles({ root, config, ui }: RepositoryStorage): string[] {
  const configured = config
    .items("ui")
    .filter(([name, value]) => (name === "ignore" || name.startsWith("ignore.")) && value !== "")
    .map(([, value]) => resolve(root, expandPath(value, ui.env)));
  const own = `${root}/.hgignore`;
  return statIfExists(own) ? [own, ...configured] : configured;
}

export function readIgnoreRules(
  repo: RepositoryStorage,
  added: readonly ((path: string) => boolean)[],
): Matcher {
  const include = ignoreFiles(repo).map((file) => `include:${file}`);
  const warn = (message: string) => repo.ui.warn(message);
  const own = include.length === 0 ? [] : [buildMatcher({ root: repo.root, include, warn })];
  return unite([...own, ...added.map((test) => matchWhere(test))]);
}

/** Whether the rules match the path or a directory above it. */
export function isIgnoredBy(rules: Matcher, path: string): boolean {
  return path !== "" && (rules.matches(path) || ancestorsOf(path).some(rules.matches));
}

/** A file's contents, and then those of the files that it includes. */
function expandedContents(file: string, root: string, seen = new Set<string>()): Buffer[] {
  if (seen.has(file)) return [];
  seen.add(file);
  try {
    const included = readPatternFile(file).flatMap((pattern) => {
      if (pattern.kind === "include") return expandedContents(resolve(root, pattern.text), root, seen);
      if (pattern.kind !== "subinclude") return [];
      const inner = subincludeOf({ ...pattern, source: file }, root).file;
      return expandedContents(inner, dirname(inner), seen);
    });
    return [readFile(file), ...included];
  } catch (error) {
    if (isSystemError(error)) return [];
    throw error;
  }
}

/** Changes whenever the rules do. It is the hash that dirstate-v2 defines. */
export function ignoreRulesHash(repo: RepositoryStorage): string {
  const { root } = repo;
  const lines = sortedText(ignoreFiles(repo)).flatMap((file) => {
    const digest = Buffer.from(sha1(...expandedContents(file, root)), "hex");
    return [`${isWithin(file, root) ? relative(root, file) : file} `, digest, "\n"];
  });
  return sha1(...lines);
}

export interface IgnoreRule {
  readonly file: string;
  readonly lineNumber: number;
  readonly text: string;
}

function findRuleIn(file: string, root: string, path: string): IgnoreRule | undefined {
  for (const pattern of unlessMissing(() => readPatternFile(resolve(root, file))) ?? []) {
    const { kind, text, lineNumber } = pattern;
    let rule: IgnoreRule | undefined;
    if (kind === "include") rule = findRuleIn(text, root, path);
    else if (kind === "subinclude") {
      const inner = subincludeOf({ ...pattern, source: file }, root);
      if (!isWithin(path, inner.directory)) continue;
      rule = findRuleIn(inner.file, dirname(inner.file), relative(inner.directory, path));
    } else if (buildMatcher({ root, include: [`${kind}:${text}`] }).matches(path))
      rule = { file, lineNumber, text };
    if (rule) return rule;
  }
  return undefined;
}

/** The first line of an ignore file that matches the path itself. */
export function findIgnoreRule(repo: RepositoryStorage, path: string): IgnoreRule | undefined {
  return ignoreFiles(repo)
    .map((file) => findRuleIn(file, repo.root, path))
    .find(Boolean);
}
