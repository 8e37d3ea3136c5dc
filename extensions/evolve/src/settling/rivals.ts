// Finds what a content-divergent changeset competes with, and where the two are to be joined.
import type { Changeset, Repository } from "amalgam-hg";
import { refusal } from "../shared/options.ts";
import { backwards, oldestFirst, parentOf, reachedBy, standIns } from "../shared/versions.ts";
import type { Rivalry } from "./state.ts";

export interface Rivals {
  /** The hash of the common predecessor, which need not be in the repository. */
  readonly base: string;
  /** Several after a split. */
  readonly rivals: readonly Changeset[];
}

/** Each competing outcome, with the nearest predecessor that leads to it. */
export function rivalsOf(repo: Repository, { id }: Changeset): Rivals[] {
  const found = new Map<string, Rivals>();
  for (const base of reachedBy(backwards(repo), [id])) {
    for (const ids of repo.obsolescence.latestIdsOf(base)) {
      if (ids.includes(id) || found.has(`${ids}`)) continue;
      found.set(`${ids}`, { base, rivals: oldestFirst(ids.flatMap((each) => repo.find(each) ?? [])) });
    }
  }
  return [...found.values()].sort((left, right) => left.rivals[0].rev - right.rivals[0].rev);
}

/** The newest common predecessor that the repository has. */
function knownBase(repo: Repository, changeset: Changeset, rival: Changeset): Changeset | undefined {
  const ofRival = reachedBy(backwards(repo), [rival.id]);
  const common = [...reachedBy(backwards(repo), [changeset.id])].filter((id) => ofRival.has(id));
  return oldestFirst(common.flatMap((id) => repo.find(id) ?? [])).at(-1);
}

/** The side that has moved away from the base's place decides. If both have, the one that has gone further does. */
function commonParent(repo: Repository, base: Changeset, sides: readonly Changeset[]): Changeset | undefined {
  const placeOf = (changeset: Changeset): Changeset => {
    const parent = parentOf(repo, changeset);
    // One side may have been moved onto the other, which is about to go.
    if (sides.some(({ id }) => id === parent.id)) return placeOf(parent);
    const [only, rival] = standIns(repo, parent).versions;
    return rival ? parent : (oldestFirst(only).at(-1) ?? parent);
  };
  const [first, second] = sides.map(placeOf);
  const start = placeOf(base).id;
  if (first.id === second.id || second.id === start) return first;
  if (first.id === start || first.isAncestorOf(second)) return second;
  return second.isAncestorOf(first) ? first : undefined;
}

/** Undefined, after a warning, if the two cannot be joined. A public side is always the `divergent` one. */
export function rivalryOf(repo: Repository, changeset: Changeset): Rivalry | undefined {
  const skip = (reason: string, advice: string) =>
    void repo.ui.warn(`skipping ${changeset.shortId}: ${reason}\n(${advice})\n`);
  const [first] = rivalsOf(repo, changeset);
  if (!first) return undefined;
  const [rival] = first.rivals;
  const isPiece = rivalsOf(repo, rival).some(
    ({ rivals }) => rivals.length > 1 && rivals.some(({ id }) => id === changeset.id),
  );
  if (first.rivals.length > 1 || isPiece)
    return skip("content-divergence with a changeset that was split", "fold the pieces, or prune one side");
  const base = knownBase(repo, changeset, rival);
  if (!base)
    throw refusal(
      `base of divergent changeset ${changeset.shortId} not found`,
      "this case is not yet handled",
    );
  if (changeset.parents.length > 1 || rival.parents.length > 1)
    return skip(
      "a content-divergent merge cannot be joined",
      "amend one side with the other's changes, and prune the other",
    );
  const [divergent, other] = rival.phase === "public" ? [rival, changeset] : [changeset, rival];
  const parent =
    rival.phase === "public" ? parentOf(repo, rival) : commonParent(repo, base, [changeset, rival]);
  if (parent) return { divergent: divergent.id, other: other.id, base: base.id, parent: parent.id };
  return skip(
    `have a different parent than ${rival.shortId} (not handled yet)`,
    `move one beside the other first, as with "hg rebase -r ${rival.shortId} -d 'p1(${changeset.shortId})'"`,
  );
}
