// Where each changeset stands in the bisection that is under way.
import { readBisectState } from "@amalgam/repo/bisect/state";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { ancestorsOf, descendantsOf, onlyAncestorsOf, rangeBetween } from "../sets/ancestry.ts";
import { listed, type RevisionSet, Union } from "../sets/revision-set.ts";

export function bisectionSets(repo: EvolvingHistory) {
  const state = readBisectState(repo);
  const [good, bad, skip, current] = [state.good, state.bad, state.skip, state.current].map((ids) =>
    listed(ids.filter((id) => repo.has(id)).map((id) => repo.changelog.rev(id))),
  );
  const goodToBad = rangeBetween(repo, good, bad);
  const range = new Union([goodToBad, rangeBetween(repo, bad, good)]);
  const goods = goodToBad.isEmpty ? descendantsOf(repo, good) : ancestorsOf(repo, good);
  const bads = goodToBad.isEmpty ? ancestorsOf(repo, bad) : descendantsOf(repo, bad);
  const pruned = new Union([goods, bads, skip]);
  const ignored = new Union([onlyAncestorsOf(repo, bad, good), onlyAncestorsOf(repo, good, bad)]).without(
    range,
  );
  const untested = range.without(pruned);
  return { good, bad, skip, current, range, goods, bads, pruned, ignored, untested };
}

/** Gives a revision's status as `{bisect}` words it, or nothing. */
export function bisectionLabeller(repo: EvolvingHistory): (rev: number) => string | undefined {
  const sets = bisectionSets(repo);
  const labels: [RevisionSet, string][] = [
    [sets.good, "good"],
    [sets.bad, "bad"],
    [sets.skip, "skipped"],
    [sets.untested, "untested"],
    [sets.current, "untested"],
    [sets.ignored, "ignored"],
    [sets.goods, "good (implicit)"],
    [sets.bads, "bad (implicit)"],
  ];
  return (rev) => labels.find(([revs]) => revs.has(rev))?.[1];
}
