// Telling extensions of the other side, once an exchange is over.
import { realPath } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import { configuredPaths, pushLocation } from "@amalgam/config/paths";
import { isLocal, localPath } from "@amalgam/config/url";
import type { History } from "@amalgam/repo/history/history";
import { remoteBookmarks } from "./bookmarks.ts";
import type { Peer } from "./peer.ts";

function withoutLogin(url: string): string {
  return url.replace(/(?<=:\/\/)[^/]*@/, "");
}

export async function announceExchange(repo: History, peer: Peer): Promise<void> {
  if (!repo.hooks.afterExchange.isUsed() || peer.conversion || peer.local?.isScratch) return;
  const location = peer.local?.root ?? withoutLogin(peer.url);
  const leadsThere = (other: string) =>
    isLocal(other)
      ? unlessUnreadable(() => realPath(resolve(repo.root, localPath(other)))) === location
      : withoutLogin(other).replace(/\/$/, "") === location.replace(/\/$/, "");
  const pathNames = [...configuredPaths({ config: repo.config, ui: { warn() {} } })]
    .filter(([, paths]) => paths.some((path) => leadsThere(path.location) || leadsThere(pushLocation(path))))
    .map(([name]) => name);
  await repo.hooks.afterExchange.promise({
    location,
    pathNames,
    bookmarks: () => remoteBookmarks(peer),
    branchHeads: () => peer.branchHeads(),
  });
}
