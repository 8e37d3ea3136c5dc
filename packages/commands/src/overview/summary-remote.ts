// The line that `hg summary --remote` adds.

import { onlyPath, pullPaths, pushLocation, pushPaths } from "@amalgam/config/paths";
import type { RepositorySession } from "@amalgam/dispatch/session/session";
import { countBookmarkDifferences } from "@amalgam/exchange/bookmarks";
import { discover } from "@amalgam/exchange/discovery/common";
import { findOutgoing } from "@amalgam/exchange/discovery/outgoing";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { expandBranches, lookUpAll } from "@amalgam/exchange/revisions";
import { chosenRevs, peerContext } from "../remote/peers.ts";

async function compare(session: RepositorySession): Promise<string[]> {
  const { repo, queries } = session;
  const context = peerContext(session);
  const source = onlyPath(pullPaths(session), "summary");
  const hasIncoming = await withPeer(context, source.location, async (peer) => {
    const wanted = await lookUpAll(peer, await expandBranches(peer, { fragment: source.branch }, repo));
    return (await discover(repo, peer, { heads: wanted.length > 0 ? wanted : undefined })).hasIncoming;
  });
  const destination = onlyPath(pushPaths(session), "summary");
  const counts = await withPeer(context, pushLocation(destination), async (peer) => {
    const { missing } = await findOutgoing(repo, peer, { revs: await chosenRevs(queries, {}, destination) });
    const { incoming, outgoing } = await countBookmarkDifferences(repo, peer);
    return { outgoing: missing.length, "incoming bookmarks": incoming, "outgoing bookmarks": outgoing };
  });
  return [
    ...(hasIncoming ? ["1 or more incoming"] : []),
    ...Object.entries(counts).flatMap(([kind, count]) => (count > 0 ? `${count} ${kind}` : [])),
  ];
}

export async function printRemoteSummary(session: RepositorySession): Promise<void> {
  const differences = await session.config.withOverrides({ "ui.quiet": true }, () => compare(session));
  if (differences.length > 0) session.ui.write(`remote: ${differences.join(", ")}\n`);
  else session.ui.status("remote: (synced)\n");
}
