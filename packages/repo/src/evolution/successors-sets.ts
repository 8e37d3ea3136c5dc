import type { NodeId } from "@amalgam/base/node-id";
import type { Marker } from "../storage/markers.ts";
import type { EvolvingHistory } from "./evolving-history.ts";
import { sortedMarkers } from "./relations.ts";
import type { View } from "./visibility.ts";

/** Changesets that together replace another: several after a split. */
export interface SuccessorsSet {
  readonly ids: readonly NodeId[];
  /** The markers that lead to them. */
  readonly markers: ReadonlySet<Marker>;
}

export interface SuccessorsOptions {
  /** Stops at the first successors that are in view, instead of going on to the latest. */
  readonly closest?: boolean;
  readonly view?: View;
}

/** Drops each set that another one contains, giving its markers to that one. */
function withoutSubsets(sets: readonly SuccessorsSet[]): SuccessorsSet[] {
  const kept: { ids: readonly NodeId[]; markers: Set<Marker> }[] = [];
  const largestFirst = sets.filter(({ ids }) => ids.length > 0).sort((a, b) => b.ids.length - a.ids.length);
  for (const { ids, markers } of largestFirst) {
    const larger = kept.find((other) => ids.every((id) => other.ids.includes(id)));
    if (larger) for (const marker of markers) larger.markers.add(marker);
    else kept.push({ ids, markers: new Set(markers) });
  }
  return kept.reverse();
}

interface Version {
  readonly id: NodeId;
  /** Markers lead from it back to it, and so nowhere. */
  leadsToItself: boolean;
}

/** Every version that can be reached from one, each after its successors. A chain may be too long to recurse on. */
function latestFirst(start: NodeId, successorsOf: (id: NodeId) => readonly NodeId[]): Version[] {
  const finished = new Set<Version>();
  const reached = new Map<NodeId, Version>();
  const visit = (id: NodeId) => {
    const version = { id, leadsToItself: false };
    reached.set(id, version);
    return { version, successors: successorsOf(id).values() };
  };
  for (const trail = [visit(start)]; trail.length > 0; ) {
    const { version, successors } = trail[trail.length - 1];
    const next: NodeId | undefined = version.leadsToItself ? undefined : successors.next().value;
    if (next === undefined) {
      finished.add(version);
      trail.pop();
      continue;
    }
    const earlier = reached.get(next);
    if (!earlier) trail.push(visit(next));
    else if (!finished.has(earlier)) earlier.leadsToItself = true;
  }
  return [...finished];
}

/**
 * What changesets have become. One that is not replaced gives itself, a pruned one gives no set, and one that
 * was rewritten in rival ways gives several. Results are kept, so use one of these only while nothing changes.
 */
export class SuccessorsSets {
  private readonly known = new Map<NodeId, readonly SuccessorsSet[]>();

  constructor(
    private readonly repo: EvolvingHistory,
    private readonly options: SuccessorsOptions = {},
  ) {}

  of(start: NodeId): readonly SuccessorsSet[] {
    const replacing = (id: NodeId) =>
      this.options.closest && id !== start && this.isPresent(id)
        ? []
        : this.repo.obsolescence.markersFrom(id);
    const unknownSuccessors = (id: NodeId) =>
      replacing(id).flatMap(({ successors }) => successors.filter((each) => !this.known.has(each)));
    for (const { id, leadsToItself } of this.known.has(start) ? [] : latestFirst(start, unknownSuccessors))
      this.known.set(id, leadsToItself ? [] : this.outcomesOf(id, replacing(id)));
    return this.known.get(start) ?? [];
  }

  /** The outcomes of all of the markers' successors must be known. */
  private outcomesOf(id: NodeId, markers: readonly Marker[]): SuccessorsSet[] {
    if (markers.length > 0)
      return withoutSubsets(sortedMarkers(markers).flatMap((marker) => this.through(marker)));
    return this.isPresent(id) ? [{ ids: [id], markers: new Set() }] : [];
  }

  private isPresent(id: NodeId): boolean {
    return this.repo.has(id, this.options.view);
  }

  /** Every way of picking one outcome for each of a marker's successors. */
  private through(marker: Marker): SuccessorsSet[] {
    let combinations: SuccessorsSet[] = [{ ids: [], markers: new Set([marker]) }];
    for (const successor of marker.successors) {
      const outcomes = this.known.get(successor) ?? [];
      if (outcomes.length === 0) continue;
      combinations = combinations.flatMap((head) =>
        outcomes.map((tail) => ({
          ids: [...new Set([...head.ids, ...tail.ids])],
          markers: new Set([...head.markers, ...tail.markers]),
        })),
      );
    }
    return combinations;
  }
}

/** The ids in each successors set of one changeset. */
export function successorsSets(
  repo: EvolvingHistory,
  id: NodeId,
  options?: SuccessorsOptions,
): (readonly NodeId[])[] {
  return new SuccessorsSets(repo, options).of(id).map(({ ids }) => ids);
}
