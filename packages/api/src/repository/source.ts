import { HgError, isHgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { resolve } from "@amalgam/base/platform/paths";
import { expandLocation } from "@amalgam/config/paths";
import { hasScheme, parseUrl } from "@amalgam/config/url";
import { findIncoming } from "@amalgam/exchange/discovery/incoming";
import { withoutPassword } from "@amalgam/exchange/http/credentials";
import type { Peer } from "@amalgam/exchange/peer";
import { isRemote, openPeer } from "@amalgam/exchange/peers/open-peer";
import { pull } from "@amalgam/exchange/pull/pull";
import { lookUpAll } from "@amalgam/exchange/revisions";
import { Queries } from "@amalgam/query/queries";
import { isRevisionSymbol } from "@amalgam/repo/names/lookup";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { Source, SourceOptions } from "../interfaces/source.ts";
import { changesetsAt } from "../values/changeset.ts";
import type { RepositoryContext } from "./context.ts";
import { publicRepository } from "./repository.ts";

/** Undefined stands for everything. */
async function wantedHeads(
  repo: NamedHistory,
  peer: Peer,
  { heads = [], hints = [] }: SourceOptions,
): Promise<NodeId[] | undefined> {
  const ids = await lookUpAll(peer, heads);
  for (const hint of hints) {
    try {
      ids.push(await peer.lookup(hint));
    } catch (error) {
      if (!isHgError(error)) throw error;
      if (heads.length === 0 && !isRevisionSymbol(repo, hint)) return undefined;
    }
  }
  return ids.length > 0 ? ids : undefined;
}

function contextFor(context: RepositoryContext, repo: WorkingRepository): RepositoryContext {
  if (repo === context.repo) return context;
  if (repo.isScratch) repo.services = context.repo.services;
  return Object.assign(Object.create(context), {
    repo,
    queries: new Queries(repo, context.queries.registry),
  });
}

function lastingForm(location: string, cwd: string): string {
  if (isRemote(location)) return withoutPassword(parseUrl(location));
  return hasScheme(location) ? location : resolve(cwd, location);
}

export async function openSource(
  context: RepositoryContext,
  name: string,
  options: SourceOptions = {},
): Promise<Source> {
  const { repo, ui, config } = context;
  const location = expandLocation(context, name);
  const peer = await openPeer(
    { ui, config, peers: context.peers, openRepository: (path) => context.openRepository(path) },
    location,
  );
  try {
    const found = await findIncoming(repo, peer, {
      heads: await wantedHeads(repo, peer, options),
      force: true,
    });
    const view = found?.source ?? peer.local ?? repo;
    return {
      location: peer.conversion ? peer.url : lastingForm(location, ui.cwd),
      repo: publicRepository(contextFor(context, view)),
      incoming: changesetsAt(view, found?.revs ?? []),
      async pull(heads) {
        if (peer.conversion)
          throw new HgError("abort", `single changesets cannot be pulled from ${peer.url}`, {
            hint: "pull from it first",
          });
        await pull(repo, peer, { heads: heads.map(({ id }) => id) });
      },
      async close() {
        if (view !== repo) view.close();
        await peer.close();
      },
    };
  } catch (error) {
    await peer.close();
    throw error;
  }
}
