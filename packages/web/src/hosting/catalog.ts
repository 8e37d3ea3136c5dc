// The repositories that a site has, for its index. One that cannot be read must not take the index down.

import { sortedText } from "@amalgam/base/bytes";
import { type HgDate, localDate } from "@amalgam/base/dates";
import { realPath, statIfExists } from "@amalgam/base/platform/files";
import { listEntries } from "@amalgam/base/platform/folders";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import type { Config } from "@amalgam/config/config";
import { loadRepositoryConfig } from "@amalgam/config/load";
import { mayRead } from "@amalgam/exchange/server/access";
import type { Mount } from "@amalgam/exchange/server/pages";
import { isRepositoryRoot, readLayout } from "@amalgam/repo/storage/layout";

export interface Listing {
  readonly settings: Config;
  readonly changed: HgDate;
}

function subfolders(folder: string): string[] {
  const entries = unlessUnreadable(() => listEntries(folder)) ?? [];
  const names = entries
    .filter((entry) => entry.isDirectory() || entry.isSymbolicLink())
    .map(({ name }) => name);
  return sortedText(names.filter((name) => !/^\.hg$|\\/i.test(name)));
}

/** Gives each repository's URL path and root. Links are followed, each folder once. */
function* scan({ name, folder, reach }: Mount): Iterable<[name: string, root: string]> {
  const seen = new Set<string>();
  const pending = [[name, folder]];
  // The list grows while it is walked.
  for (const [path, root] of pending) {
    const real = unlessUnreadable(() => realPath(root));
    if (real === undefined || seen.has(real)) continue;
    seen.add(real);
    const isRepository = unlessUnreadable(() => isRepositoryRoot(root));
    if (isRepository) yield [path, root];
    if (reach === "one" || (isRepository && reach === "below")) continue;
    for (const child of subfolders(root))
      pending.push([path ? `${path}/${child}` : child, `${root}/${child}`]);
  }
}

export class Catalog {
  private found: ReadonlyMap<string, string> = new Map();
  private scannedAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly config: Config,
    private readonly mounts: readonly Mount[],
  ) {}

  /** The roots by URL path, as of at most `web.refreshinterval` seconds ago. */
  repositories(): ReadonlyMap<string, string> {
    if (Date.now() - this.scannedAt >= 1000 * this.config.integer("web", "refreshinterval", 20)) {
      this.found = new Map(this.mounts.flatMap((mount) => [...scan(mount)]));
      this.scannedAt = Date.now();
    }
    return this.found;
  }

  /** Undefined for a repository that the index must leave out. It is not opened, and no extension is loaded. */
  listing(root: string): Listing | undefined {
    return unlessUnreadable(() => {
      const layout = readLayout(root);
      const settings = loadRepositoryConfig(this.config, layout.root, () => {}).untrusted;
      if (settings.boolean("web", "hidden") || !mayRead(settings)) return undefined;
      const stats = statIfExists(layout.store.pathOf("00changelog.i")) ?? statIfExists(layout.store.path);
      return {
        settings,
        changed: localDate(Math.floor((stats?.mtimeMs ?? 0) / 1000), settings.surroundings.env),
      };
    });
  }
}
