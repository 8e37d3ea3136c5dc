import { atMostOneOf, type Changeset, HgError, type Repository } from "amalgam-hg";

/** Undefined stands for the working copy. */
export type Side = Changeset | undefined;

export interface Sides {
  /** The old side, and then the second parent if the new side is a merge. */
  readonly parents: readonly Side[];
  readonly child: Side;
}

export interface SideOptions {
  readonly rev: readonly string[];
  readonly from?: string;
  readonly to?: string;
  readonly change?: string;
}

function sidesFromRevsets(repo: Repository, revsets: readonly string[]): Sides {
  if (revsets.length > 1 && revsets.some((revset) => repo.revs(revset).length === 0)) {
    throw new HgError("input", "empty revision on one side of range");
  }
  const changesets = repo.revs(revsets);
  if (changesets.length === 0) throw new HgError("input", "empty revision range");
  const namesOneSide = changesets.length === 1 && revsets.length === 1 && !/:|\.\./.test(revsets[0]);
  return { parents: [changesets[0]], child: namesOneSide ? undefined : changesets.at(-1) };
}

export function sidesFor(repo: Repository, options: SideOptions): Sides {
  const { rev, from, to, change } = options;
  atMostOneOf(options, "rev", "change", "from");
  atMostOneOf(options, "rev", "change", "to");
  const side = (revset?: string) => (revset && revset !== "wdir()" ? repo.changeset(revset) : undefined);
  if (from || to) return { parents: [side(from)], child: side(to) };
  if (rev.length > 0) return sidesFromRevsets(repo, rev);
  const child = side(change);
  const { parent, secondParent } = repo.workingCopy;
  if (!child) return { parents: secondParent ? [parent, secondParent] : [parent], child };
  return { parents: child.parents.length > 0 ? child.parents : [repo.nullChangeset], child };
}
