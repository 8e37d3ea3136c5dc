// What a push is to change at the peer, and whether it may.

import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID, shortId } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { relevantMarkers } from "@amalgam/repo/evolution/relations";
import type { History } from "@amalgam/repo/history/history";
import { subbranchPolicy } from "@amalgam/repo/history/subbranches";
import { isDivergentName } from "@amalgam/repo/names/bookmark-moves";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import type { Marker } from "@amalgam/repo/storage/markers";
import { PUBLIC, SECRET } from "@amalgam/repo/storage/phase";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { ancestorMarks, ancestors, headsOf } from "@amalgam/store/revlog/graph";
import { type BookmarkComparison, compareBookmarks, remoteBookmarks } from "../bookmarks.ts";
import { findOutgoing, type Outgoing, reportNoChanges } from "../discovery/outgoing.ts";
import { revsWithOtherMarkers } from "../markers/comparison.ts";
import type { Peer } from "../peer.ts";
import { RemotePhases } from "../phases.ts";
import { type BranchForecast, forecastHeads, refuseNewBranches, refuseNewHeads } from "./new-heads.ts";

export interface PushOptions {
  /** Only these and their ancestors. */
  readonly revs?: readonly number[];
  readonly force?: boolean;
  readonly newBranch?: boolean;
  /** Bookmarks to create, move or delete at the peer, whatever it has. */
  readonly bookmarks?: readonly string[];
  /** Makes the pushed changesets public, even at a peer that does not publish. */
  readonly publish?: boolean;
  /** Variables for the peer's hooks. */
  variables?(): Readonly<Record<string, string>>;
}

export interface PushPlan {
  readonly outgoing: Outgoing;
  /** The heads of what was asked for that the peer has already. */
  readonly sharedHeads: readonly number[];
  readonly phases: RemotePhases;
  /** The heads of what is to become public at the peer. */
  readonly toPublish: readonly number[];
  readonly markers: readonly Marker[];
  readonly bookmarks: readonly BookmarkComparison[];
  /** Whether a bookmark that the user named cannot be pushed. */
  readonly hasBadBookmark: boolean;
  /** Undefined where nothing was checked: the push is forced, or the peer is empty. */
  readonly forecasts: readonly BranchForecast[] | undefined;
}

function sharedHeadsOf(
  { changelog }: RepositoryStorage,
  { common, heads }: Outgoing,
  revs: PushOptions["revs"],
): readonly number[] {
  if (!revs) return common;
  const isCommon = ancestorMarks(changelog, common);
  return headsOf(
    changelog,
    ancestors(changelog, heads).filter((rev) => isCommon[rev]),
  );
}

/** What the peer lists as draft, or is about to get, and should have as public. */
export function outdatedHeads(
  repo: History,
  phases: RemotePhases,
  heads: readonly number[],
  missing: readonly number[] = [],
): number[] {
  const { changelog } = repo;
  const sent = new Set(missing);
  const isOutdated = (rev: number) =>
    (phases.isDraft(rev) || sent.has(rev)) && (phases.isPublishing || repo.phases.of(rev) === PUBLIC);
  return headsOf(changelog, ancestors(changelog, heads).filter(isOutdated));
}

function chooseBookmarks(
  repo: RepositoryStorage,
  outgoing: Outgoing,
  comparisons: readonly BookmarkComparison[],
  options: PushOptions,
) {
  const { ui, changelog } = repo;
  const explicit = new Set(options.bookmarks);
  // A push that only deletes bookmarks names the null revision, and leaves the peer with what it has.
  const pushed =
    options.revs && ancestorMarks(changelog, outgoing.heads.length > 0 ? options.revs : outgoing.common);
  let hasBadBookmark = false;
  const bookmarks = comparisons.filter(({ name, relation, source }) => {
    const isNamed = explicit.delete(name);
    if (relation === "advanced" && source) return !pushed || pushed[changelog.rev(source)] === 1;
    if (!isNamed || relation === "same") return false;
    if (relation !== "added" || !isDivergentName(name)) return true;
    ui.warn(`cannot push divergent bookmark ${ui.encoding.toLocal(name)}!\n`);
    hasBadBookmark = true;
    return false;
  });
  const [absent] = sortedText(explicit);
  if (absent !== undefined)
    ui.warn(`bookmark ${ui.encoding.toLocal(absent)} does not exist on the local or remote repository!\n`);
  return { bookmarks, hasBadBookmark: hasBadBookmark || absent !== undefined };
}

