// Changesets that come after a stripped one, but are to stay, leave the store for a moment. Meanwhile
// `strip-in-progress` in the store names the bundle that holds them, relative to the store's folder, so that
// `hg recover` can put them back after a crash.
//
// Mercurial knows nothing of that, and forgets the bookmarks of those changesets when it next writes any. So
// `strip-bookmarks` in `.hg` has the line `1`, the same name of the bundle, and a line `ID NAME` for each.

import { relative, resolve } from "@amalgam/base/platform/paths";
import { splitLines, splitOnce } from "@amalgam/base/strings";
import { isLockAlive } from "@amalgam/store/lock";
import type { BookmarkChange } from "../names/bookmarks.ts";
import type { NamedHistory } from "../names/named-history.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";

const FILE = "strip-in-progress";
const BOOKMARKS = "strip-bookmarks";

export function hasInterruptedStrip(repo: RepositoryStorage): boolean {
  return repo.storeDirectory.exists(FILE);
}

/** Even a command that only reads says so, since changesets are missing from what it shows. */
export function warnOfInterruptedStrip(repo: RepositoryStorage): void {
  if (!hasInterruptedStrip(repo) || isLockAlive(repo.storeDirectory, "lock")) return;
  repo.ui.warn("warning: an interrupted strip has set changesets aside (run 'hg recover' to restore them)\n");
}

function headerOf({ storeDirectory }: RepositoryStorage, bundlePath: string): string {
  return `1\n${relative(storeDirectory.path, bundlePath)}\n`;
}

/** @param kept The revisions that the bundle holds. */
export function recordKeptBookmarks(repo: NamedHistory, bundlePath: string, kept: readonly number[]): void {
  const { changelog } = repo;
  const isKept = new Set(kept);
  const lines = repo.bookmarks
    .entries()
    .filter(([, id]) => isKept.has(changelog.rev(id)))
    .map(([name, id]) => `${id} ${name}\n`);
  if (lines.length > 0) repo.metadata.write(BOOKMARKS, headerOf(repo, bundlePath) + lines.join(""));
  else repo.metadata.remove(BOOKMARKS);
}

/** With a transaction, the record goes again if that is rolled back. */
export function recordStrip(
  { storeDirectory }: RepositoryStorage,
  bundlePath: string,
  transaction?: RepositoryTransaction,
): void {
  transaction?.backup(FILE, "store");
  storeDirectory.write(FILE, `${relative(storeDirectory.path, bundlePath)}\n`, { durable: true });
}

/** Sets again the recorded bookmarks that are gone, once their changesets are back. */
export function restoreForgottenBookmarks(repo: NamedHistory, bundlePath: string): void {
  const [text, header] = [repo.metadata.readTextIfExists(BOOKMARKS), headerOf(repo, bundlePath)];
  if (!text?.startsWith(header)) return;
  repo.reloadBookmarks();
  const changes = splitLines(text.slice(header.length)).flatMap((line): BookmarkChange[] => {
    const [id, name] = splitOnce(line, " ");
    return name && !repo.bookmarks.has(name) && repo.findRev(id) !== undefined ? [[name, id]] : [];
  });
  if (changes.length === 0) return;
  repo.transaction("repair", (transaction) => repo.bookmarks.apply(transaction, changes), {
    duringStrip: true,
  });
}

/** The absolute path of the recorded bundle. */
export function recordedStrip({ storeDirectory }: RepositoryStorage): string | undefined {
  const name = storeDirectory.readTextIfExists(FILE);
  return name === undefined ? undefined : resolve(storeDirectory.path, name.replace(/\n$/, ""));
}

export function clearStripRecord(repo: RepositoryStorage): void {
  repo.storeDirectory.remove(FILE);
  repo.metadata.remove(BOOKMARKS);
}
