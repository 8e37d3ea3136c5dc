// How the revsets `outgoing()` and `remote()` ask other repositories.

import { onlyPath, pullPaths, pushLocation, pushPaths } from "@amalgam/config/paths";
import type { RepositorySession } from "@amalgam/dispatch/session/session";
import { findOutgoing } from "@amalgam/exchange/discovery/outgoing";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import type { Remotes } from "@amalgam/query/context/registry";
import { chosenRevs, peerContext } from "./peers.ts";

export function remotesOf(session: RepositorySession): Remotes {
  const { repo, queries, config } = session;
  const context = peerContext(session);
  return {
    async outgoing(name) {
      const ids = new Set<string>();
      for (const path of pushPaths(session, name ? [name] : [])) {
        const revs = await chosenRevs(queries, {}, path);
        const find = () =>
          withPeer(context, pushLocation(path), (peer) => findOutgoing(repo, peer, { revs }));
        for (const rev of (await config.withOverrides({ "ui.quiet": true }, find)).missing)
          ids.add(repo.changelog.id(rev));
      }
      return ids;
    },
    lookup(symbol, name) {
      const { location } = onlyPath(pullPaths(session, name ? [name] : []), "remote", name || undefined);
      return withPeer(context, location, async (peer) => {
        const id = await peer.lookup(symbol);
        return peer.conversion?.localId(repo, id) ?? id;
      });
    },
  };
}
