// Checks a new rebase before anything is written.
import { type Changeset, HgError, type Invocation, isHgError, type Repository } from "amalgam-hg";
import { type ObsoleteSources, setAsideObsolete } from "./obsolete.ts";
import { inBatches } from "./order.ts";
import type { Move, RebaseState } from "./state.ts";

export interface RebasePlan {
  readonly state: RebaseState;
  readonly obsolete: ObsoleteSources;
}

type Mode = Pick<RebaseState, "collapse" | "keep" | "keepBranches" | "keepEmpty">;

function isAlreadyInPlace({ workingCopy }: Repository, { source, destination }: Move): boolean {
  if (!source.parents.some((parent) => parent.id === destination.id)) {
    if (source.parents.length > 0 || destination.rev >= 0) return false;
  }
  // Rebasing onto the checkout after `hg branch` is the way to move changesets to a new branch.
  const branch = destination.id === workingCopy.parent.id ? workingCopy.branch : destination.branch;
  return source.branch === branch;
}

/** Marks what need not move as done, and says whether anything is left. */
function settleInPlace(repo: Repository, moves: ReadonlyMap<number, Move>, collapse: boolean): boolean {
  const [firstBatch, ...laterBatches] = inBatches(moves.values());
  const batchRevs = new Set(firstBatch.map((move) => move.source.rev));
  const roots = firstBatch.filter(({ source }) => !source.parents.some(({ rev }) => batchRevs.has(rev)));
  for (const root of roots) {
    if (root.source.isAncestorOf(root.destination))
      throw new HgError("input", "source is ancestor of destination");
    if (!collapse && isAlreadyInPlace(repo, root)) root.result = root.source;
  }
  if (laterBatches.length === 0 && roots.every((root) => root.result)) return false;

  const stays = ({ rev }: Changeset) => moves.get(rev)?.result?.rev === rev;
  for (const move of moves.values()) {
    if (move.source.parents.length > 0 && move.source.parents.every(stays)) move.result = move.source;
  }
  return true;
}

function externalParentOf(moves: ReadonlyMap<number, Move>): Changeset | undefined {
  const [{ destination }, ...later] = moves.values();
  if (later.some((move) => move.destination.id !== destination.id)) {
    throw new HgError("input", "--collapse does not work with multiple destinations");
  }
  const outside = new Map<number, Changeset>();
  for (const parent of later.flatMap((move) => move.source.parents)) {
    if (!moves.has(parent.rev) && !parent.isAncestorOf(destination)) outside.set(parent.rev, parent);
  }
  if (outside.size <= 1) return [...outside.values()][0];
  const revs = [...outside.keys()].sort((left, right) => left - right).join(", ");
  throw new HgError(
    "state",
    `unable to collapse on top of ${destination.rev}, there is more than one external parent: ${revs}`,
  );
}

function requireRewritable(repo: Repository, { state, obsolete }: RebasePlan): void {
  const sources = [...state.moves.values()]
    .map((move) => move.source)
    .filter(({ rev }) => !obsolete.superseded.has(rev) && !obsolete.wouldDiverge.has(rev));
  // Divergence has been judged already, with knowledge of the destination.
  const overrides: Record<string, string> = {};
  if (repo.obsolescence.createsMarkers) overrides["experimental.evolution.allowdivergence"] = "true";
  try {
    repo.config.withOverrides(overrides, () => repo.requireRewritable(sources, "rebase"));
  } catch (error) {
    if (!isHgError(error) || error.hint) throw error;
    throw new HgError(error.kind, error.message, { hint: "use --keep to keep original changesets" });
  }
}

/** The replaced changeset counts as done. Its result being the destination, an abort leaves that alone. */
function withReplaced(moves: ReadonlyMap<number, Move>, source: Changeset): Map<number, Move> {
  const [{ destination }] = moves.values();
  if (moves.has(source.rev) || source.isAncestorOf(destination)) {
    throw new HgError(
      "input",
      "--replaces must name a changeset that neither moves nor leads to the destination",
    );
  }
  const all = new Map(moves).set(source.rev, { source, destination, result: destination });
  return new Map([...all].sort(([left], [right]) => left - right));
}

/** Undefined if everything is where it should be. */
export function prepareRebase(
  { repo, ui }: Invocation,
  selected: Move[],
  mode: Mode,
  replaced?: Changeset,
): RebasePlan | undefined {
  const sorted = selected.toSorted((left, right) => left.source.rev - right.source.rev);
  const moves = new Map(sorted.map((move) => [move.source.rev, move]));
  if (!settleInPlace(repo, moves, mode.collapse)) {
    ui.status("nothing to rebase\n");
    return undefined;
  }
  const state: RebaseState = {
    ...mode,
    moves: replaced ? withReplaced(moves, replaced) : moves,
    originalParent: repo.workingCopy.parent,
    externalParent: mode.collapse ? externalParentOf(moves) : undefined,
    activeBookmark: repo.bookmarks.active,
  };

  const destinations = new Map(sorted.map(({ destination }) => [destination.rev, destination]));
  for (const [, destination] of [...destinations].sort(([left], [right]) => left - right)) {
    if ("close" in destination.extra && !mode.keepBranches) {
      ui.status(`reopening closed branch head ${destination.shortId}\n`);
    }
  }

  const plan = { state, obsolete: setAsideObsolete(repo, state) };
  if (!mode.keep) requireRewritable(repo, plan);
  if (mode.collapse && mode.keepBranches && new Set(sorted.map((move) => move.source.branch)).size > 1) {
    throw new HgError("input", "cannot collapse multiple named branches");
  }
  return plan;
}
