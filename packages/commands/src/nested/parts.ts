// A choice of files, divided among a repository and those that are nested in it.
import { NULL_ID, WORKING_REV } from "@amalgam/base/node-id";
import type { RepositorySession } from "@amalgam/dispatch/session/session";
import { Matcher, matchAll, matchWhere } from "@amalgam/match/matcher";
import { isWithin } from "@amalgam/match/paths";
import { nestedEntries, nestedPaths } from "@amalgam/repo/history/nested-entries";
import type { ForeignCheckout, NestedEntry } from "@amalgam/repo/history/nesting";
import type { Tree } from "@amalgam/repo/history/tree";
import { matchPatterns, type PatternOptions } from "@amalgam/repo/working-copy/patterns";
import { reachingStandIns } from "@amalgam/repo/working-copy/stand-in-patterns";

interface Place {
  /** What turns its paths into the outermost repository's. */
  readonly prefix: string;
  readonly matcher: Matcher;
}

interface OwnPart extends Place {
  readonly session: RepositorySession;
  readonly tree: Tree;
  /** The old side of a comparison. */
  readonly base: Tree;
  readonly foreign?: undefined;
}

export interface ForeignPart extends Place {
  /** It compares with the old side's revision. */
  readonly foreign: ForeignCheckout;
  /** Undefined for the working copy. */
  readonly revision: string | undefined;
}

export type Part = OwnPart | ForeignPart;

interface Reach {
  /** `all` as with `--subrepos`. `named` has those in which the user named something, `below` those inside them too. */
  readonly into: "all" | "named" | "below" | "none";
  readonly base?: Tree;
  /** Lists each repository after those inside it. */
  readonly innerFirst?: boolean;
}

/** The part of a choice that lies in a folder, by paths from there. */
export function matcherInside(matcher: Matcher, folder: string): Matcher {
  const report = (path: string, reason: string) => matcher.reportBadPath(`${folder}/${path}`, reason);
  const isCovered = matcher.files.some((path) => isWithin(folder, path));
  if (matcher.isAlways || (matcher.isPrefix && isCovered)) return matchAll().withBadPathHandler(report);
  const inside = matcher.files.flatMap((path) =>
    path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : [],
  );
  const rules = {
    kind: matcher.kind,
    files: isCovered && !matcher.isExact && inside.length > 0 ? ["", ...inside] : inside,
    matches: (path: string) => matcher.matches(`${folder}/${path}`),
    describe: () => matcher.describe(),
  };
  return new Matcher(rules, report);
}

/** The same choice, without the names that are a nested repository's to look for. */
export function matcherOutside(matcher: Matcher, folders: readonly string[]): Matcher {
  const isOutside = (path: string) => !folders.some((folder) => isWithin(path, folder));
  if (matcher.files.every(isOutside)) return matcher;
  const rules = {
    kind: matcher.kind,
    files: matcher.files.filter(isOutside),
    matches: (path: string) => isOutside(path) && matcher.matches(path),
    visitDirectory: (directory: string) => matcher.visitDirectory(directory) !== false,
    describe: () => matcher.describe(),
  };
  return new Matcher(rules, matcher.reportBadPath);
}

function partsOfEntry(outer: OwnPart, entry: NestedEntry, reach: Reach): Part[] {
  const { nested, ui } = outer.session;
  const isNamed = outer.matcher.files.some((path) => isWithin(path, entry.path));
  if (!nested || reach.into === "none" || (reach.into !== "all" && !isNamed)) return [];
  const place = {
    prefix: `${outer.prefix}${entry.path}/`,
    matcher: matcherInside(outer.matcher, entry.path),
  };
  const revision = outer.tree.rev === WORKING_REV ? undefined : entry.revision;
  const old = nestedEntries(outer.base).find(({ path, kind }) => path === entry.path && kind === entry.kind);
  const foreign = nested.nesting.foreign({ ...entry, revision: old?.revision ?? "" });
  if (foreign) return [{ ...place, foreign, revision }];
  const session = nested.open(entry);
  if (!session) {
    if (revision || old) ui.status(`skipping missing subrepository: ${place.prefix.slice(0, -1)}\n`);
    return [];
  }
  const { repo } = session;
  const [tree, base] = nested.within(entry.path, () => [
    revision === undefined ? repo.workingCopy : repo.changeset(revision || NULL_ID),
    outer.base.rev === WORKING_REV ? repo.workingCopy : repo.changeset(old?.revision || NULL_ID),
  ]);
  const into = reach.into === "below" && outer.matcher.names(entry.path) ? "all" : reach.into;
  const matcher = reachingStandIns(tree, place.matcher);
  return divide({ ...place, matcher, session, tree, base }, { ...reach, into });
}

function divide(part: OwnPart, reach: Reach): Part[] {
  const isShallow = reach.into === "none" || (reach.into !== "all" && part.matcher.files.length === 0);
  const entries = isShallow ? [] : nestedEntries(part.tree);
  const own = { ...part, matcher: matcherOutside(part.matcher, nestedPaths(part.tree)) };
  const inner = entries.flatMap((entry) => partsOfEntry(part, entry, reach));
  return reach.innerFirst ? [...inner, own] : [own, ...inner];
}

/** Without nested repositories, the one part is the repository itself. */
export function partsOf(session: RepositorySession, tree: Tree, matcher: Matcher, reach: Reach): Part[] {
  return divide({ session, tree, base: reach.base ?? tree, matcher, prefix: "" }, reach);
}

interface FileCall {
  readonly session: RepositorySession;
  readonly args: readonly string[];
  readonly options: PatternOptions & { readonly subrepos?: boolean };
}

/** The files that a command chooses, which may lie in nested repositories. */
export function selectAcross(tree: Tree, { session, args, options }: FileCall): Matcher {
  const nested = nestedPaths(tree);
  if (nested.length === 0) return matchPatterns(tree, args, options);
  function fileset(expression: string, cwd: string): Matcher {
    const sets = partsOf(session, tree, matchAll(), { into: "all", innerFirst: true }).flatMap((part) =>
      part.foreign ? [] : { ...part, set: part.tree.repo.services.fileset(expression, part.tree, cwd) },
    );
    return matchWhere((path) => {
      const owner = sets.find(({ prefix }) => path.startsWith(prefix));
      return owner?.set.matches(path.slice(owner.prefix.length)) ?? false;
    });
  }
  const { include, exclude, subrepos } = options;
  return matchPatterns(tree, args, { include, exclude, nested, fileset: subrepos ? fileset : undefined });
}

/** For a command that cannot work in another system's repository. Gives whether that is a failure. */
export function skipForeign(
  { ui }: RepositorySession,
  { prefix, matcher }: ForeignPart,
  command: string,
): boolean {
  const isAsked = matcher.isAlways || matcher.files.length > 0;
  if (isAsked)
    ui.warn(`skipping ${prefix.slice(0, -1)}: ${command} works only in Mercurial subrepositories\n`);
  return matcher.files.length > 0;
}
