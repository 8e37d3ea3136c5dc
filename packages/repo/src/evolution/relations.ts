// Walks along obsolescence markers.
import type { NodeId } from "@amalgam/base/node-id";
import { isAncestor } from "@amalgam/store/revlog/graph";
import { type Marker, markerKey } from "../storage/markers.ts";
import { PUBLIC } from "../storage/phase.ts";
import type { EvolvingHistory } from "./evolving-history.ts";

function closure(ids: Iterable<NodeId>, next: (id: NodeId) => Iterable<NodeId>): Set<NodeId> {
  const found = new Set(ids);
  for (const id of found) for (const other of next(id)) found.add(other);
  return found;
}

/** The changesets and all that they replace, known here or not. Markers with `ignoredFlags` do not count. */
export function allPredecessors(repo: EvolvingHistory, ids: Iterable<NodeId>, ignoredFlags = 0): Set<NodeId> {
  return closure(ids, (id) =>
    repo.obsolescence
      .markersTo(id)
      .flatMap((marker) => (marker.flags & ignoredFlags ? [] : marker.predecessor)),
  );
}

/** The changesets and all that replace them, known here or not. */
export function allSuccessors(repo: EvolvingHistory, ids: Iterable<NodeId>): Set<NodeId> {
  return closure(ids, (id) => repo.obsolescence.markersFrom(id).flatMap((marker) => marker.successors));
}

/** The nearest predecessors that the current view has. */
export function closestPredecessors(repo: EvolvingHistory, id: NodeId): NodeId[] {
  const isPresent = (other: NodeId) => other !== id && repo.has(other);
  const reached = closure([id], (current) =>
    isPresent(current) ? [] : repo.obsolescence.markersTo(current).map((marker) => marker.predecessor),
  );
  return [...reached].filter(isPresent);
}

/** Whether `target` can be reached from `start` by steps to descendants and to successors. */
export function isInForeground(repo: EvolvingHistory, start: NodeId, target: NodeId): boolean {
  const { changelog, obsolescence } = repo;
  const replaced = [...obsolescence.obsolete];
  const reached = new Set([repo.changeset(start).rev]);
  for (const rev of reached) {
    if (isAncestor(changelog, rev, repo.changeset(target).rev)) return true;
    const sources = replaced.filter((other) => isAncestor(changelog, rev, other));
    for (const id of allSuccessors(
      repo,
      sources.map((source) => changelog.id(source)),
    )) {
      const successor = repo.findRev(id);
      if (successor !== undefined) reached.add(successor);
    }
  }
  return false;
}

export function isPrune(marker: Marker): boolean {
  return marker.successors.length === 0;
}

/** Markers in the order that Mercurial sends and lists them. */
export function sortedMarkers(markers: Iterable<Marker>): Marker[] {
  const keyed = [...markers].map((marker) => ({
    marker,
    key: `${marker.predecessor}${marker.successors.join("")} ${markerKey(marker)}`,
  }));
  return keyed.sort((left, right) => (left.key < right.key ? -1 : 1)).map(({ marker }) => marker);
}

export function hasRelevantMarkers({ obsolescence }: EvolvingHistory, id: NodeId): boolean {
  if (obsolescence.names("successor", id)) return true;
  return obsolescence.markersOfChildren(id).some(isPrune) || obsolescence.markersFrom(id).some(isPrune);
}

/** The markers that travel with changesets: how they came to be, and the pruning of them or their children. */
export function relevantMarkers(repo: EvolvingHistory, ids: Iterable<NodeId>): Marker[] {
  const { obsolescence } = repo;
  if (!obsolescence.hasMarkers) return [];
  const found = new Set<Marker>();
  closure(ids, (id) => {
    const prunes = [...obsolescence.markersOfChildren(id), ...obsolescence.markersFrom(id)].filter(isPrune);
    const direct = [...obsolescence.markersTo(id), ...prunes];
    for (const marker of direct) found.add(marker);
    return direct.map((marker) => marker.predecessor);
  });
  return sortedMarkers(found);
}

/** The relevant markers of the changesets that are relevant to no other changeset of the repository. */
export function exclusiveMarkers(repo: EvolvingHistory, ids: readonly NodeId[]): Marker[] {
  const { obsolescence } = repo;
  if (!obsolescence.hasMarkers) return [];
  const given = new Set(ids);
  const found = new Set<Marker>();
  // How a changeset came to be is of no use to others once it is given or unknown, and leads only to those.
  const isExclusive = (id: NodeId) =>
    (given.has(id) || repo.findRev(id) === undefined) &&
    obsolescence.markersFrom(id).every((marker) => isPrune(marker) || found.has(marker));
  closure(ids.filter(isExclusive), (id) => {
    const own = [...obsolescence.markersTo(id), ...obsolescence.markersFrom(id).filter(isPrune)];
    for (const marker of own) found.add(marker);
    const prunedChildren = obsolescence.markersOfChildren(id).filter(isPrune);
    return [...own, ...prunedChildren].map((marker) => marker.predecessor).filter(isExclusive);
  });
  return sortedMarkers(found);
}

/** The revisions under `below` that these markers, and no earlier ones, make obsolete. */
export function revsObsoletedBy(
  repo: EvolvingHistory,
  markers: readonly Marker[],
  below = repo.changelog.length,
): number[] {
  const added = new Set(markers);
  return [...new Set(markers.map((marker) => marker.predecessor))]
    .filter((id) => repo.obsolescence.markersFrom(id).every((marker) => added.has(marker)))
    .flatMap((id) => repo.findRev(id) ?? [])
    .filter((rev) => rev < below && repo.phases.of(rev) !== PUBLIC);
}
