// Which commits are still to be converted, and in what order. The order decides the revision numbers.
import { HgError, type Ui } from "amalgam-hg";
import type { Commit, Source } from "./sources/source.ts";

export type SortMode = "branchsort" | "datesort" | "sourcesort" | "closesort";

/** Each commit that is to be converted, with its parents. */
export type Graph = Map<string, readonly string[]>;

export function unconverted(ui: Ui, source: Source, isConverted: (id: string) => boolean): Graph {
  const graph: Graph = new Map();
  const progress = ui.progress("scanning", { unit: "revisions" });
  const reached = new Set(source.heads());
  for (const id of reached) {
    if (isConverted(id)) continue;
    const { parents } = source.commit(id);
    graph.set(id, parents);
    for (const parent of parents) reached.add(parent);
    progress.increment();
  }
  progress.done();
  return graph;
}

export function splice(ui: Ui, graph: Graph, splices: Graph, exists: (id: string) => boolean): void {
  for (const id of [...splices.keys()].sort()) {
    if (!graph.has(id)) {
      if (!exists(id)) ui.warn(`splice map revision ${id} is not being converted, ignoring\n`);
      continue;
    }
    const parents = splices.get(id)?.filter((parent) => !exists(parent)) ?? [];
    const unknown = parents.find((parent) => !graph.has(parent));
    if (unknown) throw new HgError("abort", `unknown splice map parent: ${unknown}`);
    graph.set(id, parents);
  }
}

const SORT_KEYS: Record<Exclude<SortMode, "branchsort">, (commit: Commit) => [number, number]> = {
  datesort: ({ date }) => [date.time, date.offset],
  sourcesort: ({ changeset }) => [0, changeset?.rev ?? 0],
  closesort: ({ extra, changeset }) => ["close" in extra ? 0 : 1, changeset?.rev ?? 0],
};

/** Gives the place of the next commit among those whose parents are done, which are in the order of becoming so. */
function chooser(
  graph: Graph,
  source: Source,
  mode: SortMode,
): (ready: readonly string[], last?: string) => number {
  if (mode === "branchsort") {
    return (ready, last) => {
      const child = ready.findLastIndex((id) => last !== undefined && graph.get(id)?.includes(last));
      return child < 0 ? ready.length - 1 : child;
    };
  }
  const keys = new Map([...graph.keys()].map((id) => [id, SORT_KEYS[mode](source.commit(id))]));
  const isBefore = (left: string, right: string) => {
    const [first = [0, 0], second = [0, 0]] = [keys.get(left), keys.get(right)];
    return (first[0] - second[0] || first[1] - second[1]) < 0;
  };
  return (ready) => ready.reduce((best, id, index) => (isBefore(id, ready[best]) ? index : best), 0);
}

/** Parents come before their children. Ties go by the order of the hashes, so that every run agrees. */
export function sortCommits(graph: Graph, source: Source, mode: SortMode): string[] {
  const ids = [...graph.keys()].sort();
  const children = new Map(ids.map((id): [string, string[]] => [id, []]));
  const awaited = new Map(
    ids.map((id) => [id, new Set(graph.get(id)?.filter((parent) => graph.has(parent)))]),
  );
  for (const [id, parents] of awaited) for (const parent of parents) children.get(parent)?.push(id);
  const ready = ids.filter((id) => awaited.get(id)?.size === 0);
  const choose = chooser(graph, source, mode);
  const sorted: string[] = [];
  while (ready.length > 0) {
    const [id] = ready.splice(choose(ready, sorted.at(-1)), 1);
    sorted.push(id);
    for (const child of children.get(id) ?? []) {
      awaited.get(child)?.delete(id);
      if (awaited.get(child)?.size === 0) ready.push(child);
    }
  }
  if (sorted.length < ids.length)
    throw new HgError("abort", "not all revisions were sorted", {
      hint: "the splice map makes a commit its own ancestor",
    });
  return sorted;
}
