// Between the names that a user types and sees, and paths from the root.

import { HgError } from "@amalgam/base/errors";
import { WORKING_REV } from "@amalgam/base/node-id";
import { expandTypedName } from "@amalgam/base/platform/file-names";
import { nativePath, relative, resolve } from "@amalgam/base/platform/paths";
import { parseBoolean } from "@amalgam/config/values";
import { buildMatcher } from "@amalgam/match/build";
import { canonicalPath } from "@amalgam/match/canonical-path";
import type { BadPathHandler, Matcher } from "@amalgam/match/matcher";
import { isWithin } from "@amalgam/match/paths";
import type { PatternKind } from "@amalgam/match/pattern";
import { patternKind } from "@amalgam/match/pattern";
import type { History } from "../history/history.ts";
import type { Tree } from "../history/tree.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import { auditSpelling } from "./audit.ts";
import { Spellings } from "./letter-case.ts";
import { reachingStandIns } from "./stand-in-patterns.ts";

/** A command's options fit as they are: `matchPatterns(tree, args, options)`. */
export interface PatternOptions {
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  /** The kind of patterns without a prefix. By default they are plain names (`relpath`). */
  readonly defaultKind?: PatternKind;
  /** By default a bad path gets a warning. */
  readonly onBadPath?: BadPathHandler;
  /** The folder that patterns are relative to, instead of the command's. May be relative to the root. */
  readonly cwd?: string;
  /** The nested repositories in which files may be named. */
  readonly nested?: readonly string[];
  readonly fileset?: (expression: string, cwd: string) => Matcher;
}

/** The command's absolute folder. */
export function currentFolder(repo: RepositoryStorage): string {
  return resolve(repo.root, repo.config.string("ui", "forcecwd") || repo.ui.cwd);
}

/** Expands the wildcards in plain names, on a system whose shell does not. */
export function expandNames(patterns: readonly string[], cwd: string): string[] {
  return patterns.flatMap((pattern) => (patternKind(pattern) ? pattern : expandTypedName(pattern, cwd)));
}

/** A changeset may have several spellings of a name, so one that it has is kept. */
function spellingIn(tree: Tree): (path: string) => string {
  let spellings: Spellings | null | undefined;
  const has = (path: string) => tree.has(path) || tree.manifest.hasDirectory(path);
  return (path) => {
    if (path === "" || path === ".") return path;
    if (spellings === undefined) spellings = Spellings.of(tree.repo.workingCopy) ?? null;
    if (!spellings || (tree.rev !== WORKING_REV && has(path))) return path;
    return spellings.ofTyped(path);
  };
}

/** The files that a command line's patterns choose. Filesets are evaluated in `tree`. */
export function matchPatterns(
  tree: Tree,
  patterns: readonly string[] = [],
  options: PatternOptions = {},
): Matcher {
  const { repo } = tree;
  const cwd = options.cwd === undefined ? currentFolder(repo) : resolve(repo.root, options.cwd);
  const named = options.defaultKind ? patterns : expandNames(patterns, cwd);
  const matcher = buildMatcher({
    root: repo.root,
    cwd,
    patterns: named.length === 1 && named[0] === "" ? [] : named,
    spell: spellingIn(tree),
    include: options.include,
    exclude: options.exclude,
    defaultKind: options.defaultKind ?? "relpath",
    onBadPath:
      options.onBadPath ?? ((path, reason) => repo.ui.warn(`${pathDisplay(repo, true)(path)}: ${reason}\n`)),
    audit: (path) =>
      tree.rev === WORKING_REV && !options.nested?.some((folder) => isWithin(path, folder))
        ? repo.workingCopy.files.audit(path)
        : auditSpelling(path),
    fileset: (expression) =>
      options.fileset?.(expression, cwd) ?? repo.services.fileset(expression, tree, cwd),
    warn: (message) => repo.ui.warn(message),
  });
  if (!repo.services.standIns) return matcher;
  return reachingStandIns(tree, matcher, {
    chosen: [...patterns, ...(options.include ?? [])],
    excluded: options.exclude,
  });
}

/** The path from the root for one plain name that the user gave. Throws if it is outside the working copy. */
export function pathFromUser(repo: History, name: string): string {
  const path = spellingIn(repo.workingCopy)(canonicalPath(repo.root, currentFolder(repo), name));
  if (path !== "") repo.workingCopy.files.audit(path);
  return path;
}

/** Shows paths from the root, with the system's separator unless `ui.slash` is set. */
export function rootedPaths(repo: RepositoryStorage): (path: string) => string {
  return repo.config.boolean("ui", "slash") ? (path) => path : nativePath;
}

/** Shows paths relative to the command's folder, whatever `ui.relative-paths` says. */
export function relativePaths(repo: RepositoryStorage): (path: string) => string {
  const cwd = currentFolder(repo);
  const show = rootedPaths(repo);
  if (cwd === repo.root) return show;
  const inside = isWithin(cwd, repo.root) ? cwd.slice(repo.root.length + 1) : undefined;
  return (path) => {
    if (inside !== undefined && path !== inside && isWithin(path, inside))
      return show(path.slice(inside.length + 1));
    return show(relative(cwd, `${repo.root}/${path}`)) || ".";
  };
}

/** Shows paths as `ui.relative-paths` says. Where that is `legacy`, each command has its own habit. */
export function pathDisplay(repo: RepositoryStorage, relativeByHabit = false): (path: string) => string {
  const setting = repo.config.string("ui", "relative-paths", "legacy");
  const isRelative = setting === "legacy" ? relativeByHabit : parseBoolean(setting);
  if (isRelative === undefined)
    throw new HgError("config", `ui.relative-paths is not a boolean ('${setting}')`);
  return isRelative ? relativePaths(repo) : rootedPaths(repo);
}
