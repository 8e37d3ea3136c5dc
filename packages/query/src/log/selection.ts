// Which changesets a log shows, from its options and file patterns.
import { parseDateRange } from "@amalgam/base/dates";
import { HgError } from "@amalgam/base/errors";
import { NULL_REV, shortId, WORKING_REV } from "@amalgam/base/node-id";
import { statIfExists } from "@amalgam/base/platform/files";
import { type Matcher, matchAll, matchExactly } from "@amalgam/match/matcher";
import { fileAncestors, fileRevisionIn } from "@amalgam/repo/file-history/revisions";
import type { History } from "@amalgam/repo/history/history";
import type { Tree } from "@amalgam/repo/history/tree";
import { lookupRevision } from "@amalgam/repo/names/lookup";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { matchPatterns } from "@amalgam/repo/working-copy/patterns";
import { namingStandIns } from "@amalgam/repo/working-copy/stand-in-patterns";
import { asInputErrors, type Queries } from "../queries.ts";
import { revsOfFilelog } from "../revisions/file-selection.ts";
import { branchOf, Revision } from "../revisions/revision.ts";
import { mentions } from "../revset/predicates/metadata.ts";
import { ancestorsOf, parentPair } from "../sets/ancestry.ts";
import { listed, type RevisionSet, Union } from "../sets/revision-set.ts";
import { Everything } from "../sets/span.ts";
import { substringTest } from "../syntax/text-pattern.ts";

/** The options of `hg log` have this shape. Of several values for one option, a changeset must fit any. */
export interface HistoryOptions {
  readonly rev?: readonly string[];
  readonly follow?: boolean;
  readonly followFirst?: boolean;
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  /** Looks at every changeset's list of files, and so finds removals too. */
  readonly removed?: boolean;
  readonly date?: string;
  readonly keyword?: readonly string[];
  readonly user?: readonly string[];
  readonly branch?: readonly string[];
  readonly bookmark?: readonly string[];
  readonly prune?: readonly string[];
  readonly onlyMerges?: boolean;
  readonly noMerges?: boolean;
}

export interface HistorySelection {
  readonly revs: RevisionSet;
  /** The files that are of interest in a changeset. When following, they have the names that they had there. */
  matcherFor(rev: number): Matcher;
}

function hasHistory(repo: RepositoryStorage, path: string): boolean {
  return path !== "" && repo.store.filelog(path).length > 0;
}

/** Whether the names can be followed through their filelogs from the working copy's parent. */
function canFollowFromParent(repo: History, paths: readonly string[]): boolean {
  let areFiles = true;
  for (const path of paths) {
    if (repo.workingCopy.has(path)) {
      if (!hasHistory(repo, path)) throw new HgError("state", `cannot follow nonexistent file: "${path}"`);
      continue;
    }
    const untracked = statIfExists(`${repo.root}/${path}`);
    if (!untracked) throw new HgError("state", `cannot follow file not in parent revision: "${path}"`);
    if (untracked.isDirectory() || hasHistory(repo, path)) areFiles = false;
  }
  return areFiles;
}

function canFollowFrom(starts: readonly Tree[], paths: readonly string[]): boolean {
  let areFiles = true;
  for (const path of paths) {
    if (starts.some((tree) => path === "" || tree.manifest.hasDirectory(path))) areFiles = false;
    else if (!starts.some((tree) => tree.has(path))) {
      throw new HgError("state", `cannot follow file not in any of the specified revisions: "${path}"`);
    }
  }
  return areFiles;
}

function followFiles(starts: readonly Tree[], matcher: Matcher, firstParentOnly: boolean): HistorySelection {
  const versions = starts.flatMap((tree) =>
    matcher.files.flatMap((path) => {
      if (tree.has(path)) return [fileRevisionIn(tree, path)];
      matcher.reportBadPath(path, `no such file in rev ${shortId(tree.id)}`);
      return [];
    }),
  );
  const paths = new Map<number, string[]>();
  for (const { rev, files } of fileAncestors(versions, { firstParentOnly })) {
    paths.set(
      rev,
      files.map((file) => file.path),
    );
  }
  return {
    revs: listed(paths.keys()).sorted("descending"),
    matcherFor: (rev) => matchExactly(paths.get(rev) ?? []),
  };
}

