// Changes which files a repository has the history of.

import { HgError } from "@amalgam/base/errors";
import { CHECKED_OUT_NARROWING, NARROWING_FILE, type Narrowing } from "@amalgam/store/layout/narrowing";
import { NARROW_REQUIREMENT } from "@amalgam/store/layout/requirements";
import { folderOfRevlog } from "@amalgam/store/manifest/trees";
import { setRequirement } from "../history/stored-formats.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import { requireNoAbandonedTransaction } from "../transaction/begin.ts";
import { bringIn, leaveOut, misfits } from "../working-copy/partial.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";

/** Sets the store's rules, before anything is added in the transaction. An abort or a recovery takes them back. */
export function writeNarrowing(
  repo: WorkingRepository,
  transaction: RepositoryTransaction,
  narrowing: Narrowing,
): void {
  transaction.backup(NARROWING_FILE, "store");
  repo.storeDirectory.write(NARROWING_FILE, narrowing.text, { durable: true });
  repo.store.reopenManifests();
}

/** Makes the working copy follow the store's rules. Gives the files that left it, but stay since they may have changes. */
export function followNarrowing(repo: WorkingRepository): string[] {
  return repo.withLocks(() => {
    requireNoAbandonedTransaction(repo);
    const { workingCopy, metadata, store } = repo;
    if (store.narrowing) metadata.write(CHECKED_OUT_NARROWING, store.narrowing.text);
    workingCopy.refresh();
    const { missing, surplus } = misfits(workingCopy);
    const kept = leaveOut(
      workingCopy,
      surplus.filter((path) => !store.hasHistoryOf(path)),
    );
    bringIn(workingCopy, missing);
    return kept;
  });
}

/** Makes a repository that is still empty a narrow clone. */
export function startNarrow(repo: WorkingRepository, narrowing: Narrowing): void {
  if (repo.changelog.length > 0 || repo.isShare)
    throw new HgError("abort", "only a new repository with a store of its own can become a narrow clone");
  repo.storeDirectory.write(NARROWING_FILE, narrowing.text);
  repo.metadata.write(CHECKED_OUT_NARROWING, narrowing.text);
  setRequirement(repo, NARROW_REQUIREMENT);
  repo.store.reopenManifests();
}

function isOutside(name: string, narrowing: Narrowing): boolean {
  const folder = folderOfRevlog(name);
  return folder
    ? !narrowing.hasFolder(folder.slice(0, -1))
    : !narrowing.matches(name.slice("data/".length, -".i".length));
}

/** Deletes the history, and the working files, that narrower rules leave out. Gives the names of the store's files. */
export function narrowTo(repo: WorkingRepository, current: Narrowing, narrowing: Narrowing): string[] {
  const isNarrower =
    narrowing.include.every((pattern) => current.include.includes(pattern)) &&
    current.exclude.every((pattern) => narrowing.exclude.includes(pattern));
  if (!isNarrower) throw new HgError("abort", "only a server can widen a narrow clone");
  if (repo.currentTransaction) throw new Error("cannot narrow from inside a transaction");
  const { store, workingCopy } = repo;
  const going = store.files.dataFiles().filter(({ name }) => isOutside(name, narrowing));
  // The working files go first, while their history can still tell whether they have changes.
  leaveOut(
    workingCopy,
    [...workingCopy.dirstate.entries.keys()].filter((path) => !narrowing.matches(path)),
  );
  repo.transaction("narrowing", (transaction) => {
    writeNarrowing(repo, transaction, narrowing);
    for (const { name } of going) store.files.fncache?.remove(name);
  });
  // The files go only once nothing can bring the earlier rules back.
  store.removeUndoFiles();
  for (const { encoded } of going) store.directory.remove(encoded);
  repo.invalidate();
  return going.map(({ name }) => name);
}
