import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import type { Changelog } from "@amalgam/store/changelog";
import type { History } from "../history/history.ts";
import type { BisectState } from "./state.ts";

export interface BisectStep {
  /** The changeset to test next or, when none remain, those among which the change happened. */
  readonly revs: readonly number[];
  /** How many changesets are still in question; 0 when the search is over. */
  readonly remaining: number;
  /** Whether history goes from bad to good, so that the first good changeset is sought. */
  readonly seeksGood: boolean;
}

/** The revisions that descend from one of `earlier` and lead to `last`, but to none of `earlier`. Ascending. */
function revsBetween(changelog: Changelog, earlier: readonly number[], last: number): number[] {
  const [LEADS_TO_LAST, LEADS_TO_EARLIER, DESCENDS] = [1, 2, 4];
  // Indexed from the null revision.
  const marks = new Uint8Array(changelog.length + 1);
  marks[last + 1] = LEADS_TO_LAST;
  for (const rev of earlier) marks[rev + 1] |= LEADS_TO_EARLIER | DESCENDS;
  for (let rev = changelog.length - 1; rev > NULL_REV; rev--) {
    marks[changelog.parent1(rev) + 1] |= marks[rev + 1] & ~DESCENDS;
    marks[changelog.parent2(rev) + 1] |= marks[rev + 1] & ~DESCENDS;
  }
  const revs: number[] = [];
  for (let rev = 0; rev <= last; rev++) {
    marks[rev + 1] |= (marks[changelog.parent1(rev) + 1] | marks[changelog.parent2(rev) + 1]) & DESCENDS;
    if (marks[rev + 1] === (LEADS_TO_LAST | DESCENDS)) revs.push(rev);
  }
  return revs;
}

/** The earliest candidate that splits the candidates most evenly into its ancestors and the rest. */
function bestSplit(
  changelog: Changelog,
  candidates: readonly number[],
  skipped: ReadonlySet<number>,
): number {
  const ancestorCounts = new Map<number, number>();
  const parentsOf = (rev: number) =>
    [changelog.parent1(rev), changelog.parent2(rev)].filter((parent) => ancestorCounts.has(parent));
  const countByWalking = (rev: number) => {
    const ancestors = new Set([rev]);
    for (const ancestor of ancestors) for (const parent of parentsOf(ancestor)) ancestors.add(parent);
    return ancestors.size;
  };
  let best = { rev: NULL_REV, smallerSide: -1 };
  for (const rev of candidates) {
    const parents = parentsOf(rev);
    const count = parents.length > 1 ? countByWalking(rev) : (ancestorCounts.get(parents[0]) ?? 0) + 1;
    ancestorCounts.set(rev, count);
    const smallerSide = Math.min(count, candidates.length - count);
    if (smallerSide > best.smallerSide && !skipped.has(rev)) best = { rev, smallerSide };
    if (best.smallerSide === Math.floor(candidates.length / 2)) break;
  }
  return best.rev;
}

/** What to do next. There must be a good mark and a bad one. */
export function nextBisectStep(repo: History, state: BisectState): BisectStep {
  const revsOf = (ids: readonly NodeId[]) => ids.map((id) => repo.changeset(id).rev);
  const oldest = (revs: readonly number[]) => revs.reduce((left, right) => Math.min(left, right));
  const [good, bad, skipped] = [revsOf(state.good), revsOf(state.bad), new Set(revsOf(state.skip))];
  const towardsBad = revsBetween(repo.changelog, good, oldest(bad));
  const seeksGood = towardsBad.length === 0;
  const candidates = seeksGood ? revsBetween(repo.changelog, bad, oldest(good)) : towardsBad;
  if (candidates.length === 0) {
    if (good.length === 1 && bad.length === 1 && good[0] !== bad[0]) {
      throw new HgError("abort", "starting revisions are not directly related");
    }
    const { rev, shortId } = repo.changeset(oldest(good));
    throw new HgError("abort", `inconsistent state, ${rev}:${shortId} is good and bad`);
  }
  if (candidates.slice(0, -1).every((rev) => skipped.has(rev)))
    return { revs: candidates, remaining: 0, seeksGood };
  return { revs: [bestSplit(repo.changelog, candidates, skipped)], remaining: candidates.length, seeksGood };
}
