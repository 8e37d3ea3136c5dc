// How the folders inside a package may import each other: see docs/architecture.md.
import { posix } from "node:path";

/** One file's import of another in its package, both by their paths from the project's root. */
export interface Import {
  readonly from: string;
  readonly to: string;
}

/** For each folder, the folders that it imports, with the imports that make it so. */
type FolderGraph = Map<string, Map<string, Import[]>>;

const IMPORTS_SHOWN = 3;

/**
 * An import is judged in the innermost folder that holds both files. There, a subfolder stands for everything under
 * it, and the folder itself for the files directly in it. A cycle between any directories shows in one of these graphs.
 */
function folderGraphs(imports: readonly Import[]): FolderGraph[] {
  const graphs = new Map<string, FolderGraph>();
  for (const each of imports) {
    const [from, to] = [each.from, each.to].map((file) => posix.dirname(file).split("/"));
    let shared = 0;
    while (shared < from.length && from[shared] === to[shared]) shared++;
    const [source, target] = [from, to].map((names) => names.slice(0, shared + 1).join("/"));
    if (source === target) continue;
    const graph = entry(graphs, from.slice(0, shared).join("/"), new Map());
    entry(entry(graph, source, new Map()), target, []).push(each);
  }
  return [...graphs.values()];
}

function entry<Value>(map: Map<string, Value>, key: string, initial: NoInfer<Value>): Value {
  const value = map.get(key) ?? initial;
  map.set(key, value);
  return value;
}

/** The folders on a shortest way from `start` to `end`, both included. */
function shortestWay(graph: FolderGraph, start: string, end: string): string[] | undefined {
  const ways = new Map([[start, [start]]]);
  for (const [folder, way] of ways)
    for (const next of graph.get(folder)?.keys() ?? []) if (!ways.has(next)) ways.set(next, [...way, next]);
  return ways.get(end);
}

function describeCycle(graph: FolderGraph, folders: readonly string[]): string {
  const lines = folders.slice(1).flatMap((target, at) => {
    const imports = graph.get(folders[at])?.get(target) ?? [];
    const shown = imports.slice(0, IMPORTS_SHOWN).map(({ from, to }) => `  ${from} imports ${to}`);
    return imports.length > shown.length
      ? [...shown, `    and ${imports.length - shown.length} more`]
      : shown;
  });
  return [`folders import each other: ${folders.join(" -> ")}`, ...lines].join("\n");
}

/** Each cycle, beginning with the step that the fewest imports make, since that is the likeliest mistake. */
export function folderCycles(imports: readonly Import[]): string[] {
  return folderGraphs(imports).flatMap((graph) => {
    const steps = [...graph]
      .flatMap(([source, targets]) =>
        [...targets].map(([target, { length }]) => ({ source, target, length })),
      )
      .sort((left, right) => left.length - right.length);
    return steps.flatMap(({ source, target }) => {
      const wayBack = shortestWay(graph, target, source);
      if (!wayBack) return [];
      const description = describeCycle(graph, [source, ...wayBack]);
      graph.get(source)?.delete(target);
      return [description];
    });
  });
}

/** What breaks the rule that every file under `root` is in one of `order`, and imports only from the folders before. */
export function orderProblems(
  root: string,
  order: readonly string[],
  files: readonly string[],
  imports: readonly Import[],
): string[] {
  const folderOf = (file: string) => posix.relative(root, file).split("/")[0];
  const rank = (file: string) => order.indexOf(folderOf(file));
  const inside = files.filter((file) => file.startsWith(`${root}/`));
  const unplaced = inside
    .filter((file) => rank(file) < 0)
    .map((file) =>
      posix.dirname(file) === root
        ? `${file}: is loose, and belongs in a folder`
        : `${file}: ${folderOf(file)} has no place in the order of folders`,
    );
  const backwards = imports
    .filter(({ from, to }) => rank(from) >= 0 && rank(to) > rank(from))
    .map(({ from, to }) => `${from}: imports ${to}, but ${folderOf(to)} is not below ${folderOf(from)}`);
  const empty = order
    .filter((folder) => !inside.some((file) => folderOf(file) === folder))
    .map((folder) => `${root}/${folder}: is in the order of folders, but has no file`);
  return [...unplaced, ...backwards, ...empty];
}
