// What a pull does to bookmarks.
import type { Changeset, ForeignPull, Repository } from "amalgam-hg";
import type { Mirror } from "../mirror/mirror.ts";
import { bookmarkNaming, setBookmark } from "../mirror/names.ts";

export interface BookmarkMove {
  readonly name: string;
  /** Undefined deletes it. */
  readonly to: Changeset | undefined;
  /** Where it was, if its branch has been rewritten. */
  readonly leaves?: Changeset;
}

export interface Branches {
  /** By ref, where those that the repository can follow are now. */
  readonly present: ReadonlyMap<string, Changeset>;
  readonly deleted: readonly string[];
  /** Every ref that the remote has. */
  readonly all: readonly string[];
  /** The commit at which a branch was before this pull. */
  lastSeen(ref: string): string | undefined;
}

type Choices = Pick<ForeignPull, "bookmarks" | "bookmarksMode">;

function isForward({ obsolescence }: Repository, from: Changeset, to: Changeset): boolean {
  const versions = from.obsolete ? obsolescence.latestVersionsOf(from).flat() : [];
  return [from, ...versions].some((version) => version.isAncestorOf(to));
}

export function bookmarkMoves(
  { repo, map }: Mirror,
  { present, deleted, all, lastSeen }: Branches,
  choices: Choices,
): BookmarkMove[] {
  if (choices.bookmarksMode === "ignore") return [];
  const mirrors = choices.bookmarksMode === "mirror";
  const nameOf = bookmarkNaming(repo);
  // Such a bookmark goes wherever its branch does. Left behind, it would take the branch back with the next push.
  const isUnmoved = (ref: string) => {
    const [ours, commit] = [repo.bookmarks.get(nameOf(ref)), lastSeen(ref)];
    return ours !== undefined && commit !== undefined && map.changesetsOf(commit).includes(ours.id);
  };
  const moves: BookmarkMove[] = [];
  for (const [ref, to] of present) {
    const name = nameOf(ref);
    const from = repo.bookmarks.get(name);
    if (from?.id === to.id) continue;
    if (!from || mirrors || choices.bookmarks.includes(name) || isForward(repo, from, to))
      moves.push({ name, to });
    else if (isUnmoved(ref)) moves.push({ name, to, leaves: from });
    else if (!isForward(repo, to, from))
      repo.ui.status(`not updating diverged bookmark ${repo.ui.toLocal(name)}\n`);
  }
  const theirs = new Set(mirrors ? all.map(nameOf) : []);
  const gone = mirrors ? repo.bookmarks.names().filter((name) => !theirs.has(name)) : [];
  if (!mirrors && repo.config.boolean("git", "pull-prune-bookmarks"))
    gone.push(...deleted.filter(isUnmoved).map(nameOf));
  return [...moves, ...gone.map((name) => ({ name, to: undefined }))];
}

export function moveBookmarks(repo: Repository, moves: readonly BookmarkMove[], isQuiet: boolean): void {
  for (const { name, to, leaves } of moves) {
    const verb = !to ? "deleting" : repo.bookmarks.get(name) ? "updating" : "adding";
    if (!to) repo.bookmarks.delete(name);
    else if (!setBookmark(repo, name, to)) continue;
    const remark = leaves ? ` (its branch was rewritten, and no longer has ${leaves.shortId})` : "";
    repo.ui[isQuiet ? "debug" : "status"](`${verb} bookmark ${repo.ui.toLocal(name)}${remark}\n`);
  }
}