export function refuseTroubled(repo: EvolvingHistory, heads: readonly number[]): void {
  for (const rev of repo.obsolescence.hasMarkers ? heads : []) {
    const trouble = repo.obsolescence.obsolete.has(rev)
      ? "obsolete"
      : repo.obsolescence.instabilities(rev)[0];
    if (trouble)
      throw new HgError("abort", `push includes ${trouble} changeset: ${shortId(repo.changelog.id(rev))}!`);
  }
}

async function checkHeads(
  repo: NamedHistory,
  peer: Peer,
  outgoing: Outgoing,
  comparisons: readonly BookmarkComparison[],
  options: PushOptions,
  phases: RemotePhases,
) {
  refuseTroubled(repo, outgoing.heads);
  if (outgoing.remoteHeads.every((id) => id === NULL_ID)) return undefined;
  const policy = phases.isPublishing || options.publish ? undefined : subbranchPolicy(repo);
  const hasSubbranches = policy !== undefined && peer.capabilities.has(policy.capability);
  const forecasts = forecastHeads(repo, outgoing, await peer.branchHeads(), hasSubbranches);
  if (!options.newBranch) refuseNewBranches(repo, forecasts);
  const isExcused = ({ name, relation }: BookmarkComparison) =>
    relation === "advanced" || (relation === "added" && options.bookmarks?.includes(name));
  refuseNewHeads(
    repo,
    forecasts,
    new Set<NodeId>(comparisons.filter(isExcused).flatMap(({ source }) => source ?? [])),
  );
  return forecasts;
}

async function markersFor(
  repo: EvolvingHistory,
  peer: Peer,
  { heads, missing }: Outgoing,
): Promise<Marker[]> {
  const { obsolescence, changelog } = repo;
  if (!obsolescence.isEnabled("exchange") || !obsolescence.hasMarkers) return [];
  if (!(await peer.listKeys("namespaces")).has("obsolete")) return [];
  const [all, sent] = [ancestors(changelog, heads), new Set(missing)];
  const differing = await revsWithOtherMarkers(
    repo,
    peer,
    headsOf(
      changelog,
      all.filter((rev) => !sent.has(rev)),
    ),
  );
  return relevantMarkers(
    repo,
    (differing ? [...differing, ...missing] : all).map((rev) => changelog.id(rev)),
  );
}

export async function planPush(repo: NamedHistory, peer: Peer, options: PushOptions): Promise<PushPlan> {
  const outgoing = await findOutgoing(repo, peer, options);
  const { heads, missing } = outgoing;
  const sharedHeads = sharedHeadsOf(repo, outgoing, options.revs);
  const phases = new RemotePhases(repo, await peer.listKeys("phases"));
  const toPublish =
    options.publish && !phases.isPublishing
      ? heads.filter((rev) => repo.phases.of(rev) !== PUBLIC || phases.isDraft(rev) || missing.includes(rev))
      : outdatedHeads(repo, phases, missing.length > 0 ? heads : sharedHeads, missing);
  const markers = await markersFor(repo, peer, outgoing);
  const theirs = await remoteBookmarks(peer);
  const comparisons = repo.withView("all", () =>
    compareBookmarks(repo, new Map(repo.bookmarks.entries()), theirs),
  );
  const chosen = chooseBookmarks(repo, outgoing, comparisons, options);
  if (missing.length === 0) reportNoChanges(repo, outgoing.excluded);
  const forecasts =
    missing.length === 0 || options.force
      ? undefined
      : await checkHeads(repo, peer, outgoing, comparisons, options, phases);
  const secret = chosen.bookmarks.find(({ source }) => source && repo.changeset(source).phase >= SECRET);
  if (secret)
    throw new HgError(
      "abort",
      `cannot push bookmark ${repo.ui.encoding.toLocal(secret.name)} as it points to a secret changeset`,
    );
  return { outgoing, sharedHeads, phases, toPublish, markers, forecasts, ...chosen };
}
