// The copies and renames that matter to a merge.
import { sortedText } from "@amalgam/base/bytes";
import { parentOf } from "@amalgam/match/paths";
import type { Changeset } from "../history/changeset.ts";
import type { Tree } from "../history/tree.ts";
import { guessCopies } from "./heuristics.ts";
import { areRelated } from "./lineage.ts";
import { type Copies, type CopyTracer, tracesCopies } from "./path-copies.ts";

class SideCopies {
  /** This side's copies that have to take in the other side's changes. */
  readonly copies: Copies = new Map();
  /** Where this side renamed files that the other side deleted. */
  readonly renamedAndDeleted = new Map<string, string[]>();
  /** The directories that this side renamed. Both names end in a slash, unless the new one is the root. */
  readonly directoryMoves = new Map<string, string>();
  /** Where the files go that this side added to directories that the other side renamed. */
  readonly movedWithDirectory = new Map<string, string>();
}

export class MergeCopies {
  /** What the user is to hear of the search. */
  readonly notices: string[] = [];
  readonly local = new SideCopies();
  readonly other = new SideCopies();
  /** The names of files that the two sides renamed differently. */
  readonly divergent = new Map<string, string[]>();
}

interface Side {
  readonly tree: Tree;
  /** Every copy since the ancestor. */
  readonly traced: Copies;
  readonly found: SideCopies;
}

function bySource(copies: Copies): Map<string, string[]> {
  const destinations = new Map<string, string[]>();
  for (const [path, source] of copies) destinations.set(source, [...(destinations.get(source) ?? []), path]);
  return destinations;
}

/** Whether `tree` changed the ancestor's file, as opposed to leaving it alone or putting another in its place. */
function continuesFile(tree: Tree, ancestor: Changeset, path: string): boolean {
  const before = ancestor.manifest.find(path);
  const after = tree.manifest.find(path);
  if (!before || !after) return false;
  if (before.id === after.id) return before.flag !== after.flag;
  const isRelated = (file: string, id: string | undefined) =>
    id !== undefined && areRelated(tree.repo, { path: file, id }, { path, id: before.id });
  if (tree.repo.store.filelog(path).hasId(after.id)) return isRelated(path, after.id);
  const origin = tree.copySource(path) ?? path;
  return isRelated(origin, tree.parents[0].fileId(origin));
}

function noteOneSided(
  side: Side,
  opposite: Side,
  ancestor: Changeset,
  source: string,
  paths: string[],
): void {
  if (!opposite.tree.has(source)) {
    if (!side.tree.has(source)) side.found.renamedAndDeleted.set(source, paths);
  } else if (continuesFile(opposite.tree, ancestor, source)) {
    for (const path of paths) side.found.copies.set(path, source);
  }
}

/** A directory was renamed if it is gone, and the files that were copied from it all went to one place. */
function findDirectoryMoves({ tree, traced, found }: Side): void {
  const targets = new Map<string, string | undefined>();
  for (const [path, source] of traced) {
    const [from, to] = [parentOf(source), parentOf(path)];
    const isConsistent = targets.has(from)
      ? targets.get(from) === to
      : from && !tree.manifest.hasDirectory(from);
    targets.set(from, isConsistent ? to : undefined);
  }
  for (const [from, to] of targets)
    if (to !== undefined) found.directoryMoves.set(`${from}/`, to && `${to}/`);
}

function followDirectoryMoves(side: Side, mover: Side, ancestor: Changeset): void {
  const moves = mover.found.directoryMoves;
  if (moves.size === 0) return;
  const deepestFirst = sortedText(moves.keys()).reverse();
  for (const [path, { before }] of ancestor.manifest.diff(side.tree.manifest)) {
    const directory = before ? undefined : deepestFirst.find((prefix) => path.startsWith(prefix));
    if (directory === undefined || mover.tree.has(path)) continue;
    const moved = moves.get(directory) + path.slice(directory.length);
    // Moving it would overwrite another file that the same side has added.
    if (side.tree.has(moved) && !mover.tree.has(moved) && !ancestor.has(moved)) continue;
    if (!mover.found.copies.has(moved)) side.found.movedWithDirectory.set(path, moved);
  }
}

export function mergeCopies(
  tracer: CopyTracer,
  localTree: Tree,
  otherTree: Changeset,
  ancestor: Changeset,
): MergeCopies {
  const result = new MergeCopies();
  if (otherTree.isNull || !tracesCopies(ancestor.repo)) return result;
  if (guessCopies(tracer, localTree, otherTree, ancestor, result)) return result;
  const local: Side = { tree: localTree, traced: tracer.between(ancestor, localTree), found: result.local };
  const other: Side = { tree: otherTree, traced: tracer.between(ancestor, otherTree), found: result.other };
  const [localCopies, otherCopies] = [bySource(local.traced), bySource(other.traced)];
  for (const [source, paths] of otherCopies) {
    if (!localCopies.has(source)) noteOneSided(other, local, ancestor, source, paths);
  }
  for (const [source, paths] of localCopies) {
    const otherPaths = otherCopies.get(source);
    if (!otherPaths) noteOneSided(local, other, ancestor, source, paths);
    else if (localTree.has(source) === otherTree.has(source)) {
      const shared = paths.filter((path) => otherPaths.includes(path));
      for (const path of shared) for (const side of [local, other]) side.found.copies.set(path, source);
      if (shared.length === 0 && !localTree.has(source))
        result.divergent.set(source, [...paths, ...otherPaths]);
    }
  }
  findDirectoryMoves(local);
  findDirectoryMoves(other);
  followDirectoryMoves(local, other, ancestor);
  followDirectoryMoves(other, local, ancestor);
  return result;
}
