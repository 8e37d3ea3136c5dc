import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { SECRET } from "@amalgam/repo/storage/phase";
import { ancestors, headsOf, missingAncestors } from "@amalgam/store/revlog/graph";
import type { Peer } from "../peer.ts";
import { remoteOf } from "../wire/remote.ts";
import { type Discovery, discover } from "./common.ts";

export interface Outgoing {
  /** The revisions that the peer lacks and may have, ascending. */
  readonly missing: readonly number[];
  /** Those that it lacks and may not have: secret or extinct ones. */
  readonly excluded: readonly number[];
  /** The heads of what both have. */
  readonly common: readonly number[];
  /** The heads of what was asked for, without the excluded changesets. */
  readonly heads: readonly number[];
  readonly remoteHeads: readonly NodeId[];
  readonly hasIncoming: boolean;
}

export interface OutgoingOptions {
  /** Only these and their ancestors. */
  readonly revs?: readonly number[];
  readonly force?: boolean;
}

function outgoingFrom(repo: EvolvingHistory, discovery: Discovery, revs?: readonly number[]): Outgoing {
  const { changelog, phases, obsolescence, visibility } = repo;
  const common = discovery.common.map((id) => changelog.rev(id)).filter((rev) => rev !== NULL_REV);
  const wanted = revs?.filter((rev) => rev !== NULL_REV) ?? visibility.heads();
  // Without revisions the heads are those served, so an obsolete checkout counts. What a head leads to must be sent.
  const unserved = visibility.excluded("served");
  const isExcluded = (rev: number) =>
    revs ? phases.of(rev) >= SECRET || obsolescence.extinct.has(rev) : unserved.has(rev);
  const lacking = missingAncestors(changelog, wanted, common);
  const excluded = new Set(lacking.filter(isExcluded));
  let heads = revs ? wanted : visibility.heads("served");
  if (revs && excluded.size > 0)
    heads = headsOf(
      changelog,
      ancestors(changelog, wanted).filter((rev) => !excluded.has(rev)),
    );
  const { remoteHeads, hasIncoming } = discovery;
  return {
    missing: lacking.filter((rev) => !excluded.has(rev)),
    excluded: [...excluded],
    common,
    heads,
    remoteHeads,
    hasIncoming,
  };
}

/** What a push to the peer would send. */
export async function findOutgoing(
  repo: EvolvingHistory,
  peer: Peer,
  { revs, force }: OutgoingOptions = {},
): Promise<Outgoing> {
  if (peer.conversion) {
    const missing = await peer.conversion.outgoing(repo, revs);
    const heads = headsOf(repo.changelog, missing);
    return { missing, heads, excluded: [], common: [], remoteHeads: [], hasIncoming: false };
  }
  const outgoing = outgoingFrom(repo, await discover(repo, peer, { force, ancestorsOf: revs }), revs);
  const { outgoingFound } = repo.hooks;
  if (outgoingFound.isUsed()) await outgoingFound.promise(outgoing.missing, remoteOf(peer));
  return outgoing;
}

export function reportNoChanges(repo: EvolvingHistory, excluded: readonly number[] = []): void {
  const secret = excluded.filter(
    (rev) => repo.phases.of(rev) >= SECRET && !repo.obsolescence.extinct.has(rev),
  );
  repo.ui.status(
    `no changes found${secret.length > 0 ? ` (ignored ${secret.length} secret changesets)` : ""}\n`,
  );
}
