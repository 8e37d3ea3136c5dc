// File revisions that an extension stores in a form of its own, marked by a revlog flag.

import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import {
  NARROW_REQUIREMENT,
  type Requirements,
  readLayout,
  SPARSE_REQUIREMENT,
  SUPPORTED_REQUIREMENTS,
  TREE_REQUIREMENT,
  WORKING_COPY_REQUIREMENTS,
  writeRequirements,
} from "@amalgam/store/layout/requirements";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { Changeset } from "./changeset.ts";

/** A file's revision as its revlog holds it. Undefined if the changeset has no such file. */
export function storedFormOf(
  changeset: Changeset,
  path: string,
): { readonly flags: number; read(): Buffer } | undefined {
  const id = changeset.fileId(path);
  if (id === undefined) return undefined;
  const filelog = changeset.repo.store.filelog(path);
  const rev = filelog.rev(id);
  return { flags: filelog.flags(rev), read: () => filelog.rawText(rev) };
}

/** These say how much of a repository is here, and nothing of how it is stored. */
const PARTIAL = [NARROW_REQUIREMENT, SPARSE_REQUIREMENT];

/** The requirements of stored formats and of stand-ins, which only an extension meets. */
export function extensionRequirements({ requirements }: RepositoryStorage): string[] {
  return sortedText(requirements).filter(
    (name) => !SUPPORTED_REQUIREMENTS.includes(name) && !PARTIAL.includes(name),
  );
}

/** Whether the store may have revisions with flags, which only the third changegroup format can carry. */
export function hasStoredFormats({ flagProcessors, requirements }: RepositoryStorage): boolean {
  return [...flagProcessors.values()].some(({ requirement }) => requirement && requirements.has(requirement));
}

/** Adds a requirement or takes it away, at once. */
export function setRequirement(repo: RepositoryStorage, requirement: string, isPresent = true): void {
  // The layout's set is the repository's own, and everything reads it from there.
  const change = (requirements: Requirements) => {
    (requirements as Set<string>)[isPresent ? "add" : "delete"](requirement);
    return requirements;
  };
  if (repo.requirements.has(requirement) === isPresent) return;
  change(repo.requirements);
  if (repo.isScratch) return;
  const owners = WORKING_COPY_REQUIREMENTS.includes(requirement)
    ? [repo.metadata]
    : [repo.sharedMetadata, repo.metadata];
  for (const metadata of new Set(owners))
    writeRequirements(metadata, change(readLayout(metadata.path).requirements));
}

/** Records that the store has revisions with these flags, before any program that cannot read them looks. */
export function requireFormats(repo: RepositoryStorage, flags: number): void {
  for (const [flag, { requirement }] of repo.flagProcessors)
    if (flags & flag && requirement) setRequirement(repo, requirement);
}

/** Gets ready to receive tree manifests, which an empty repository takes on as its format. */
export function acceptTrees(repo: RepositoryStorage): void {
  if (repo.requirements.has(TREE_REQUIREMENT)) return;
  if (repo.changelog.length > 0 && !repo.isScratch) {
    throw new HgError(
      "abort",
      "bundle contains tree manifests, but local repo is non-empty and does not use tree manifests",
    );
  }
  setRequirement(repo, TREE_REQUIREMENT);
  repo.store.reopenManifests();
}

/** Refuses to move history to a repository whose extensions could not read it. */
export function checkDestinationSupports(
  source: RepositoryStorage,
  supports: (requirement: string) => boolean,
  hint?: string,
): void {
  const missing = extensionRequirements(source).filter((name) => !supports(name));
  if (missing.length === 0) return;
  throw new HgError(
    "abort",
    `required features are not supported in the destination: ${missing.join(", ")}`,
    { hint },
  );
}

export function supportsRequirement({ flagProcessors }: RepositoryStorage, name: string): boolean {
  return [...flagProcessors.values()].some(({ requirement }) => requirement === name);
}
