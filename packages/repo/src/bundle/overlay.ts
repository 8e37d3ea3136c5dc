// A bundle seen as a repository: its revisions are added, in memory only, to those of the one it builds on.
import { HgError } from "@amalgam/base/errors";
import type { Bundle } from "@amalgam/store/bundle/container";
import { readParts } from "@amalgam/store/bundle/parts";
import { addChangegroup } from "@amalgam/store/changegroup/add";
import { ChangegroupReader } from "@amalgam/store/changegroup/format";
import { DRAFT } from "../phases.ts";
import type { LocalRepository } from "../repository.ts";
import { changegroupReaderOf } from "./apply-parts.ts";

function addInMemory(repo: LocalRepository, reader: ChangegroupReader): number[] {
  const firstRev = repo.changelog.length;
  const { duplicates } = addChangegroup(repo.store, reader, undefined);
  const added = Array.from({ length: repo.changelog.length - firstRev }, (_, index) => firstRev + index);
  repo.phases.retract(undefined, DRAFT, added);
  return [...duplicates, ...added].sort((left, right) => left - right);
}

/**
 * Adds a bundle's changesets to a scratch repository, as drafts.
 * @returns The revisions that the bundle has.
 */
export function overlayBundle(repo: LocalRepository, bundle: Bundle): number[] {
  if (bundle.format === "files") throw new HgError("abort", "a packed bundle cannot be read as a repository");
  if (bundle.format === "changegroup") return addInMemory(repo, new ChangegroupReader(bundle.body, "01"));
  let revs: number[] | undefined;
  for (const part of readParts(bundle.body)) {
    if (part.type === "changegroup")
      revs = [...(revs ?? []), ...addInMemory(repo, changegroupReaderOf(part))];
    if (part.type === "error:abort")
      throw new HgError("remote", `remote error:\n${part.parameters.get("message")}`);
  }
  if (!revs) throw new HgError("abort", "No changegroups found");
  return revs;
}
