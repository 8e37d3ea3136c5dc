import type { Directory } from "@amalgam/base/platform/directory";
import { isSystemError } from "@amalgam/base/system-errors";
import type { RepositoryStorage } from "./repository-storage.ts";

/** Uses `.hg/cache`. Caches are optional, so one that cannot be read or written gives undefined. */
export function withCaches<Result>(
  repo: RepositoryStorage,
  use: (caches: Directory) => Result,
): Result | undefined {
  try {
    return use(repo.sharedMetadata.subdirectory("cache"));
  } catch (error) {
    if (!isSystemError(error)) throw error;
    repo.ui.debug(`couldn't use a cache: ${error.message}\n`);
    return undefined;
  }
}

/** Whether what this process sees is the permanent history, and so fit to be cached. */
export function mayWriteCaches(repo: RepositoryStorage): boolean {
  return !repo.isScratch && !repo.readsPending && !repo.currentTransaction;
}

/** Drops the records from a revision on, in a cache that has one of a fixed size for each revision. */
export function truncateCache(repo: RepositoryStorage, name: string, recordSize: number, rev: number): void {
  withCaches(repo, (caches) => {
    if ((caches.stat(name)?.size ?? 0) <= rev * recordSize) return;
    caches.write(name, caches.read(name).subarray(0, rev * recordSize));
  });
}

/** Where the caches of branch heads and of tags name the last revision that they cover. */
const COVERED_TIP = [
  [/^branch2/, /^\w+ (\d+)/],
  [/^branch3/, /tip-rev=(\d+)/],
  [/^tags2/, /^(\d+) /],
] as const;

/** Such a cache is trusted if its tip matches, which it could again with other changesets before that. */
export function dropCachesCovering(repo: RepositoryStorage, rev: number): void {
  withCaches(repo, (caches) => {
    for (const name of caches.list()) {
      const tip = COVERED_TIP.find(([kind]) => kind.test(name))?.[1].exec(
        caches.readTextIfExists(name) ?? "",
      );
      if (tip && Number(tip[1]) >= rev) caches.remove(name);
    }
  });
}
