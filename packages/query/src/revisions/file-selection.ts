// From file patterns to files, and from files to the changesets that touch them.

import type { Matcher } from "@amalgam/match/matcher";
import { patternKind } from "@amalgam/match/pattern";
import type { History } from "@amalgam/repo/history/history";
import { withinNarrowing } from "@amalgam/repo/history/status";
import type { Tree } from "@amalgam/repo/history/tree";
import { matchPatterns, type PatternOptions, pathFromUser } from "@amalgam/repo/working-copy/patterns";
import { spanBetween } from "../sets/span.ts";

/** The matcher for each revision. Only a fileset differs between them, so the others are built once. */
export function matcherPerTree(
  repo: History,
  patterns: readonly string[],
  options: PatternOptions,
): (rev: number) => Matcher {
  const all = [...patterns, ...(options.include ?? []), ...(options.exclude ?? [])];
  const varies = all.some((pattern) => patternKind(pattern) === "set");
  let matcher: Matcher | undefined;
  return (rev) => {
    if (varies || !matcher) matcher = matchPatterns(repo.tree(rev), patterns, options);
    return matcher;
  };
}

export function matchingPaths(tree: Tree, matcher: Matcher): string[] {
  return tree.manifest.paths().filter(withinNarrowing(tree.repo, matcher).matches);
}

/** The files that a pattern chooses in a tree. One without a prefix is the name of a single file. */
export function pathsFor(tree: Tree, pattern: string): string[] {
  if (!patternKind(pattern)) return [pathFromUser(tree.repo, pattern)];
  return matchingPaths(tree, matchPatterns(tree, [pattern]));
}

/** The first changeset in view that has this version of a file, for one whose own changeset is hidden. */
function firstVisibleWith(repo: History, path: string, id: string, hiddenRev: number): number | undefined {
  const later = spanBetween(repo, hiddenRev, repo.changelog.length - 1);
  return later
    .filter(
      (rev) => repo.changelog.entry(rev).files.includes(path) && repo.changeset(rev).fileId(path) === id,
    )
    .first();
}

/** The changesets that stored each version of a file. */
export function revsOfFilelog(repo: History, path: string): number[] {
  const filelog = repo.store.filelog(path);
  const excluded = repo.visibility.excluded();
  const revs: number[] = [];
  for (let fileRev = 0; fileRev < filelog.length; fileRev++) {
    const linkRev = filelog.linkRev(fileRev);
    const rev = excluded.has(linkRev) ? firstVisibleWith(repo, path, filelog.id(fileRev), linkRev) : linkRev;
    if (rev !== undefined && rev < repo.changelog.length) revs.push(rev);
  }
  return revs;
}
