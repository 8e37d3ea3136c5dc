// Sums up obsolescence markers: which of them belong together, and what they did.
import type { CommitDate, Marker, Repository } from "amalgam-hg";

type Metadata = Marker["metadata"];

/** By the bits of a marker's `ef1`, with the verb for a rewrite that changed nothing else. In the order of showing. */
const EFFECTS = [
  { bit: 1, name: "description", verb: "reworded" },
  { bit: 2, name: "meta", verb: "meta-changed" },
  { bit: 16, name: "user", verb: "reauthored" },
  { bit: 32, name: "date", verb: "date-changed" },
  { bit: 64, name: "branch", verb: "branch-changed" },
  { bit: 4, name: "parent", verb: "rebased" },
  { bit: 8, name: "content", verb: "amended" },
];

/** One way in which a changeset came to be, or ended. */
export interface Change {
  /** The predecessors or the successors, sorted. None for a prune. */
  readonly others: readonly string[];
  readonly markers: readonly Marker[];
}

export function valuesOf(metadata: readonly Metadata[], key: string): string[] {
  return [
    ...new Set(metadata.flat().flatMap(([name, value]) => (name === key && value ? value : []))),
  ].sort();
}

function effectsIn(metadata: readonly Metadata[]): typeof EFFECTS {
  const bits = valuesOf(metadata, "ef1").reduce((all, each) => all | Number(each), 0);
  return EFFECTS.filter(({ bit }) => bits & bit);
}

/** A more telling word than "rewritten", where the markers allow one. */
export function rewritingVerb(metadata: readonly Metadata[]): string {
  if (valuesOf(metadata, "fold-id").length > 0) return "folded";
  const [only, another] = effectsIn(metadata);
  return only && !another ? only.verb : "rewritten";
}

export interface Summary {
  readonly verb: string;
  readonly effects: readonly string[];
  readonly operations: readonly string[];
  readonly users: readonly string[];
  readonly notes: readonly string[];
  /** Earliest first. */
  readonly dates: readonly CommitDate[];
}

export function summaryOf({ ui }: Repository, { others, markers }: Change): Summary {
  const metadata = markers.map((marker) => marker.metadata);
  const texts = (key: string) => valuesOf(metadata, key).map((text) => ui.toLocal(text));
  const isSplit = markers.some(({ successors }) => successors.length > 1);
  return {
    verb: others.length === 0 ? "pruned" : isSplit ? "split" : rewritingVerb(metadata),
    effects: effectsIn(metadata).map(({ name }) => name),
    operations: texts("operation"),
    users: texts("user"),
    notes: texts("note"),
    dates: markers.map(({ date }) => date).sort((left, right) => left.time - right.time),
  };
}

export function clause(word: string, items: readonly string[]): string {
  return items.length > 0 ? ` ${word} ${items.join(", ")}` : "";
}

/** The first and the last date through a template filter, or just one if they are the same. */
export function periodOf(repo: Repository, { dates }: Summary, filter: string): string[] {
  const ends = [dates[0], dates[dates.length - 1]];
  return [
    ...new Set(ends.map((moment) => repo.render(`{moment|${filter}}`, repo.nullChangeset, { moment }))),
  ];
}

/** Carries a change on through the versions that do not count, to those that do. */
function widened(
  first: readonly Marker[],
  farEnds: (marker: Marker) => readonly string[],
  beyond: (id: string) => readonly Marker[],
  counts: (id: string) => boolean,
): Change {
  const markers = new Set(first);
  const others = new Set<string>();
  for (const marker of markers) {
    for (const id of farEnds(marker)) {
      if (counts(id)) others.add(id);
      else for (const further of beyond(id)) markers.add(further);
    }
  }
  return { others: [...others].sort(), markers: [...markers] };
}

function inOrder(changes: readonly Change[]): Change[] {
  return changes.toSorted((left, right) => (`${left.others}` < `${right.others}` ? -1 : 1));
}

/** How a changeset came to be. The markers of a fold make one change. */
export function originsOf(
  { obsolescence }: Repository,
  id: string,
  counts: (id: string) => boolean,
): Change[] {
  const groups = new Map<unknown, Marker[]>();
  for (const marker of obsolescence.markersTo(id)) {
    const key = valuesOf([marker.metadata], "fold-id")[0] ?? marker;
    groups.set(key, [...(groups.get(key) ?? []), marker]);
  }
  const changes = Array.from(groups.values(), (markers) =>
    widened(markers, ({ predecessor }) => [predecessor], obsolescence.markersTo, counts),
  );
  return inOrder(changes.filter(({ others }) => others.length > 0));
}

export function fatesOf({ obsolescence }: Repository, id: string, counts: (id: string) => boolean): Change[] {
  const follow = (marker: Marker) =>
    widened([marker], ({ successors }) => successors, obsolescence.markersFrom, counts);
  return inOrder(obsolescence.markersFrom(id).map(follow));
}
