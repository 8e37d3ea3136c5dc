// Creating, moving, renaming and deleting bookmarks at a user's request, with the checks that go with it.
import { HgError } from "@amalgam/base/errors";
import { type NodeId, shortId } from "@amalgam/base/node-id";
import { trim } from "@amalgam/base/strings";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { explainHidden } from "../evolution/fates.ts";
import type { Changeset } from "../history/changeset.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import { dropDivergent, isForwardMove, relatedBookmarks, settledDivergent } from "./bookmark-moves.ts";
import type { BookmarkChange } from "./bookmarks.ts";
import { checkNewName, isRevisionSymbol, LookupError } from "./lookup.ts";
import type { NamedHistory } from "./named-history.ts";

export interface BookmarkOptions {
  /** Allows any move, and names that are in use. */
  readonly force?: boolean;
  /** Leaves the bookmark inactive. */
  readonly inactive?: boolean;
}

/** The name itself, or the active bookmark for `.`. */
export function expandBookmarkName(repo: NamedHistory, name: string): string {
  if (name !== ".") return name;
  if (repo.bookmarks.active === undefined) throw new HgError("input", "no active bookmark");
  return repo.bookmarks.active;
}

export function requireBookmark(repo: NamedHistory, name: string): NodeId {
  const id = repo.bookmarks.get(name);
  if (id === undefined)
    throw new HgError("input", `bookmark '${repo.ui.encoding.toLocal(name)}' does not exist`);
  return id;
}

function cleanName(given: string): string {
  const name = trim(given);
  if (name === "") throw new HgError("input", "bookmark names cannot consist entirely of whitespace");
  checkNewName(name);
  return name;
}

function looksLikeRevision(repo: NamedHistory, name: string): boolean {
  try {
    return name.length > 3 && isRevisionSymbol(repo, name);
  } catch (error) {
    if (error instanceof LookupError) return false;
    throw error;
  }
}

function alreadyExists(repo: RepositoryStorage, name: string): HgError {
  return new HgError(
    "abort",
    `bookmark '${repo.ui.encoding.toLocal(name)}' already exists (use -f to force)`,
  );
}

function checkUnusedName(repo: NamedHistory, name: string): void {
  if (repo.bookmarks.has(name)) throw alreadyExists(repo, name);
  if (repo.branches.has(name) || name === repo.workingCopy.branch) {
    throw new HgError("abort", "a bookmark cannot have the name of an existing branch");
  }
  const local = repo.ui.encoding.toLocal(name);
  if (looksLikeRevision(repo, local)) {
    repo.ui.warn(
      `bookmark ${local} matches a changeset hash\n(did you leave a -r out of an 'hg bookmark' command?)\n`,
    );
  }
}

/** Refuses to put a bookmark where that needs force. Gives the divergent bookmarks that the move settles. */
function checkPlacement(repo: NamedHistory, name: string, target: Changeset): BookmarkChange[] {
  const current = repo.bookmarks.get(name);
  if (current === undefined) {
    checkUnusedName(repo, name);
    return [];
  }
  if (current === target.id && current === repo.workingCopy.parents[0].id) return [];
  const isAhead = current !== target.id && repo.changeset(current).isAncestorOf(target);
  if (!isAhead && relatedBookmarks(repo, name).some(([, id]) => id === target.id)) {
    return dropDivergent(repo, name, [target.id]);
  }
  if (!isForwardMove(repo, current, target.id)) throw alreadyExists(repo, name);
  repo.ui.status(`moving bookmark '${repo.ui.encoding.toLocal(name)}' forward from ${shortId(current)}\n`);
  return settledDivergent(repo, name, target.id);
}

function warnOfHidden(repo: EvolvingHistory, target: Changeset): void {
  repo.ui.warn(`bookmarking hidden changeset ${target.shortId}\n`);
  if (target.obsolete) repo.ui.warn(`(${explainHidden(repo, target.id, target.shortId)})\n`);
}

/** Puts bookmarks on a changeset. Without one they go on the working copy's parent, and the first is activated. */
export function placeBookmarks(
  repo: NamedHistory,
  givenNames: readonly string[],
  at: Changeset | undefined,
  { force, inactive, wasHidden }: BookmarkOptions & { readonly wasHidden?: boolean } = {},
): void {
  repo.transaction("bookmark", (transaction) => {
    const { bookmarks } = repo;
    const [parent] = repo.workingCopy.parents;
    const target = at ?? parent;
    const names = givenNames.map(cleanName);
    const changes: BookmarkChange[] = [];
    for (const name of names) {
      if (inactive && name === bookmarks.active) bookmarks.deactivate();
      else changes.push(...(force ? [] : checkPlacement(repo, name, target)), [name, target.id]);
    }
    if (changes.length === 0) return;
    if (wasHidden || target.hidden) warnOfHidden(repo, target);
    bookmarks.apply(transaction, changes);
    if (!inactive && !at) bookmarks.activate(names[0]);
    else if (target.id !== parent.id && names[0] === bookmarks.active) bookmarks.deactivate();
  });
}

export function renameBookmark(
  repo: NamedHistory,
  from: string,
  to: string,
  { force, inactive }: BookmarkOptions = {},
): void {
  repo.transaction("bookmark", (transaction) => {
    const name = cleanName(to);
    const id = requireBookmark(repo, from);
    if (!force) checkUnusedName(repo, name);
    const wasActive = repo.bookmarks.active === from;
    repo.bookmarks.apply(transaction, [
      [from, undefined],
      [name, id],
    ]);
    if (wasActive && !inactive) repo.bookmarks.activate(name);
  });
}

export function deleteBookmarks(repo: NamedHistory, names: readonly string[]): void {
  repo.transaction("bookmark", (transaction) => {
    for (const name of names) requireBookmark(repo, name);
    repo.bookmarks.apply(
      transaction,
      names.map((name) => [name, undefined]),
    );
  });
}
