import { onlyPath, pullPaths, pushLocation, pushPaths } from "@amalgam/config/paths";
import { hidePassword } from "@amalgam/config/url";
import { discover } from "@amalgam/exchange/discovery/common";
import { findOutgoing } from "@amalgam/exchange/discovery/outgoing";
import { narrowingToAsk } from "@amalgam/exchange/peer";
import { LocalPeer } from "@amalgam/exchange/peers/local-peer";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { requireWidening, revsBeyond, widen } from "@amalgam/exchange/pull/widen";
import { expandBranches } from "@amalgam/exchange/revisions";
import { remoteOf } from "@amalgam/exchange/wire/remote";
import { Narrowing } from "@amalgam/store/layout/narrowing";
import type { NarrowServer, NarrowServerOptions } from "../interfaces/partial.ts";
import type { OutgoingOptions } from "../interfaces/repository.ts";
import type { Remote, RemoteOptions } from "../interfaces/wire.ts";
import { changesetsAt } from "../values/changeset.ts";
import type { RepositoryContext } from "./context.ts";

const QUIET = { "ui.quiet": true, "ui.verbose": false };

function contextWith(
  context: RepositoryContext,
  { ssh, remotecmd, insecure }: RemoteOptions,
): RepositoryContext {
  return Object.assign(Object.create(context), { ssh, remoteCommand: remotecmd, insecure });
}

/** What a push would send to a destination, or to the first default one. */
export async function outgoingRevs(
  context: RepositoryContext,
  destination: string | undefined,
  { force = false, quiet = false, insecure, heads }: Omit<OutgoingOptions, "heads"> & { heads?: number[] },
): Promise<number[]> {
  const { repo, queries, ui } = context;
  const [path] = pushPaths(context, destination ? [destination] : []);
  if (heads?.length === 0) return [];
  if (!quiet) ui.status(`comparing with ${hidePassword(pushLocation(path))}\n`);
  const symbols = await expandBranches(new LocalPeer(repo), { fragment: path.branch }, repo);
  const revs = symbols.length > 0 ? [...queries.revs(symbols), ...(heads ?? [])] : heads;
  const { missing } = await withPeer(contextWith(context, { insecure }), pushLocation(path), (peer) =>
    repo.config.withOverrides(quiet ? QUIET : {}, () => findOutgoing(repo, peer, { revs, force })),
  );
  return [...missing];
}

export function withRemote<Result>(
  context: RepositoryContext,
  name: string,
  options: RemoteOptions,
  use: (remote: Remote) => Promise<Result>,
): Promise<Result> {
  const { location } = onlyPath(pullPaths(context, [name]), "this command", name);
  return withPeer(contextWith(context, options), location, (peer) => use(remoteOf(peer)));
}

export function withNarrowServer<Result>(
  context: RepositoryContext,
  name: string | undefined,
  options: NarrowServerOptions,
  use: (server: NarrowServer) => Promise<Result>,
): Promise<Result> {
  const { repo, ui } = context;
  const { location } = onlyPath(pullPaths(context, name ? [name] : []), "tracked", name);
  ui.status(`comparing with ${hidePassword(location)}\n`);
  return withPeer(contextWith(context, options), location, (peer) =>
    repo.withLocks(async () => {
      narrowingToAsk(repo, peer);
      if (options.willWiden) requireWidening(peer);
      const { common } = await repo.withView("all", () => discover(repo, peer));
      return use({
        unshared: changesetsAt(
          repo,
          repo.withView("all", () => revsBeyond(repo, common)),
        ),
        widen: (patterns) => widen(repo, peer, common, new Narrowing(patterns)),
      });
    }),
  );
}
