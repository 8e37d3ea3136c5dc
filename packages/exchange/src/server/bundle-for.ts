// The bundle that answers a request for changes.

import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import type { Chunks } from "@amalgam/base/streams/chunks";
import { announcePull } from "@amalgam/repo/bundle/delivery";
import { listKeys, servedBookmarks } from "@amalgam/repo/bundle/keys";
import {
  changegroupOf,
  changegroupPart,
  markersPart,
  phasesPart,
  sharedMarkerFormat,
  sharedVersion,
} from "@amalgam/repo/bundle/parts";
import { allowsStreamClones, storeFilesPart } from "@amalgam/repo/bundle/stream-send";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { isPublishing } from "@amalgam/repo/evolution/phases";
import { relevantMarkers } from "@amalgam/repo/evolution/relations";
import type { History } from "@amalgam/repo/history/history";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import { DRAFT, PUBLIC } from "@amalgam/repo/storage/phase";
import { encodePartsBundle } from "@amalgam/store/bundle/container";
import type { OutgoingPart } from "@amalgam/store/bundle/parts";
import {
  type BundleCapabilities,
  encodeBookmarks,
  encodeKeys,
  type PhaseEntry,
} from "@amalgam/store/bundle/payloads";
import type { Selection } from "@amalgam/store/changegroup/generate";
import { ancestors, headsOf, missingAncestors } from "@amalgam/store/revlog/graph";
import type { BundleRequest, WideningRequest } from "../peer.ts";

/** A secret or hidden changeset is unknown, even to a peer that has its id. */
export function servedRev(repo: EvolvingHistory, id: NodeId): number {
  const rev = repo.changelog.findRev(id);
  if (rev === undefined || !repo.has(id, "served")) throw new HgError("abort", `unknown revision '${id}'`);
  return rev;
}

export function requestedHeads(repo: EvolvingHistory, { heads }: BundleRequest): number[] {
  return heads?.length
    ? heads.map((id) => servedRev(repo, id)).filter((rev) => rev !== NULL_REV)
    : repo.visibility.heads("served");
}

export function requestedCommon(repo: EvolvingHistory, { common = [] }: BundleRequest): number[] {
  return common
    .flatMap((id) => (repo.has(id, "served") ? (repo.changelog.findRev(id) ?? []) : []))
    .filter((rev) => rev !== NULL_REV);
}

export function selectionFor(repo: EvolvingHistory, request: BundleRequest): Selection {
  const common = requestedCommon(repo, request);
  return {
    revs: missingAncestors(repo.changelog, requestedHeads(repo, request), common),
    common,
    wanted: request.narrowing,
  };
}

export function announceHeads(repo: EvolvingHistory, request: BundleRequest): void {
  announcePull(repo, () => {
    const common = new Set(requestedCommon(repo, request));
    return { heads: requestedHeads(repo, request).filter((rev) => !common.has(rev)) };
  });
}

/** The phases of the heads, and where the public changesets below the draft ones end. */
function phaseBoundary(repo: History, heads: readonly number[]): PhaseEntry[] {
  const { changelog, phases } = repo;
  const entries = (phase: number, revs: readonly number[]) =>
    [...new Set(revs)]
      .map((rev) => changelog.id(rev))
      .sort()
      .map((id): PhaseEntry => [phase, id]);
  if (isPublishing(repo)) return entries(PUBLIC, heads);
  const publicAncestors = ancestors(changelog, heads).filter((rev) => phases.of(rev) === PUBLIC);
  return [
    ...entries(PUBLIC, headsOf(changelog, publicAncestors)),
    ...entries(
      DRAFT,
      heads.filter((rev) => phases.of(rev) === DRAFT),
    ),
  ];
}

function historyParts(
  repo: NamedHistory,
  request: BundleRequest,
  capabilities: BundleCapabilities,
  source: string,
): OutgoingPart[] {
  if (request.stream) {
    if (request.narrowing) throw new HgError("abort", "server does not support narrow stream clones");
    if (allowsStreamClones(repo))
      return [storeFilesPart(repo, sharedMarkerFormat(capabilities) !== undefined)];
    throw new HgError("abort", "stream data requested but server does not allow this feature", {
      hint: "the client seems buggy",
    });
  }
  if (request.changegroup === false) return [];
  const version = sharedVersion(repo, capabilities);
  const selection = selectionFor(repo, request);
  if (selection.revs.length === 0) return [];
  return [
    changegroupPart(repo, changegroupOf(repo, selection, version, source), version, selection.revs.length),
  ];
}

/** @param source `pull` or `serve`, as hooks are told. */
export function bundleFor(repo: NamedHistory, request: BundleRequest, source: string): Chunks {
  const { capabilities } = request;
  announceHeads(repo, request);
  if (!capabilities) return changegroupOf(repo, selectionFor(repo, request), "01", source);
  const parts = historyParts(repo, request, capabilities, source);
  const heads = requestedHeads(repo, request);
  const bookmarks = request.bookmarks ? servedBookmarks(repo) : [];
  if (bookmarks.length > 0) parts.push({ type: "bookmarks", payload: [encodeBookmarks(bookmarks)] });
  if (request.bookmarks || request.namespaces?.includes("bookmarks"))
    announcePull(repo, () => ({ bookmarks: servedBookmarks(repo) }));
  for (const namespace of request.namespaces ?? []) {
    parts.push({
      type: "listkeys",
      parameters: { namespace },
      payload: [encodeKeys(listKeys(repo, namespace))],
    });
  }
  const markerFormat = request.markers ? sharedMarkerFormat(capabilities) : undefined;
  if (markerFormat !== undefined && repo.obsolescence.hasMarkers) {
    const revs = request.markersOf ? selectionFor(repo, request).revs : ancestors(repo.changelog, heads);
    const asked = request.markersOf?.filter((id) => repo.has(id, "served")) ?? [];
    const markers = relevantMarkers(repo, [...revs.map((rev) => repo.changelog.id(rev)), ...asked]);
    announcePull(repo, () => ({ markers }));
    parts.push(...markersPart(markers, markerFormat));
  }
  if (request.phases) parts.push(phasesPart("phase-heads", phaseBoundary(repo, heads)));
  return encodePartsBundle(parts);
}

/** The history of the files that a narrow clone is adding, in the changesets that it has. */
export function wideningFor(
  repo: NamedHistory,
  { from, to, common, version }: WideningRequest,
  source: string,
): Chunks {
  const revs = missingAncestors(repo.changelog, requestedCommon(repo, { common }), []);
  if (revs.length === 0) return encodePartsBundle([]);
  const changegroup = changegroupOf(repo, { revs, common: [], wanted: to, widens: from }, version, source);
  return encodePartsBundle([changegroupPart(repo, changegroup, version)]);
}
