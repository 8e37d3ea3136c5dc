import { resolve } from "node:path";
import { statIfExists } from "@amalgam/base/files";
import { expandPath } from "@amalgam/config/expand-path";
import { buildMatcher } from "@amalgam/match/build";
import { type Matcher, matchNone } from "@amalgam/match/matcher";
import { ancestorsOf } from "@amalgam/match/paths";
import type { LocalRepository } from "../repository.ts";

/** The absolute paths of `.hgignore`, if it exists, and of the files that `ui.ignore` and `ui.ignore.*` name. */
export function ignoreFiles({ root, config, ui }: LocalRepository): string[] {
  const configured = config
    .items("ui")
    .filter(([name, value]) => (name === "ignore" || name.startsWith("ignore.")) && value !== "")
    .map(([, value]) => resolve(root, expandPath(value, ui.env)));
  const own = `${root}/.hgignore`;
  return statIfExists(own) ? [own, ...configured] : configured;
}

export function readIgnoreRules(repo: LocalRepository): Matcher {
  const include = ignoreFiles(repo).map((file) => `include:${file}`);
  if (include.length === 0) return matchNone();
  return buildMatcher({ root: repo.root, include, warn: (message) => repo.ui.warn(message) });
}

/** Whether the rules match the path or a directory above it. */
export function isIgnoredBy(rules: Matcher, path: string): boolean {
  return path !== "" && (rules.matches(path) || ancestorsOf(path).some(rules.matches));
}
