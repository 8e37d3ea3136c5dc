// Obsolete changesets in the set are left behind where moving them would give one change two successors.
import { type Changeset, findChangesets, HgError, type Repository } from "amalgam-hg";
import type { RebaseState } from "./state.ts";

export interface ObsoleteSources {
  /** By number: the successor that the destination already has, or undefined if there is none anywhere. */
  readonly superseded: ReadonlyMap<number, Changeset | undefined>;
  /** Those whose successor is being rebased too. They stay, and so do their descendants. */
  readonly wouldDiverge: ReadonlySet<number>;
}

/** Every later version that is known here, oldest first. */
export function laterVersions(repo: Repository, changeset: Changeset): Changeset[] {
  const ids = new Set([changeset.id]);
  for (const id of ids) for (const successor of repo.obsolescence.successorsOf(id).flat()) ids.add(successor);
  return findChangesets(repo, [...ids].slice(1));
}

/** Sorts out the obsolete sources, and takes out of the state the descendants of those that must stay. */
export function setAsideObsolete(repo: Repository, state: RebaseState): ObsoleteSources {
  const superseded = new Map<number, Changeset | undefined>();
  const wouldDiverge = new Set<number>();
  const obsolete = [...state.moves.values()].filter((move) => move.source.obsolete);
  if (state.keep || obsolete.length === 0 || !repo.config.boolean("experimental", "rebaseskipobsolete")) {
    return { superseded, wouldDiverge };
  }

  const extinct = new Set(repo.query`extinct()`.map((changeset) => changeset.rev));
  const isExtinct = (changeset: Changeset) => changeset.hidden || extinct.has(changeset.rev);
  const diverging: string[] = [];
  for (const { source, destination } of obsolete) {
    const successors = laterVersions(repo, source);
    const inDestination = successors.find((successor) => successor.isAncestorOf(destination));
    if (successors.every(isExtinct)) superseded.set(source.rev, undefined);
    else if (inDestination) superseded.set(source.rev, inDestination);
    else if (isExtinct(source) || successors.some(({ rev }) => state.moves.has(rev)))
      wouldDiverge.add(source.rev);
    else diverging.push(source.shortId);
  }

  if (repo.obsolescence.allowsDivergence) return { superseded, wouldDiverge: new Set() };
  if (diverging.length > 0) {
    throw new HgError("state", `this rebase will cause divergences from: ${diverging.join(",")}`, {
      hint: "to force the rebase please set experimental.evolution.allowdivergence=True",
    });
  }
  const staying = obsolete.map((move) => move.source).filter(({ rev }) => wouldDiverge.has(rev));
  for (const { rev } of repo.query`descendants(${staying}) - ${staying}`) state.moves.delete(rev);
  return { superseded, wouldDiverge };
}
