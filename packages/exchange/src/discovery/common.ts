import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID, NULL_REV } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type { Peer } from "../peer.ts";
import { remoteOf } from "../wire/remote.ts";
import { PartialKnowledge, spread } from "./sampling.ts";

export interface Discovery {
  /** The heads of what both sides have; the null id if that is nothing. */
  readonly common: readonly NodeId[];
  readonly hasIncoming: boolean;
  readonly remoteHeads: readonly NodeId[];
  readonly roundTrips: number;
  /** How many changesets the peer was asked about. */
  readonly queries: number;
}

export interface DiscoveryOptions {
  /** Goes on, with a warning, when the two have nothing in common. */
  readonly force?: boolean;
  /** Asks only about these local revisions and their ancestors. */
  readonly ancestorsOf?: readonly number[];
  /** The peer's changesets that are of interest, instead of its heads. */
  readonly heads?: readonly NodeId[];
}

/** HTTP servers limit the size of a request's headers, so samples grow only where arguments go elsewhere. */
function hasLimitedArguments({ capabilities }: Peer): boolean {
  return capabilities.has("httpheader") && !capabilities.has("httppostargs");
}

async function askUntilComplete(
  repo: RepositoryStorage,
  peer: Peer,
  knowledge: PartialKnowledge,
  costs: { roundTrips: number; queries: number },
): Promise<void> {
  const progress = repo.ui.progress("searching", { unit: "queries" });
  let size = repo.config.integer("devel", "discovery.sample-size", 200);
  for (; !knowledge.isComplete; costs.roundTrips++) {
    progress.increment();
    const sample = knowledge.sample(Math.max(1, size));
    costs.queries += sample.length;
    knowledge.learn(sample, await peer.known(sample.map((rev) => repo.changelog.id(rev))));
    if (!hasLimitedArguments(peer)) size = Math.min(size * 2, 50_000);
  }
  progress.done();
}

async function findCommonHeads(
  repo: EvolvingHistory,
  peer: Peer,
  options: DiscoveryOptions,
): Promise<Discovery> {
  const { ui, changelog } = repo;
  const idsOf = (revs: readonly number[]) => revs.map((rev) => changelog.id(rev));
  const ownHeads = options.ancestorsOf?.filter((rev) => rev !== NULL_REV) ?? repo.visibility.heads();
  const sample = hasLimitedArguments(peer) ? spread(ownHeads, 100) : ownHeads;
  if (repo.hooks.beforeCompare.isUsed()) repo.hooks.beforeCompare.call(remoteOf(peer));
  const [remoteHeads, known] = await peer.headsAndKnown(idsOf(sample));
  const isRemoteEmpty = remoteHeads.every((id) => id === NULL_ID);
  const result = { remoteHeads, hasIncoming: !isRemoteEmpty, roundTrips: 1, queries: sample.length };
  if (repo.visibility.tip() === NULL_REV) return { ...result, common: [NULL_ID] };

  ui.status("searching for changes\n");
  const knownHeads = remoteHeads.filter((id) => repo.has(id));
  if (knownHeads.length === remoteHeads.length) return { ...result, common: remoteHeads, hasIncoming: false };
  if (sample.length === ownHeads.length && known.every(Boolean)) {
    ui.note("all local changesets known remotely\n");
    return { ...result, common: idsOf(ownHeads) };
  }

  const knowledge = new PartialKnowledge(changelog, ownHeads);
  knowledge.learn(
    [...sample, ...knownHeads.map((id) => changelog.rev(id))],
    [...known, ...knownHeads.map(() => true)],
  );
  await askUntilComplete(repo, peer, knowledge, result);
  const common = idsOf(knowledge.commonHeads());
  if (common.length > 0) return { ...result, common };
  if (!options.force) throw new HgError("abort", "repository is unrelated");
  ui.warn("warning: repository is unrelated\n");
  return { ...result, common: [NULL_ID] };
}

/** Finds what a repository and a peer have in common, and whether the peer has more. */
export async function discover(
  repo: EvolvingHistory,
  peer: Peer,
  options: DiscoveryOptions = {},
): Promise<Discovery> {
  const { conversion } = peer;
  if (conversion) {
    const remoteHeads = (options.heads ?? (await peer.heads())).map((id) => conversion.localId(repo, id));
    const common = remoteHeads.filter((id) => repo.has(id, "all"));
    return {
      common,
      remoteHeads,
      hasIncoming: common.length < remoteHeads.length,
      roundTrips: 1,
      queries: 0,
    };
  }
  if (!peer.capabilities.has("getbundle")) {
    throw new HgError("abort", `${peer.url} is served by a Mercurial older than 1.9, which is not supported`);
  }
  const { heads } = options;
  if (!heads?.length) return findCommonHeads(repo, peer, options);
  if (heads.every((id) => repo.has(id)))
    return { common: heads, hasIncoming: false, remoteHeads: heads, roundTrips: 0, queries: 0 };
  return { ...(await findCommonHeads(repo, peer, options)), remoteHeads: heads };
}
