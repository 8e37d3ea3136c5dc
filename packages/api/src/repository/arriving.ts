// Changesets that an extension has converted from another kind of repository.
import { asBuffer } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { applyRevisions } from "@amalgam/repo/bundle/apply-changegroup";
import { Receipt } from "@amalgam/repo/bundle/receipt";
import { writeChangeset } from "@amalgam/repo/commit/write";
import type { Changeset as StoredChangeset } from "@amalgam/repo/history/changeset";
import type { FileChange } from "@amalgam/repo/history/new-changeset";
import { DRAFT, PUBLIC } from "@amalgam/repo/storage/phase";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { checkStoredPath } from "@amalgam/store/changegroup/add";
import type { Changeset } from "../interfaces/changeset.ts";
import type { ArrivingChangeset, Receive } from "../interfaces/peers.ts";
import { publicChangeset, storedChangeset } from "../values/changeset.ts";

function versionIn(changeset: StoredChangeset, path: string): FileChange {
  return { read: () => changeset.read(path), flag: changeset.flag(path), storedAs: changeset.fileId(path) };
}

function changesOf(
  repo: WorkingRepository,
  { files }: ArrivingChangeset,
  [first, second]: readonly StoredChangeset[],
): Map<string, FileChange | undefined> {
  const changes = new Map<string, FileChange | undefined>();
  for (const [path, { before, after }] of second ? first.manifest.diff(second.manifest) : []) {
    if (before && after && before.id !== after.id && !files.has(path))
      changes.set(path, { ...versionIn(first, path), copySource: first.copySource(path) });
  }
  for (const [path, file] of files) {
    if (!file) changes.set(path, undefined);
    else if ("contents" in file)
      changes.set(path, {
        read: () => asBuffer(file.contents),
        flag: file.flag ?? "",
        copySource: file.copySource,
      });
    else changes.set(path, versionIn(storedChangeset(repo, file), path));
  }
  return changes;
}

export function addConverted(repo: WorkingRepository, arriving: ArrivingChangeset): Changeset {
  if (arriving.parents.length > 2) throw new HgError("input", "a changeset has at most two parents");
  const parents = arriving.parents.map((parent) => storedChangeset(repo, parent));
  const planned = { ...arriving, parents, files: changesOf(repo, arriving, parents), phase: DRAFT };
  for (const path of arriving.files.keys()) checkStoredPath(repo.store, path);
  return publicChangeset(repo.hooks.withoutEvents(() => writeChangeset(repo, planned)));
}

/** Gives the change in the number of heads. */
export function receiveConverted(
  repo: WorkingRepository,
  origin: { readonly url: string; readonly confirm?: boolean },
  fill: Parameters<Receive>[0],
): number {
  const receipt = new Receipt(repo, { ...origin, source: "pull", isConverted: true });
  // Each is added as a draft, and `fill` may have published it since.
  receipt.run(() =>
    applyRevisions(
      receipt,
      () => {
        fill((changeset) => addConverted(repo, changeset));
        return { duplicates: [], files: 0, fileRevisions: 0, flags: 0 };
      },
      PUBLIC,
    ),
  );
  return receipt.counts.heads;
}
