import { pushLocation, pushPaths } from "@amalgam/config/paths";
import { hidePassword } from "@amalgam/config/url";
import { findOutgoing } from "@amalgam/exchange/discovery/outgoing";
import { LocalPeer } from "@amalgam/exchange/peers/local-peer";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { expandBranches } from "@amalgam/exchange/revisions";
import type { RepositoryContext } from "./context.ts";

/** What a push would send to a destination, or to the first default one. */
export async function outgoingRevs(
  context: RepositoryContext,
  destination: string | undefined,
  force: boolean,
): Promise<number[]> {
  const { repo, queries, ui } = context;
  const [path] = pushPaths(context, destination ? [destination] : []);
  ui.status(`comparing with ${hidePassword(pushLocation(path))}\n`);
  const symbols = await expandBranches(new LocalPeer(repo), { fragment: path.branch }, repo);
  const revs = symbols.length > 0 ? [...queries.revs(symbols)] : undefined;
  const { missing } = await withPeer(context, pushLocation(path), (peer) =>
    findOutgoing(repo, peer, { revs, force }),
  );
  return [...missing];
}
