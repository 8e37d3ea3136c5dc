// Where one changeset goes, given where the ones before it went.
import { type Changeset, HgError, type Repository } from "amalgam-hg";
import { laterVersions } from "./obsolete.ts";
import type { RebasePlan } from "./prepare.ts";
import type { Move, RebaseState } from "./state.ts";

export interface Placement {
  readonly parent: Changeset;
  readonly secondParent?: Changeset;
  /** The old parent that the changeset's changes are measured from. */
  readonly base: Changeset;
}

/** One parent of a merge, before and after. A parent that has become redundant has no `next`. */
interface Side {
  readonly old: Changeset;
  next?: Changeset;
}

const label = (changeset: Changeset) => `${changeset.rev}:${changeset.shortId}`;

/** The destination as seen through one old parent: the new version of its nearest rebased ancestor. */
export function destinationThrough(state: RebaseState, { destination }: Move, parent?: Changeset): Changeset {
  const counts = (move: Move | undefined) =>
    move?.result !== undefined &&
    move.result.rev > 0 &&
    !move.skipped &&
    move.destination.id === destination.id;
  let nearest = parent && state.moves.get(parent.rev);
  if (parent && !counts(nearest)) {
    nearest = [...state.moves.values()].findLast((move) => counts(move) && move.source.isAncestorOf(parent));
  }
  const found = nearest?.result ?? destination;
  return found.id === destination.id ? (state.moves.get(destination.rev)?.result ?? destination) : found;
}

function sideOf(repo: Repository, state: RebaseState, move: Move, old: Changeset): Required<Side> {
  const destination = destinationThrough(state, move, old);
  if ([old, ...laterVersions(repo, old)].some((version) => version.isAncestorOf(destination))) {
    return { old, next: destination };
  }
  const rebased = state.moves.get(old.rev)?.result;
  return { old, next: rebased && rebased.rev > 0 ? rebased : old };
}

/** The sides of a merge, with one that moves first. A parent that the other now contains is dropped. */
function mergeSides(repo: Repository, state: RebaseState, move: Move): [Required<Side>, Side] {
  const [first, second] = move.source.parents.map((old) => sideOf(repo, state, move, old));
  if (second.next.isAncestorOf(first.next)) return [first, { old: second.old }];
  if (first.next.isAncestorOf(second.next)) return [second, { old: first.old }];
  return first.next.id === first.old.id ? [second, first] : [first, second];
}

/** What would come along from the other parent's line, without being rebased, if `side` were the base. */
function strayChanges(repo: Repository, plan: RebasePlan, move: Move, side: Side, other: Side) {
  const otherLine = repo.query`${other.old} % (${side.old} + ${move.destination})`;
  if (otherLine.length === 0) return undefined;
  const rebased = [...plan.state.moves.values()]
    .filter(({ source, result }) => result && result.rev > 0 && !plan.obsolete.superseded.has(source.rev))
    .map(({ source }) => source);
  const merges = rebased.filter((changeset) => changeset.parents.length > 1);
  return repo.query`${otherLine} - (::${merges}) - ${rebased}`;
}

function placeMerge(repo: Repository, plan: RebasePlan, move: Move): Placement {
  const sides = mergeSides(repo, plan.state, move);
  const [first, second] = sides;
  const isNewParent = ({ id }: Changeset) => sides.some((side) => side.next?.id === id);
  if (sides.every((side) => isNewParent(side.old)) && !isNewParent(move.destination)) {
    throw new HgError(
      "input",
      `cannot rebase ${label(move.source)} without moving at least one of its parents`,
    );
  }
  const usual = { parent: first.next, secondParent: second.next, base: first.old };
  if (sides.some((side) => isNewParent(side.old))) return usual;

  // Both parents moved, and a merge has one base: take the one that drags in nothing foreign.
  const strays = [
    strayChanges(repo, plan, move, first, second),
    strayChanges(repo, plan, move, second, first),
  ];
  if (strays[0]?.length === 0 || strays.every((list) => !list)) return usual;
  if (strays[1]?.length === 0) {
    if (!second.next) return { parent: first.next, base: second.old };
    return { parent: second.next, secondParent: first.next, base: second.old };
  }
  const choices = strays.flatMap((list) => (list ? [list.map(label).join(", ")] : []));
  throw new HgError(
    "input",
    `rebasing ${label(move.source)} will include unwanted changes from ${choices.join(" or ")}`,
  );
}

export function place(repo: Repository, plan: RebasePlan, move: Move): Placement {
  const [oldParent, oldSecondParent] = move.source.parents;
  const placement = oldSecondParent
    ? placeMerge(repo, plan, move)
    : { parent: destinationThrough(plan.state, move, oldParent), base: oldParent ?? repo.nullChangeset };
  if (move.source.isAncestorOf(placement.parent))
    throw new HgError("input", "source is ancestor of destination");
  return placement;
}
