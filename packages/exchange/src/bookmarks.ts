// How the bookmarks of two repositories relate, and what a pull does about it.
import { compareText, sortedText } from "@amalgam/base/bytes";
import { isNodeId, type NodeId, shortId } from "@amalgam/base/node-id";
import { type BookmarksMode, configuredPaths } from "@amalgam/config/paths";
import { localPath } from "@amalgam/config/url";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { isForwardMove } from "@amalgam/repo/names/bookmark-moves";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import type { RepositoryTransaction } from "@amalgam/repo/storage/transaction";
import type { Peer } from "./peer.ts";

export type BookmarkTargets = ReadonlyMap<string, NodeId>;

/** A bookmark at the source, seen from the destination. It is `changed` if either changeset is unknown here. */
export type BookmarkRelation = "added" | "deleted" | "advanced" | "behind" | "diverged" | "changed" | "same";

export interface BookmarkComparison {
  readonly name: string;
  readonly relation: BookmarkRelation;
  readonly source: NodeId | undefined;
  readonly destination: NodeId | undefined;
}

/** Leaves out whatever would damage the bookmarks file. */
export function validBookmarks(entries: Iterable<readonly [string, string | undefined]>): BookmarkTargets {
  const valid = new Map<string, NodeId>();
  for (const [name, id] of entries) if (id && isNodeId(id) && /^[^\0\r\n]+$/.test(name)) valid.set(name, id);
  return valid;
}

/** @param repo Where the ids of another kind of repository are looked up, to compare them with ours. */
export async function remoteBookmarks(peer: Peer, repo?: EvolvingHistory): Promise<BookmarkTargets> {
  const targets = validBookmarks(await peer.listKeys("bookmarks"));
  const { conversion } = peer;
  if (!conversion || !repo) return targets;
  return new Map([...targets].map(([name, id]) => [name, conversion.localId(repo, id)]));
}

function relate(repo: EvolvingHistory, source?: NodeId, destination?: NodeId): BookmarkRelation {
  if (source === undefined) return "deleted";
  if (destination === undefined) return "added";
  if (source === destination) return "same";
  if (!repo.has(source) || !repo.has(destination)) return "changed";
  if (repo.changeset(source).rev < repo.changeset(destination).rev) {
    return isForwardMove(repo, source, destination) ? "behind" : "diverged";
  }
  return isForwardMove(repo, destination, source) ? "advanced" : "diverged";
}

/** Sorted by name. */
export function compareBookmarks(
  repo: EvolvingHistory,
  sources: BookmarkTargets,
  destinations: BookmarkTargets,
): BookmarkComparison[] {
  return sortedText(new Set([...sources.keys(), ...destinations.keys()])).map((name) => {
    const [source, destination] = [sources.get(name), destinations.get(name)];
    return { name, source, destination, relation: relate(repo, source, destination) };
  });
}

/** The numbers of bookmarks that a pull and a push would concern. */
export async function countBookmarkDifferences(
  repo: NamedHistory,
  peer: Peer,
): Promise<{ incoming: number; outgoing: number }> {
  const comparisons = compareBookmarks(
    repo,
    await remoteBookmarks(peer, repo),
    new Map(repo.bookmarks.entries()),
  );
  const count = (wanted: BookmarkRelation) =>
    comparisons.filter(({ relation }) => relation === wanted).length;
  return { incoming: count("added"), outgoing: count("deleted") };
}

/** `name@path` after the entry of `[paths]` that the pull is from, or else `name@1`, `name@2` and so on. */
function divergentName(repo: NamedHistory, name: string, id: NodeId, url: string): string | undefined {
  const stem = name === "@" ? "" : name;
  for (const [alias, paths] of configuredPaths(repo)) {
    if (paths.some((path) => localPath(path.rawLocation) === localPath(url))) return `${stem}@${alias}`;
  }
  const numbered = Array.from({ length: 99 }, (_, index) => `${stem}@${index + 1}`);
  return numbered.find((candidate) => (repo.bookmarks.get(candidate) ?? id) === id);
}

export interface BookmarkPull {
  readonly url: string;
  /** The bookmarks that the user named, which the peer's replace whatever their relation. */
  readonly explicit: readonly string[];
  readonly mode?: BookmarksMode;
  readonly quiet?: boolean;
  transaction(): RepositoryTransaction;
}

interface Move {
  readonly name: string;
  readonly id: NodeId | undefined;
  readonly message: string;
  readonly isWarning?: boolean;
}

function mergingMove(
  repo: NamedHistory,
  { name, relation, source: id }: BookmarkComparison,
  pull: BookmarkPull,
): Move | undefined {
  const { ui } = repo;
  const shown = ui.encoding.toLocal(name);
  const isExplicit = pull.explicit.includes(name);
  if (id === undefined || relation === "same") return undefined;
  if (relation === "changed" || !repo.has(id)) {
    if (isExplicit) ui.warn(`remote bookmark ${shown} points to locally missing ${shortId(id)}\n`);
    return undefined;
  }
  if (relation === "added") return { name, id, message: `adding remote bookmark ${shown}` };
  if (relation === "advanced") return { name, id, message: `updating bookmark ${shown}` };
  if (isExplicit) return { name, id, message: `importing bookmark ${shown}` };
  if (relation !== "diverged") return undefined;
  const copy = divergentName(repo, name, id, pull.url);
  if (copy)
    return {
      name: copy,
      id,
      isWarning: true,
      message: `divergent bookmark ${shown} stored as ${ui.encoding.toLocal(copy)}`,
    };
  ui.warn(`warning: failed to assign numbered name to divergent bookmark ${shown}\n`);
  return undefined;
}

function mirroringMove(
  repo: EvolvingHistory,
  { name, relation, source: id }: BookmarkComparison,
): Move | undefined {
  if (relation === "same" || (id !== undefined && !repo.has(id, "all"))) return undefined;
  return { name, id, message: `mirroring bookmark ${name}` };
}

export function pullBookmarks(repo: NamedHistory, remote: BookmarkTargets, pull: BookmarkPull): void {
  if (pull.mode === "ignore") return;
  const { ui } = repo;
  const moves = compareBookmarks(repo, remote, new Map(repo.bookmarks.entries()))
    .flatMap(
      (comparison) => (pull.mode === "mirror" ? mirroringMove : mergingMove)(repo, comparison, pull) ?? [],
    )
    .sort((left, right) => compareText(left.name, right.name));
  if (moves.length === 0) return;
  const transaction = pull.transaction();
  const isQuiet = pull.quiet || pull.mode === "mirror" || repo.config.boolean("ui", "quietbookmarkmove");
  for (const { message, isWarning } of moves)
    ui[isQuiet ? "debug" : isWarning ? "warn" : "status"](`${message}\n`);
  repo.bookmarks.apply(
    transaction,
    moves.map(({ name, id }) => [name, id]),
  );
}
