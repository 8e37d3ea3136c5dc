// An extension's peer, as the exchange commands use it. Locks, hooks and reports are the same as for any other.
import { HgError } from "@amalgam/base/errors";
import type { Conversion, Peer } from "@amalgam/exchange/peer";
import { remoteOf } from "@amalgam/exchange/wire/remote";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import type { Remote } from "@amalgam/repo/history/wire";
import type { ForeignPeer } from "../interfaces/peers.ts";
import type { Repository } from "../interfaces/repository.ts";
import { changesetsAt, revsOf } from "../values/changeset.ts";
import { previewFrom, pullFrom } from "./receiving.ts";
import { pushTo } from "./sending.ts";

/** The repository as extensions see it. */
export type ViewOf = (repo: EvolvingHistory) => Repository;

function conversionOf(peer: ForeignPeer, viewOf: ViewOf, remote: () => Remote): Conversion {
  return {
    name: peer.name,
    mainBookmark: async () => (await peer.bookmarks()).main,
    localId: (repo, id) => peer.changesetOf(viewOf(repo), id)?.id ?? id,
    pull: (repo, options) => pullFrom(peer, repo, viewOf(repo), options),
    preview: (repo, options) => previewFrom(peer, repo, viewOf(repo), options),
    push: (repo, options) => pushTo(peer, repo, viewOf(repo), remote(), options),
    outgoing: async (repo, revs) =>
      revsOf(repo, await peer.outgoing(viewOf(repo), revs && changesetsAt(repo, revs))),
  };
}

export function convertingPeer(peer: ForeignPeer, viewOf: ViewOf): Peer {
  const refuse = (): never => {
    throw new HgError("abort", `${peer.url} is not a Mercurial repository, which this command needs`);
  };
  const bookmarks = async () => new Map((await peer.bookmarks()).targets);
  const converting: Peer = {
    url: peer.url,
    conversion: conversionOf(peer, viewOf, () => remoteOf(converting)),
    capabilities: new Map(),
    canPush: true,
    lookup: (symbol) => peer.lookup(symbol),
    heads: async () => [...new Set((await bookmarks()).values())],
    branchHeads: async () => new Map([...(await bookmarks())].map(([name, id]) => [name, [id]])),
    listKeys: async (namespace) => (namespace === "bookmarks" ? bookmarks() : new Map()),
    known: refuse,
    headsAndKnown: refuse,
    pushKey: refuse,
    cloneBundles: refuse,
    getBundle: refuse,
    streamOut: refuse,
    pushParts: refuse,
    pushChangegroup: refuse,
    async close() {},
  };
  return converting;
}
