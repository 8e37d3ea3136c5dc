// Walks from a changeset to its other versions.
import { type Changeset, type Repository, type Rewrite, withUpdatedHashes } from "amalgam-hg";

export function oldestFirst(changesets: Iterable<Changeset>): Changeset[] {
  const byId = new Map(Array.from(changesets, (each) => [each.id, each]));
  return [...byId.values()].sort((left, right) => left.rev - right.rev);
}

export function parentOf(repo: Repository, changeset: Changeset): Changeset {
  return changeset.parents[0] ?? repo.nullChangeset;
}

/** Even a hidden one. Throws if it is gone. */
export function changesetOf(repo: Repository, id: string): Changeset {
  return repo.find(id) ?? repo.lookup(id);
}

/** The hashes that one step along the markers leads to. */
export type Way = (id: string) => readonly string[];

export function backwards({ obsolescence }: Repository): Way {
  return (id) => obsolescence.predecessorsOf(id);
}

/** The flag of a marker whose successor is a plain copy. */
export const IDENTICAL = 4;

/** Leaves out a version that was only copied from, which is no step back. */
export function backwardsToChange({ obsolescence }: Repository): Way {
  return (id) =>
    obsolescence.markersTo(id).flatMap(({ flags, predecessor }) => (flags & IDENTICAL ? [] : predecessor));
}

export function forwards({ obsolescence }: Repository): Way {
  return (id) => obsolescence.successorsOf(id).flat();
}

/** All that a way leads to, known here or not. A start is among them only if something leads to it. */
export function reachedBy(
  way: Way,
  starts: readonly string[],
  stopsAt?: (id: string) => boolean,
): Set<string> {
  const reached = new Set(starts.flatMap(way));
  for (const id of reached) if (!stopsAt?.(id)) for (const next of way(id)) reached.add(next);
  return reached;
}

/** What stands for a changeset now. For one that was pruned, that is what stands for its parent. */
export function standIns(
  repo: Repository,
  changeset: Changeset,
): { from: Changeset; versions: Changeset[][] } {
  for (let from = changeset; ; from = parentOf(repo, from)) {
    const versions = from.obsolete ? repo.obsolescence.latestVersionsOf(from) : [[from]];
    if (versions.length > 0) return { from, versions };
  }
}

/** The last piece of what stands for a changeset. Undefined if it has diverged. */
export function standIn(repo: Repository, changeset: Changeset): Changeset | undefined {
  const [only, rival] = standIns(repo, changeset).versions;
  return rival ? undefined : oldestFirst(only).at(-1);
}

/** A result that has the hash of an obsolete changeset would be hidden at once, so it gets a hash of its own. */
export function distinct(rewrite: Rewrite, result: Changeset, old: Changeset, operation: string): Changeset {
  if (!result.obsolete || result.id === old.id) return result;
  const { message, user, date } = result;
  const extra = { ...result.extra, [`${operation}_source`]: old.id };
  return rewrite.combine(result, result, { message, user, date, extra, phase: old.phase });
}

/** Points hashes in a message at the present versions of the changesets that they name. */
export function withCurrentHashes(repo: Repository, message: string): string {
  return withUpdatedHashes(repo, message, (named) => {
    const current = named.obsolete ? repo.obsolescence.latestVersionsOf(named).flat() : [];
    return current.length === 1 ? current[0] : undefined;
  });
}
