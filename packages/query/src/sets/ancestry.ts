// Walks along the graph, in which the working copy is a child of its parents.
import { NULL_REV, WORKING_REV } from "@amalgam/base/node-id";
import { commonAncestor } from "@amalgam/repo/history/ancestors";
import type { History } from "@amalgam/repo/history/history";
import { descendantMarks, missingAncestors } from "@amalgam/store/revlog/graph";
import { ascending, ListedSet, type RevisionSet } from "./revision-set.ts";
import { Span, spanBetween } from "./span.ts";

/** Both parents, with `NULL_REV` for one that is missing. */
export function parentPair(repo: History, rev: number): readonly [number, number] {
  if (rev === NULL_REV) return [NULL_REV, NULL_REV];
  if (rev !== WORKING_REV) return [repo.changelog.parent1(rev), repo.changelog.parent2(rev)];
  const [first, second] = repo.workingCopy.parents;
  return [first.rev, second?.rev ?? NULL_REV];
}

export function parentsOf(repo: History, rev: number): number[] {
  return parentPair(repo, rev).filter((parent) => parent !== NULL_REV);
}

/** The revisions and their ancestors. History is walked only as far back as is asked about. */
export function ancestorsOf(repo: History, heads: Iterable<number>, firstParentOnly = false): RevisionSet {
  const { changelog } = repo;
  const given = new Set(heads);
  const working = given.delete(WORKING_REV);
  const starts = [
    ...given,
    ...(working ? parentsOf(repo, WORKING_REV).slice(0, firstParentOnly ? 1 : 2) : []),
  ];
  const high = starts.reduce((highest, rev) => Math.max(highest, rev), NULL_REV);
  const reached = new Uint8Array(high + 2);
  for (const rev of starts) reached[rev + 1] = 1;
  let next = high;
  return new Span({ low: given.has(NULL_REV) ? NULL_REV : 0, high, working }, (rev) => {
    if (rev === WORKING_REV) return true;
    for (; next > rev; next--) {
      if (!reached[next + 1]) continue;
      reached[changelog.parent1(next) + 1] = 1;
      if (!firstParentOnly) reached[changelog.parent2(next) + 1] = 1;
    }
    return reached[rev + 1] === 1;
  });
}

/** The revisions and their descendants in view, as far as `last`. */
export function descendantsOf(
  repo: History,
  roots: RevisionSet,
  { last = repo.changelog.length - 1, firstParentOnly = false } = {},
): RevisionSet {
  const { changelog } = repo;
  const low = roots.min();
  if (low === undefined || low === WORKING_REV) return roots;
  if (low > last) return ascending([]);
  const span = spanBetween(repo, low, last);
  if (low === NULL_REV) return span;
  const reached = new Uint8Array(changelog.length - low);
  for (const rev of roots) if (rev !== WORKING_REV) reached[rev - low] = 1;
  const isReached = (rev: number) => rev >= low && reached[rev - low] === 1;
  let next = low;
  const test = (rev: number): boolean => {
    if (rev === WORKING_REV)
      return roots.has(rev) || parentsOf(repo, rev).some((parent) => parent >= low && test(parent));
    for (; next <= rev; next++) {
      if (isReached(changelog.parent1(next)) || (!firstParentOnly && isReached(changelog.parent2(next)))) {
        reached[next - low] = 1;
      }
    }
    return isReached(rev);
  };
  return span.filter(test);
}

/** `roots::heads`. */
export function rangeBetween(repo: History, roots: RevisionSet, heads: RevisionSet): RevisionSet {
  const last = heads.max();
  if (last === undefined) return heads;
  const ancestors = ancestorsOf(repo, heads);
  return descendantsOf(repo, roots, { last }).filter((rev) => rev === NULL_REV || ancestors.has(rev));
}

/** The ancestors of `heads` that are not ancestors of `others`. The walk ends where the two sides meet. */
export function onlyAncestorsOf(
  repo: History,
  heads: Iterable<number>,
  others: Iterable<number>,
): RevisionSet {
  const [wanted, unwanted] = [[...heads], [...others]];
  const stored = (revs: number[]) =>
    revs.flatMap((rev) => (rev === WORKING_REV ? parentsOf(repo, rev) : rev));
  const found = missingAncestors(repo.changelog, stored(wanted), stored(unwanted));
  if (wanted.includes(WORKING_REV) && !unwanted.includes(WORKING_REV)) found.push(WORKING_REV);
  return new ListedSet(found, "ascending");
}

function commonAncestorOfTwo(repo: History, left: number, right: number): number {
  if (left === right) return left;
  const [first, second] = [left, right].map((rev) =>
    repo.changeset(rev === WORKING_REV ? parentPair(repo, rev)[0] : rev),
  );
  return commonAncestor(first, second).rev;
}

/** Of the first two, then of that and the third, and so on. */
export function commonAncestorOf(repo: History, revs: readonly number[]): number {
  let [ancestor] = revs;
  // Each search costs by the distance. Once they have cost as much as a pass over the history, one pass replaces them.
  let distance = 0;
  let descends: Uint8Array | undefined;
  for (const rev of revs) {
    if (descends?.[rev] === 1) continue;
    const next = commonAncestorOfTwo(repo, ancestor, rev);
    if (next === NULL_REV) return next;
    distance = next === ancestor && rev !== WORKING_REV ? distance + rev - ancestor : 0;
    descends = distance > repo.changelog.length ? descendantMarks(repo.changelog, [next]) : undefined;
    ancestor = next;
  }
  return ancestor;
}

/** Finds children in view, among the revisions after `lowest`. A root is a child of the null changeset. */
export function childFinder(repo: History, lowest: number): (rev: number) => readonly number[] {
  const children = new Map<number, number[]>();
  const tip = repo.changelog.length - 1;
  for (const rev of lowest < tip ? spanBetween(repo, lowest + 1, tip) : []) {
    const parents = parentsOf(repo, rev);
    for (const parent of parents.length > 0 ? new Set(parents) : [NULL_REV]) {
      const siblings = children.get(parent);
      if (siblings) siblings.push(rev);
      else children.set(parent, [rev]);
    }
  }
  return (rev) => children.get(rev) ?? [];
}

/** The revisions that some path of `least` to `most` steps leads to. */
export function withinSteps(
  starts: Iterable<number>,
  step: (rev: number) => readonly number[],
  least: number,
  most: number,
): RevisionSet {
  let frontier = new Set(least > most ? [] : starts);
  const found = new Set<number>();
  for (let depth = 0; depth <= most && frontier.size > 0; depth++) {
    if (depth >= least) for (const rev of frontier) found.add(rev);
    frontier = new Set([...frontier].flatMap((rev) => step(rev)).filter((rev) => !found.has(rev)));
  }
  return ascending(found);
}
