// File revisions that an extension stores in a form of its own, marked by a revlog flag.
import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { readLayout, SUPPORTED_REQUIREMENTS, writeRequirements } from "@amalgam/store/layout/requirements";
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

/** The requirements that only an extension meets. */
export function extensionRequirements({ requirements }: RepositoryStorage): string[] {
  return sortedText(requirements).filter((name) => !SUPPORTED_REQUIREMENTS.includes(name));
}

/** Records that the store has revisions with these flags, before any program that cannot read them looks. */
export function requireFormats(repo: RepositoryStorage, flags: number): void {
  // The layout's set is the repository's own, and everything reads it from there.
  const requirements = repo.requirements as Set<string>;
  for (const [flag, { requirement }] of repo.flagProcessors) {
    if (!(flags & flag) || !requirement || requirements.has(requirement)) continue;
    requirements.add(requirement);
    if (repo.isScratch) continue;
    for (const metadata of new Set([repo.sharedMetadata, repo.metadata])) {
      writeRequirements(metadata, new Set([...readLayout(metadata.path).requirements, requirement]));
    }
  }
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
