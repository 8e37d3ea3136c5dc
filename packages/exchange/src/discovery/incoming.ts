import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import { type Chunks, readFileChunks } from "@amalgam/base/streams/chunks";
import { compressor } from "@amalgam/base/streams/engines";
import { writeStreamFile } from "@amalgam/repo/bundle/write";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { BundleRepository } from "@amalgam/repo/repository/bundle-overlay";
import { LocalRepository } from "@amalgam/repo/repository/local-repository";
import { PUBLIC } from "@amalgam/repo/storage/phase";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { encodeChangegroupBundle, openBundle } from "@amalgam/store/bundle/container";
import { missingAncestors } from "@amalgam/store/revlog/graph";
import type { Peer } from "../peer.ts";
import { narrowingToAsk } from "../peer.ts";
import { RemotePhases } from "../phases.ts";
import { ownBundleCapabilities, usesLegacy } from "../server/offer.ts";
import { type Discovery, discover } from "./common.ts";

export interface Incoming {
  /** A repository that has the incoming changesets, to show them from. */
  readonly source: WorkingRepository;
  /** In `source`, ascending. */
  readonly revs: readonly number[];
}

export interface IncomingOptions {
  readonly heads?: readonly NodeId[];
  readonly force?: boolean;
  /** An absolute path at which to keep the changesets as a bundle. */
  readonly bundleFile?: string;
}

async function fetchBundle(
  repo: EvolvingHistory,
  peer: Peer,
  { common, remoteHeads }: Discovery,
): Promise<Chunks> {
  const hasParts = peer.capabilities.has("bundle2") && !usesLegacy(repo.config, "bundle1");
  const capabilities = hasParts ? ownBundleCapabilities(repo, "client") : undefined;
  const chunks = await peer.getBundle(
    { common, heads: remoteHeads, capabilities, narrowing: narrowingToAsk(repo, peer) },
    repo.metadata.path,
  );
  return hasParts ? chunks : encodeChangegroupBundle(chunks, compressor("none"));
}

async function viewOf(
  repo: EvolvingHistory,
  peer: Peer,
  discovery: Discovery,
  bundleFile?: string,
): Promise<WorkingRepository> {
  const { ui, config } = repo;
  const { local } = peer;
  if (bundleFile) writeStreamFile(bundleFile, await fetchBundle(repo, peer, discovery));
  // The changesets are shown under our settings, not the peer's.
  if (local)
    return local.isScratch
      ? local
      : new LocalRepository(local.layout, { ui, config, view: "served", scratch: true });
  const chunks = bundleFile ? readFileChunks(bundleFile) : await fetchBundle(repo, peer, discovery);
  const view = new BundleRepository(repo.layout, { ui, config }, openBundle(chunks));
  const heads = discovery.remoteHeads.map((id) => view.changelog.rev(id));
  const phases = new RemotePhases(view, await peer.listKeys("phases"));
  view.phases.advance(undefined, PUBLIC, phases.isPublishing ? heads : phases.publicHeads(heads));
  return view;
}

/** What a pull from the peer would bring. Undefined if that is nothing. */
export async function findIncoming(
  repo: WorkingRepository,
  peer: Peer,
  options: IncomingOptions = {},
): Promise<Incoming | undefined> {
  if (peer.conversion) return peer.conversion.preview(repo, options);
  const discovery = await discover(repo, peer, options);
  if (!discovery.hasIncoming) return undefined;
  const source = await viewOf(repo, peer, discovery, options.bundleFile);
  for (const [flag, processor] of repo.flagProcessors) source.flagProcessors.set(flag, processor);
  const revsOf = (ids: readonly NodeId[]) =>
    ids.flatMap((id) => source.changelog.findRev(id) ?? []).filter((rev) => rev !== NULL_REV);
  const revs = missingAncestors(source.changelog, revsOf(discovery.remoteHeads), revsOf(discovery.common));
  return { source, revs: revs.filter((rev) => source.visibility.includes(rev)) };
}
