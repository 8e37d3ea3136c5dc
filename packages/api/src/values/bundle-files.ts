import { toText } from "@amalgam/base/bytes";
import { NULL_ID } from "@amalgam/base/node-id";
import { makeDirectories } from "@amalgam/base/platform/folders";
import { dirname } from "@amalgam/base/platform/paths";
import { applyChangegroup } from "@amalgam/repo/bundle/apply-changegroup";
import { withBundleFile } from "@amalgam/repo/bundle/apply-file";
import { changegroupReaderOf } from "@amalgam/repo/bundle/apply-parts";
import { Receipt } from "@amalgam/repo/bundle/receipt";
import { writeBundleFile } from "@amalgam/repo/bundle/write";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { DRAFT, type Phase, parsePhase } from "@amalgam/repo/storage/phase";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { readParts } from "@amalgam/store/bundle/parts";
import { ChangegroupReader } from "@amalgam/store/changegroup/format";
import { ChangelogEntry } from "@amalgam/store/changelog";
import { applyDelta } from "@amalgam/text/delta";
import type { BundledChangeset, BundleFiles, BundleOptions } from "../interfaces/stored-state.ts";
import { revsOf } from "./changeset.ts";

/** Calls `use` with the bundle's changegroup, if it has one. */
function withChangegroup(path: string, use: (reader: ChangegroupReader, phase: Phase) => void): void {
  withBundleFile(path, path, (bundle) => {
    if (bundle.format === "changegroup") use(new ChangegroupReader(bundle.body, "01"), DRAFT);
    for (const part of bundle.format === "parts" ? readParts(bundle.body) : []) {
      if (part.type !== "changegroup") continue;
      use(changegroupReaderOf(part), parsePhase(part.parameters.get("targetphase") ?? "") ?? DRAFT);
      return;
    }
  });
}

function list({ changelog }: RepositoryStorage, path: string): BundledChangeset[] {
  const texts = new Map<string, Buffer>([[NULL_ID, Buffer.alloc(0)]]);
  const found: BundledChangeset[] = [];
  withChangegroup(path, (reader) => {
    for (const { id, parent1, parent2, base, delta } of reader.group()) {
      const baseRev = texts.has(base) ? undefined : changelog.findRev(base);
      const baseText = baseRev === undefined ? texts.get(base) : changelog.read(baseRev);
      // A message may be a delta against a changeset that the repository lacks.
      const text = baseText && applyDelta(baseText, delta);
      if (text) texts.set(id, text);
      const message = text ? new ChangelogEntry(toText(text)).description : "";
      found.push({ id, parents: [parent1, parent2].filter((parent) => parent !== NULL_ID), message });
    }
  });
  return found;
}

export function writeChangesetBundle(
  repo: EvolvingHistory,
  path: string,
  revs: readonly number[],
  { compact, operation }: BundleOptions = {},
): void {
  makeDirectories(dirname(path), repo.storeDirectory.createMode);
  const format = compact ? {} : ({ compression: "none", phases: true, obsolescence: true } as const);
  writeBundleFile(repo, path, revs, { ...format, caches: false, source: operation });
}

export function publicBundleFiles(repo: WorkingRepository): BundleFiles {
  return {
    write: (path, changesets, options) => writeChangesetBundle(repo, path, revsOf(repo, changesets), options),
    list: (path) => list(repo, path),
    addChangesets(path, operation) {
      const receipt = new Receipt(repo, { source: operation, url: `bundle:${path}`, name: operation });
      receipt.run(() => withChangegroup(path, (reader, phase) => applyChangegroup(receipt, reader, phase)));
    },
  };
}
