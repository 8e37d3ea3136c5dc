import { flushDirectory, flushFile, withOpenFile } from "@amalgam/base/platform/descriptors";
import { lstatIfExists, removeIfExists, renameFile, temporaryName } from "@amalgam/base/platform/files";
import { dirname } from "@amalgam/base/platform/paths";
import { type Chunks, writeChunks } from "@amalgam/base/streams/chunks";
import { compressor } from "@amalgam/base/streams/engines";
import { encodeChangegroupBundle, encodePartsBundle } from "@amalgam/store/bundle/container";
import type { OutgoingPart } from "@amalgam/store/bundle/parts";
import type { ChangegroupVersion } from "@amalgam/store/changegroup/format";
import type { Selection } from "@amalgam/store/changegroup/generate";
import { headsOf } from "@amalgam/store/revlog/graph";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { relevantMarkers, sortedMarkers } from "../evolution/relations.ts";
import { DRAFT, PUBLIC, SECRET } from "../storage/phase.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import {
  branchesPart,
  changegroupOf,
  changegroupPart,
  markersPart,
  needsThirdVersion,
  phaseHeads,
  phasesPart,
  tagFilesPart,
} from "./parts.ts";

/** What goes into a bundle of parts. */
export interface BundleContents {
  readonly version: ChangegroupVersion;
  readonly changegroup: boolean;
  readonly phases: boolean;
  readonly markers: "none" | "advisory" | "mandatory";
  readonly tagsCache: boolean;
  readonly branchCache: boolean;
}

export function bundleParts(
  repo: EvolvingHistory,
  selection: Selection,
  contents: BundleContents,
  source: string,
): OutgoingPart[] {
  const { revs } = selection;
  const parts: OutgoingPart[] = [];
  if (contents.changegroup) {
    const isSecret = contents.phases && revs.some((rev) => repo.phases.of(rev) >= SECRET);
    const changegroup = changegroupOf(repo, selection, contents.version, source);
    parts.push(
      changegroupPart(repo, changegroup, contents.version, revs.length, isSecret ? SECRET : undefined),
    );
  }
  if (contents.tagsCache) parts.push(...tagFilesPart(repo, headsOf(repo.changelog, revs)));
  if (contents.branchCache) parts.push(branchesPart(repo, revs));
  if (contents.markers !== "none") {
    const markers = relevantMarkers(
      repo,
      revs.map((rev) => repo.changelog.id(rev)),
    );
    parts.push(...markersPart(sortedMarkers(markers), 1, contents.markers === "advisory"));
  }
  if (contents.phases) parts.push(phasesPart("phase-heads", phaseHeads(repo, revs, [PUBLIC, DRAFT, SECRET])));
  return parts;
}

/** Writes a stream so that the file is whole and on the disk, or is as it was before. */
export function writeStreamFile(path: string, chunks: Chunks, shownPath = path): void {
  // Something like /dev/stdout or a link must be written through, not replaced.
  if (lstatIfExists(path)?.isFile() === false) {
    withOpenFile(path, "w", (descriptor) => writeChunks(descriptor, chunks));
    return;
  }
  const temporary = `${dirname(path)}/${temporaryName("bundle")}`;
  try {
    withOpenFile(temporary, "w", (descriptor) => {
      writeChunks(descriptor, chunks);
      flushFile(descriptor);
    });
    renameFile(temporary, path);
  } catch (error) {
    removeIfExists(temporary);
    throw error instanceof Error && "path" in error && error.path === temporary
      ? Object.assign(error, { path: shownPath })
      : error;
  }
  flushDirectory(dirname(path));
}

export interface BackupFormat {
  readonly compression?: "bzip2" | "none";
  readonly phases?: boolean;
  readonly obsolescence?: boolean;
  /** False leaves out the parts that only spare Mercurial some work. */
  readonly caches?: boolean;
  /** Why the changesets are saved, as hooks are told. `strip` by default. */
  readonly source?: string;
  readonly onSent?: Selection["onSent"];
}

/** The newest changegroup version that every Mercurial able to open this repository can read. */
export function safeVersion(repo: RepositoryStorage): ChangegroupVersion {
  if (needsThirdVersion(repo)) return "03";
  return repo.requirements.has("generaldelta") ? "02" : "01";
}

/** Saves changesets, for a repository that has their parents. */
export function writeBundleFile(
  repo: EvolvingHistory,
  path: string,
  revs: Iterable<number>,
  format: BackupFormat = {},
): void {
  const {
    compression = "bzip2",
    phases = false,
    obsolescence = false,
    caches = true,
    source = "strip",
  } = format;
  const selection = { revs: [...new Set(revs)].sort((left, right) => left - right), onSent: format.onSent };
  const version = safeVersion(repo);
  const packer = compressor(compression);
  if (version === "01" && !phases) {
    writeStreamFile(path, encodeChangegroupBundle(changegroupOf(repo, selection, version, source), packer));
    return;
  }
  const markers = obsolescence ? "mandatory" : "none";
  const contents = {
    version,
    changegroup: true,
    phases,
    markers,
    tagsCache: caches,
    branchCache: caches,
  } as const;
  writeStreamFile(path, encodePartsBundle(bundleParts(repo, selection, contents, source), packer));
}
