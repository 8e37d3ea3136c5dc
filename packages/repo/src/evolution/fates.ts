// Explanations of what happened to obsolete and unstable changesets.
import { sortedText } from "@amalgam/base/bytes";
import { type NodeId, shortId } from "@amalgam/base/node-id";
import type { Marker, MarkerMetadata } from "../storage/markers.ts";
import type { EvolvingHistory } from "./evolving-history.ts";
import { publicPredecessors } from "./instabilities.ts";
import { allPredecessors, isPrune } from "./relations.ts";
import { SuccessorsSets, successorsSets } from "./successors-sets.ts";

export interface Fate {
  /** None if the changeset was pruned. */
  readonly successors: readonly NodeId[];
  readonly markers: readonly Marker[];
}

/** Each outcome of an obsolete changeset, as far as its closest successors in view. */
export function fatesOf(repo: EvolvingHistory, id: NodeId): Fate[] {
  if (!repo.changeset(id).obsolete) return [];
  const sets = new SuccessorsSets(repo, { closest: true }).of(id);
  if (sets.length > 0) return sets.map(({ ids, markers }) => ({ successors: ids, markers: [...markers] }));
  const prunes = repo.obsolescence.markersFrom(id).filter(isPrune);
  if (prunes.length === 0) return [{ successors: [], markers: [] }];
  return prunes.map((marker) => ({ successors: [], markers: [marker] }));
}

export function fateVerb(
  { hooks }: EvolvingHistory,
  successorCount: number,
  metadata: readonly MarkerMetadata[],
): string {
  return hooks.obsolescenceVerb.call(
    successorCount === 0 ? "pruned" : successorCount === 1 ? "rewritten" : "split",
    metadata,
  );
}

/** The distinct values that markers have for a metadata key such as `user` or `operation`, sorted. */
export function metadataValues(markers: readonly Marker[], key: string): string[] {
  const pairs = markers.flatMap((marker) => marker.metadata);
  return sortedText(
    new Set(pairs.filter(([name, value]) => name === key && value).map(([, value]) => value)),
  );
}

/** Why a changeset, which the user called `name`, is hidden. */
export function explainHidden(repo: EvolvingHistory, id: NodeId, name: string): string {
  const subject = `hidden revision '${name}'`;
  if (!repo.changeset(id).obsolete) return subject;
  const sets = successorsSets(repo, id);
  if (sets.length === 0) return `${subject} is pruned`;
  if (sets.length > 1) return `${subject} has diverged`;
  const successors = sets[0].map(shortId);
  if (successors.length === 1) return `${subject} was rewritten as: ${successors[0]}`;
  const more = successors.length > 2 ? ` and ${successors.length - 2} more` : "";
  return `${subject} was split as: ${successors.slice(0, 2).join(", ")}${more}`;
}

export interface Instability {
  readonly instability: "orphan" | "phase-divergent" | "content-divergent";
  readonly reason: string;
  readonly id: NodeId;
  /** The rival changesets of a content-divergent one. */
  readonly divergent: readonly NodeId[];
}

function rivalries(repo: EvolvingHistory, id: NodeId): Instability[] {
  const successors = new SuccessorsSets(repo);
  const found = new Map<string, Instability>();
  for (const predecessor of allPredecessors(repo, [id])) {
    if (predecessor === id) continue;
    for (const { ids } of successors.of(predecessor)) {
      if (ids.includes(id) || found.has(ids.join())) continue;
      found.set(ids.join(), {
        instability: "content-divergent",
        reason: "predecessor",
        id: predecessor,
        divergent: ids,
      });
    }
  }
  return [...found.values()];
}

/** The causes of each of a changeset's instabilities. */
export function explainInstabilities(repo: EvolvingHistory, rev: number): Instability[] {
  const { orphans, phaseDivergent, contentDivergent } = repo.obsolescence;
  const { id, parents } = repo.changeset(rev);
  const found: Instability[] = [];
  for (const parent of orphans.has(rev) ? parents : []) {
    const state = orphans.has(parent.rev) ? "orphan" : parent.obsolete ? "obsolete" : undefined;
    if (state) found.push({ instability: "orphan", reason: `${state} parent`, id: parent.id, divergent: [] });
  }
  for (const predecessor of phaseDivergent.has(rev) ? publicPredecessors(repo, id) : []) {
    found.push({
      instability: "phase-divergent",
      reason: "immutable predecessor",
      id: predecessor,
      divergent: [],
    });
  }
  return contentDivergent.has(rev) ? [...found, ...rivalries(repo, id)] : found;
}
