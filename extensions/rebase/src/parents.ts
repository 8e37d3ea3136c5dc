// Where one changeset goes, given where the ones before it went.
//
// A rebase copies the difference between a changeset and one of its parents, the base, onto new parents.
//
// - Every old parent has a landing place: the copy of the nearest changeset at or below it that went to the same
//   destination, or else the destination. A changeset with one parent goes there.
// - A merge keeps both of its lines. A parent gives way to its landing place if that contains it in any version, and
//   else to its own copy. With neither, it stays. Of the two results, one that the other contains is left out.
// - Either old parent can be the base, and what replaces it becomes the first parent. If neither stays, the
//   difference also holds the other's line, so the base must be one for which all of that line is wanted.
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

const label = ({ rev, shortId }: Changeset) => `${rev}:${shortId}`;

/** Mercurial takes a result of revision 0 for none at all, and that shows in the hashes. */
function copyOf(move: Move | undefined): Changeset | undefined {
  return move?.result && move.result.rev > 0 ? move.result : undefined;
}

export function landingPlace(
  { moves }: RebaseState,
  { destination }: Move,
  oldParent?: Changeset,
): Changeset {
  const wentAhead = (move: Move | undefined): move is Move =>
    copyOf(move) !== undefined && !move?.skipped && move?.destination.id === destination.id;
  const own = oldParent && moves.get(oldParent.rev);
  const nearest = wentAhead(own)
    ? own
    : oldParent &&
      [...moves.values()].findLast((move) => wentAhead(move) && move.source.isAncestorOf(oldParent));
  const copy = copyOf(nearest);
  if (copy && copy.id !== destination.id) return copy;
  // With several destinations, one of them may itself have been moved.
  return moves.get(destination.rev)?.result ?? destination;
}

/** The two ways to copy one merge, one for each base. */
class MergeChoice {
  /** The better one first. */
  private readonly ways: readonly Placement[];

  constructor(
    private readonly repo: Repository,
    private readonly plan: RebasePlan,
    private readonly move: Move,
  ) {
    const bases = move.source.parents;
    const replacements = bases.map((base) => this.replacementFor(base));
    const leader = [0, 1].find((side) => replacements[1 - side].isAncestorOf(replacements[side]));
    const preferred = leader ?? (replacements[0].id === bases[0].id ? 1 : 0);
    this.ways = [preferred, 1 - preferred].map((side) => ({
      base: bases[side],
      parent: replacements[leader ?? side],
      secondParent: leader === undefined ? replacements[1 - side] : undefined,
    }));
  }

  best(): Placement {
    const { source, destination } = this.move;
    const [preferred] = this.ways;
    const isParentAfterwards = ({ id }: Changeset) =>
      id === preferred.parent.id || id === preferred.secondParent?.id;
    const staying = source.parents.filter(isParentAfterwards).length;
    if (staying === 0) return this.withNothingUnwanted() ?? preferred;
    if (staying === 1 || isParentAfterwards(destination)) return preferred;
    throw new HgError("input", `cannot rebase ${label(source)} without moving at least one of its parents`);
  }

  private replacementFor(oldParent: Changeset): Changeset {
    const { state } = this.plan;
    const landing = landingPlace(state, this.move, oldParent);
    const versions = [oldParent, ...laterVersions(this.repo, oldParent)];
    if (versions.some((version) => version.isAncestorOf(landing))) return landing;
    return copyOf(state.moves.get(oldParent.rev)) ?? oldParent;
  }

  /** Undefined if neither line adds anything to the destination, so that there is nothing to choose by. */
  private withNothingUnwanted(): Placement | undefined {
    const { source, destination } = this.move;
    const objections: string[] = [];
    for (const way of this.ways) {
      const otherLine = this.repo.query`${source.parents} % (${way.base} + ${destination})`;
      if (otherLine.length === 0) continue;
      const unwanted = this.notCopied(otherLine);
      if (unwanted.length === 0) return way;
      objections.push(unwanted.map(label).join(", "));
    }
    if (objections.length === 0) return undefined;
    throw new HgError(
      "input",
      `rebasing ${label(source)} will include unwanted changes from ${objections.join(" or ")}`,
    );
  }

  /** A merge that has been copied has brought all of its ancestors along. */
  private notCopied(changesets: readonly Changeset[]): readonly Changeset[] {
    const { state, obsolete } = this.plan;
    const copied = [...state.moves.values()]
      .filter((move) => copyOf(move) && !obsolete.superseded.has(move.source.rev))
      .map((move) => move.source);
    const merges = copied.filter(({ parents }) => parents.length > 1);
    return this.repo.query`${changesets} - ${copied} - ancestors(${merges})`;
  }
}

export function place(repo: Repository, plan: RebasePlan, move: Move): Placement {
  const { source } = move;
  const placement =
    source.parents.length > 1
      ? new MergeChoice(repo, plan, move).best()
      : {
          parent: landingPlace(plan.state, move, source.parents[0]),
          base: source.parents[0] ?? repo.nullChangeset,
        };
  // What follows its parent's copy cannot be an ancestor of that, and finding out would cost by the length of the plan.
  const above = source.parents.length === 1 ? plan.state.moves.get(source.parents[0].rev) : undefined;
  const followsCopy =
    above?.result?.id === placement.parent.id &&
    above.destination.id === move.destination.id &&
    !above.skipped;
  if (!followsCopy && source.isAncestorOf(placement.parent))
    throw new HgError("input", "source is ancestor of destination");
  return placement;
}
