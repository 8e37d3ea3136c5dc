// The rules by which bookmarks follow commits and updates.
import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import { splitOnce } from "@amalgam/base/strings";
import { isAncestor } from "@amalgam/store/revlog/graph";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { isInForeground } from "../evolution/relations.ts";
import type { BookmarkChange } from "./bookmarks.ts";
import type { NamedHistory } from "./named-history.ts";

/** The name without the `@SOURCE` that marks a divergent bookmark. */
export function baseName(name: string): string {
  return splitOnce(name, "@")[0];
}

export function isDivergentName(name: string): boolean {
  return name.includes("@") && !name.endsWith("@");
}

/** The bookmarks that differ from this one at most by their `@SOURCE`, itself included. */
export function relatedBookmarks(repo: NamedHistory, name: string): [name: string, id: NodeId][] {
  return repo.bookmarks.entries().filter(([other]) => baseName(other) === baseName(name));
}

/** The deletion of the divergent versions of a bookmark that sit on any of the changesets. */
export function dropDivergent(repo: NamedHistory, name: string, ids: readonly NodeId[]): BookmarkChange[] {
  return relatedBookmarks(repo, name)
    .filter(([other, id]) => other !== name && isDivergentName(other) && ids.includes(id))
    .map(([other]) => [other, undefined]);
}

/** Whether moving a bookmark goes forward: to a descendant, or to a successor or its descendant. */
export function isForwardMove(repo: EvolvingHistory, from: NodeId, to: NodeId): boolean {
  if (from === to) return false;
  const [fromRev, toRev] = [repo.changeset(from).rev, repo.changeset(to).rev];
  if (fromRev === NULL_REV || isAncestor(repo.changelog, fromRev, toRev)) return true;
  return repo.obsolescence.hasMarkers && isInForeground(repo, from, to);
}

/** The divergent versions of a bookmark that reaching a changeset settles. */
export function settledDivergent(repo: NamedHistory, name: string, target: NodeId): BookmarkChange[] {
  const { rev } = repo.changeset(target);
  const reached = relatedBookmarks(repo, name)
    .map(([, id]) => id)
    .filter((id) => isAncestor(repo.changelog, repo.changeset(id).rev, rev));
  return dropDivergent(repo, name, reached);
}

/**
 * After a commit or an update from `parents` to `target`: brings the active bookmark along if it was on one
 * of them, and drops its settled divergent versions. Tells whether anything changed.
 */
export function advanceActiveBookmark(
  repo: NamedHistory,
  parents: readonly NodeId[],
  target: NodeId,
): boolean {
  const { active } = repo.bookmarks;
  const current = active === undefined ? undefined : repo.bookmarks.get(active);
  if (active === undefined || current === undefined) return false;
  const follows = parents.includes(current);
  const changes = follows ? settledDivergent(repo, active, target) : dropDivergent(repo, active, parents);
  if (follows && isForwardMove(repo, current, target)) changes.push([active, target]);
  if (changes.length === 0) return false;
  repo.transaction("bookmark", (transaction) => repo.bookmarks.apply(transaction, changes));
  return true;
}

/** Whether there is an active bookmark and it is on one of the working copy's parents. */
export function isActiveOnParent(repo: NamedHistory): boolean {
  const { active } = repo.bookmarks;
  if (active === undefined) return false;
  return repo.workingCopy.parents.some((parent) => parent.id === repo.bookmarks.get(active));
}