function selectByFiles(
  queries: Queries,
  patterns: readonly string[],
  options: HistoryOptions,
): HistorySelection {
  const { repo } = queries;
  const { include, exclude, followFirst = false } = options;
  const follows = options.follow || followFirst;
  const hasRevs = Boolean(options.rev?.length);
  const parent = follows && !hasRevs ? parentPair(repo, WORKING_REV)[0] : NULL_REV;
  const byDefault = () =>
    follows ? listed(parent === NULL_REV ? [] : [parent]) : new Everything(repo).reversed();
  const chosen = hasRevs ? queries.revs(options.rev ?? []) : byDefault();
  const line = () => (follows ? ancestorsOf(repo, chosen, followFirst).reversed() : chosen);
  if (!(patterns.length || include?.length || exclude?.length) || chosen.isEmpty) {
    return { revs: line(), matcherFor: matchAll };
  }

  const given = matchPatterns(repo.workingCopy, patterns, { include, exclude });
  // A file may have had a stand-in for only a part of its history.
  const matcher =
    repo.services.standIns && !follows
      ? namingStandIns(repo.workingCopy, given, (path) => (hasHistory(repo, path) ? "file" : undefined))
      : given;
  const matcherFor = () => matcher;
  const { files } = matcher;
  if (!matcher.hasPatterns && !(options.removed && files.length > 0)) {
    if (files.length === 0) return { revs: line(), matcherFor };
    const starts = follows ? Array.from(chosen, (rev) => repo.tree(rev)) : [];
    if (follows && (hasRevs ? canFollowFrom(starts, files) : canFollowFromParent(repo, files))) {
      return followFiles(starts, matcher, followFirst);
    }
    if (!follows && files.every((path) => hasHistory(repo, path))) {
      return {
        revs: chosen.intersect(listed(files.flatMap((path) => revsOfFilelog(repo, path)))),
        matcherFor,
      };
    }
  }
  const touches = (rev: number) => new Revision(repo, rev).files.some(matcher.matches);
  return { revs: line().filter(touches), matcherFor };
}

/** The branch of that name, or else that of the revision. */
function branchNamed(queries: Queries, name: string): string {
  const { repo } = queries;
  const stored = repo.branches.names().find((branch) => repo.ui.encoding.toLocal(branch) === name);
  return stored ?? branchOf(repo, lookupRevision(repo, name));
}

/** The changesets that lead to a bookmark and to no other bookmark or head. */
export function bookmarkLine(queries: Queries, name: string): RevisionSet {
  const mark = queries.select`bookmark(${`literal:${name}`})`;
  return queries.select`ancestors(${mark}) - ancestors(head() and not ${mark}) - ancestors(bookmark() and not ${mark})`;
}

function testsOf(queries: Queries, options: HistoryOptions): ((revision: Revision) => boolean)[] {
  const { repo } = queries;
  const { encoding, env } = repo.ui;
  const { date, keyword = [], user = [], branch = [], bookmark = [], prune = [] } = options;
  const pruned = ancestorsOf(
    repo,
    prune.map((symbol) => lookupRevision(repo, symbol)),
  );
  const bookmarked = new Union(bookmark.map((name) => bookmarkLine(queries, name)));
  const branches = branch.map((name) => branchNamed(queries, name));
  const isInPeriod = date ? parseDateRange(date, env) : undefined;
  const [users, keywords] = [user, keyword].map((texts) =>
    texts.map((text) => substringTest(text, encoding)),
  );
  const tests: [unknown, (revision: Revision) => boolean][] = [
    [prune.length, ({ rev }) => !pruned.has(rev)],
    [options.noMerges, ({ parentRevs }) => parentRevs.length === 1],
    [options.onlyMerges, ({ parentRevs }) => parentRevs.length > 1],
    [bookmark.length, ({ rev }) => bookmarked.has(rev)],
    [branch.length, ({ rev }) => branches.includes(branchOf(repo, rev))],
    [date, (revision) => isInPeriod?.(revision.date.time) ?? true],
    [user.length, (revision) => users.some((test) => test(revision.user))],
    [keyword.length, (revision) => keywords.some((test) => mentions(revision, test))],
  ];
  return tests.flatMap(([isGiven, test]) => (isGiven ? [test] : []));
}

/** The changesets that `hg log` shows for these file patterns and options, in its order. */
export function selectHistory(
  queries: Queries,
  patterns: readonly string[],
  options: HistoryOptions,
): HistorySelection {
  const { revs, matcherFor } = selectByFiles(queries, patterns, options);
  const tests = asInputErrors(() => testsOf(queries, options));
  if (tests.length === 0) return { revs, matcherFor };
  const passes = (rev: number) => {
    const revision = new Revision(queries.repo, rev);
    return tests.every((test) => test(revision));
  };
  return { revs: revs.filter(passes), matcherFor };
}
