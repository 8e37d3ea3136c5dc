// The sets of troubled changesets. `Obsolescence` keeps their results.
import type { NodeId } from "@amalgam/base/node-id";
import { FIXES_PHASE_DIVERGENCE } from "../storage/markers.ts";
import { DRAFT, INTERNAL, PUBLIC } from "../storage/phase.ts";
import type { EvolvingHistory } from "./evolving-history.ts";
import { allPredecessors } from "./relations.ts";
import { SuccessorsSets } from "./successors-sets.ts";

function liveMutableRevs(repo: EvolvingHistory): number[] {
  const { obsolete } = repo.obsolescence;
  return repo.phases.revs(DRAFT, INTERNAL).filter((rev) => !obsolete.has(rev));
}

export function findOrphans(repo: EvolvingHistory): Set<number> {
  const { changelog } = repo;
  const { obsolete } = repo.obsolescence;
  const orphans = new Set<number>();
  const isUnstable = (rev: number) => obsolete.has(rev) || orphans.has(rev);
  for (const rev of liveMutableRevs(repo)) {
    if (isUnstable(changelog.parent1(rev)) || isUnstable(changelog.parent2(rev))) orphans.add(rev);
  }
  return orphans;
}

export function findExtinct(repo: EvolvingHistory): Set<number> {
  const { changelog } = repo;
  const extinct = new Set(repo.obsolescence.obsolete);
  const needed = [...repo.obsolescence.orphans];
  for (let rev = needed.pop(); rev !== undefined; rev = needed.pop()) {
    for (const parent of [changelog.parent1(rev), changelog.parent2(rev)]) {
      if (extinct.delete(parent)) needed.push(parent);
    }
  }
  return extinct;
}

/** The mutable changesets that are current and have a predecessor. */
function liveSuccessors(repo: EvolvingHistory): [rev: number, id: NodeId][] {
  const live = liveMutableRevs(repo).map((rev): [number, NodeId] => [rev, repo.changelog.id(rev)]);
  return live.filter(([, id]) => repo.obsolescence.names("successor", id));
}

/** The public changesets that a changeset claims to replace. */
export function publicPredecessors(repo: EvolvingHistory, id: NodeId): NodeId[] {
  return [...allPredecessors(repo, [id], FIXES_PHASE_DIVERGENCE)].filter((predecessor) => {
    const rev = repo.findRev(predecessor);
    return rev !== undefined && repo.phases.of(rev) === PUBLIC;
  });
}

export function findPhaseDivergent(repo: EvolvingHistory): Set<number> {
  const divergent = liveSuccessors(repo).filter(([, id]) => publicPredecessors(repo, id).length > 0);
  return new Set(divergent.map(([rev]) => rev));
}

export function findContentDivergent(repo: EvolvingHistory): Set<number> {
  const successors = new SuccessorsSets(repo, { view: "all" });
  const divergent = liveSuccessors(repo).filter(([, id]) => {
    const earlier = [...allPredecessors(repo, [id])].filter((each) => each !== id);
    // Where each version was simply rewritten once, there is no need to work out what it has become.
    const forks = (each: NodeId) => {
      const [only, another] = repo.obsolescence.markersFrom(each);
      return another !== undefined || only.successors.length > 1;
    };
    return earlier.some(forks) && earlier.some((each) => successors.of(each).length > 1);
  });
  return new Set(divergent.map(([rev]) => rev));
}
