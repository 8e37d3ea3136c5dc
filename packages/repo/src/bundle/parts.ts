// The parts that a repository puts into bundles.

import { sortedText, toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { type Chunks, int32 } from "@amalgam/base/streams/chunks";
import type { OutgoingPart } from "@amalgam/store/bundle/parts";
import {
  type BundleCapabilities,
  encodeIds,
  encodePhases,
  type PhaseEntry,
} from "@amalgam/store/bundle/payloads";
import type { ChangegroupVersion } from "@amalgam/store/changegroup/format";
import { generateChangegroup, type Selection } from "@amalgam/store/changegroup/generate";
import { TREE_REQUIREMENT } from "@amalgam/store/layout/requirements";
import { headsOf } from "@amalgam/store/revlog/graph";
import type { History } from "../history/history.ts";
import { hasStoredFormats } from "../history/stored-formats.ts";
import { TAG_FILE_RECORDS, TAGS_FILE } from "../names/tags/global.ts";
import { encodeMarkers, MARKER_FORMATS, type Marker } from "../storage/markers.ts";
import type { Phase } from "../storage/phase.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import { RevisionRecords } from "../storage/revision-records.ts";

/** Whether its history has flags or folders, which only version 03 of changegroups can carry. */
export function needsThirdVersion(repo: RepositoryStorage): boolean {
  return repo.requirements.has(TREE_REQUIREMENT) || hasStoredFormats(repo);
}

/** The changegroup versions that a repository offers, oldest first. It can read any. */
export function offeredVersions({
  config,
  flagProcessors,
  requirements,
}: RepositoryStorage): ChangegroupVersion[] {
  const hasFlags =
    flagProcessors.size > 0 ||
    requirements.has(TREE_REQUIREMENT) ||
    config.boolean("experimental", "changegroup3");
  return hasFlags ? ["01", "02", "03"] : ["01", "02"];
}

/** The newest changegroup version that a peer shares. */
export function sharedVersion(repo: RepositoryStorage, capabilities: BundleCapabilities): ChangegroupVersion {
  const theirs = capabilities.get("changegroup");
  if (!theirs?.length) return "01";
  const version = offeredVersions(repo).findLast((offered) => theirs.includes(offered));
  if (!version || (version !== "03" && needsThirdVersion(repo)))
    throw new HgError("abort", "no common changegroup version");
  return version;
}

/** The newest format of obsolescence markers that a peer shares. */
export function sharedMarkerFormat(capabilities: BundleCapabilities): number | undefined {
  return MARKER_FORMATS.findLast((format) => capabilities.get("obsmarkers")?.includes(`V${format}`));
}

/** @param source Why the changesets leave, as hooks are told: `push`, `pull`, `serve`, `bundle` or `strip`. */
export function changegroupOf(
  repo: History,
  selection: Selection,
  version: ChangegroupVersion,
  source: string,
): Chunks {
  const { ui, changelog } = repo;
  const deltas = (["full", "p1"] as const).find(
    (mode) => mode === repo.config.string("devel", "bundle.delta"),
  );
  if (version !== "03" && repo.requirements.has(TREE_REQUIREMENT))
    throw new HgError("abort", `repository does not support bundle version ${version}`);
  // What a narrow clone sends of its own accord is what it has. Whoever asks for history says what they want.
  const wanted = source === "pull" || source === "serve" ? selection.wanted : repo.store.narrowing;
  repo.hooks.ask("preoutgoing", { source });
  if (ui.verbose || source === "bundle") ui.status(`${selection.revs.length} changesets found\n`);
  return (function* () {
    yield* generateChangegroup(repo.store, { ...selection, wanted }, { version, ui, deltas });
    if (selection.revs.length > 0)
      repo.hooks.notify("outgoing", { node: changelog.id(selection.revs[0]), source });
  })();
}

export function changegroupPart(
  { requirements }: Pick<RepositoryStorage, "requirements">,
  changegroup: Chunks,
  version: ChangegroupVersion,
  count?: number,
  targetPhase?: Phase,
): OutgoingPart {
  return {
    type: "changegroup",
    parameters: { version, treemanifest: requirements.has(TREE_REQUIREMENT) ? 1 : undefined },
    advisoryParameters: { nbchanges: count, targetphase: targetPhase },
    payload: changegroup,
  };
}

export function phasesPart(
  type: "phase-heads" | "check:phases",
  entries: readonly PhaseEntry[],
): OutgoingPart {
  return { type, payload: [encodePhases(entries)] };
}

/** The heads, in each phase, of some changesets. */
export function phaseHeads(repo: History, revs: readonly number[], phases: readonly Phase[]): PhaseEntry[] {
  return phases.flatMap((phase) => {
    const members = revs.filter((rev) => repo.phases.of(rev) === phase);
    return headsOf(repo.changelog, members).map((rev): PhaseEntry => [phase, repo.changelog.id(rev)]);
  });
}

export function markersPart(markers: readonly Marker[], format: number, isAdvisory = false): OutgoingPart[] {
  return markers.length === 0
    ? []
    : [{ type: "obsmarkers", isAdvisory, payload: [encodeMarkers(markers, format)] }];
}

/** Saves Mercurial looking up `.hgtags` in the manifests of the new heads. */
export function tagFilesPart(repo: RepositoryStorage, heads: readonly number[]): OutgoingPart[] {
  if (repo.store.filelog(TAGS_FILE).length === 0) return [];
  const records = new RevisionRecords(repo, TAG_FILE_RECORDS);
  const ids = heads.flatMap((rev) => {
    const cached = records.get(rev);
    return cached ? [repo.changelog.id(rev), cached.toString("hex")] : [];
  });
  return ids.length === 0 ? [] : [{ type: "hgtagsfnodes", isAdvisory: true, payload: [encodeIds(ids)] }];
}

/** For each branch: the length of its name, the counts of open and closing changesets, the name and the ids. */
export function branchesPart(repo: RepositoryStorage, revs: readonly number[]): OutgoingPart {
  function* payload(): Chunks {
    const byBranch = new Map<string, [open: NodeId[], closing: NodeId[]]>();
    for (const rev of revs) {
      const { branch, closesBranch } = repo.changelog.entry(rev);
      const lists = byBranch.get(branch) ?? [[], []];
      lists[Number(closesBranch)].push(repo.changelog.id(rev));
      byBranch.set(branch, lists);
    }
    for (const branch of sortedText(byBranch.keys())) {
      const [open, closing] = byBranch.get(branch) ?? [[], []];
      const name = toBytes(branch);
      yield* [int32(name.length), int32(open.length), int32(closing.length), name];
      yield encodeIds([...open.sort(), ...closing.sort()]);
    }
  }
  return { type: "cache:rev-branch-cache", isAdvisory: true, payload: payload() };
}
