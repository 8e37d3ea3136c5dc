import { type BisectionMarks, type Changeset, HgError, type Repository } from "amalgam-hg";

export interface BisectStep {
  /** The changeset to test next or, when none remain, those among which the change happened. */
  readonly changesets: readonly Changeset[];
  /** How many changesets are still in question; 0 when the search is over. */
  readonly remaining: number;
  /** Whether history goes from bad to good, so that the first good changeset is sought. */
  readonly seeksGood: boolean;
}

/** Even a hidden one. Throws if it is gone. */
export function changesetOf(repo: Repository, id: string): Changeset {
  return repo.find(id) ?? repo.lookup(id);
}

/** The changesets that descend from one of `earlier` and lead to `last`, but to none of `earlier`. Oldest first. */
function between(repo: Repository, earlier: readonly Changeset[], last: Changeset): Changeset[] {
  if (last.rev < 0) return [];
  // Everything descends from the null changeset.
  return earlier.some(({ rev }) => rev < 0)
    ? repo.query`sort(only(${last}, ${earlier}))`
    : repo.query`sort(only(${last}, ${earlier}) and ${earlier}::)`;
}

/**
 * How many ancestors a merge's second parent has that its first lacks. The search ends where the two sides have met.
 *
 * @param parentsOf By position among the candidates, as are the two parents.
 */
function broughtByMerge(parentsOf: readonly (readonly number[])[], first: number, second: number): number {
  const isShared = new Map([
    [second, false],
    [first, true],
  ]);
  let count = 0;
  for (let at = Math.max(first, second), waiting = first === second ? 0 : 1; waiting > 0; at--) {
    const shared = isShared.get(at);
    if (shared === undefined) continue;
    if (!shared) {
      count++;
      waiting--;
    }
    for (const parent of parentsOf[at]) {
      const before = isShared.get(parent);
      if (before === undefined && !shared) waiting++;
      else if (before === false && shared) waiting--;
      isShared.set(parent, shared || before === true);
    }
  }
  return count;
}

/** The earliest candidate that splits the candidates most evenly into its ancestors and the rest. */
function bestSplit(candidates: readonly Changeset[], skipped: ReadonlySet<number>): Changeset {
  const positions = new Map(candidates.map(({ rev }, position) => [rev, position]));
  const parentsOf: number[][] = [];
  const counts: number[] = [];
  let best = { changeset: candidates[0], smallerSide: -1 };
  for (const changeset of candidates) {
    const { rev } = changeset;
    const parents = changeset.parents.flatMap((parent) => positions.get(parent.rev) ?? []);
    const [first, second] = parents;
    const ancestors =
      1 + (counts[first] ?? 0) + (parents.length > 1 ? broughtByMerge(parentsOf, first, second) : 0);
    parentsOf.push(parents);
    counts.push(ancestors);
    const smallerSide = Math.min(ancestors, candidates.length - ancestors);
    if (smallerSide > best.smallerSide && !skipped.has(rev)) best = { changeset, smallerSide };
    if (best.smallerSide === Math.floor(candidates.length / 2)) break;
  }
  return best.changeset;
}

/** Once there are both good and bad marks, only what lies between them is worth one. */
export function withinSearch(repo: Repository, marks: BisectionMarks, named: Changeset[]): Changeset[] {
  if (marks.good.length === 0 || marks.bad.length === 0) return named;
  const [good, bad] = [marks.good, marks.bad].map((ids) => ids.map((id) => changesetOf(repo, id)));
  return repo.query`(${good}::${bad} + ${bad}::${good}) and ${named}`;
}

/** What to do next. */
export function nextStep(repo: Repository, marks: BisectionMarks): BisectStep {
  const missing = (["good", "bad"] as const).find((kind) => marks[kind].length === 0);
  if (missing) throw new HgError("state", `cannot bisect (no known ${missing} revisions)`);
  const [good, bad, skip] = [marks.good, marks.bad, marks.skip].map((ids) =>
    ids.map((id) => changesetOf(repo, id)),
  );
  const oldest = (changesets: readonly Changeset[]) =>
    changesets.reduce((left, right) => (right.rev < left.rev ? right : left));
  const towardsBad = between(repo, good, oldest(bad));
  const seeksGood = towardsBad.length === 0;
  const candidates = seeksGood ? between(repo, bad, oldest(good)) : towardsBad;
  if (candidates.length === 0) {
    if (good.length === 1 && bad.length === 1 && good[0].id !== bad[0].id) {
      throw new HgError("abort", "starting revisions are not directly related");
    }
    const { rev, shortId } = oldest(good);
    throw new HgError("abort", `inconsistent state, ${rev}:${shortId} is good and bad`);
  }
  const skipped = new Set(skip.map(({ rev }) => rev));
  if (candidates.slice(0, -1).every(({ rev }) => skipped.has(rev)))
    return { changesets: candidates, remaining: 0, seeksGood };
  return { changesets: [bestSplit(candidates, skipped)], remaining: candidates.length, seeksGood };
}

/** Where to go on from, if the search ended at a merge of which only one side was tested. */
export function extensionOf(
  repo: Repository,
  marks: BisectionMarks,
  step: BisectStep,
): Changeset | undefined {
  const [first, second] = step.changesets[0].parents;
  const tested = step.seeksGood ? marks.bad : marks.good;
  if (!second || tested.includes(first.id) === tested.includes(second.id)) return undefined;
  return repo.query`ancestor(${first}, ${second})`[0] ?? repo.nullChangeset;
}
