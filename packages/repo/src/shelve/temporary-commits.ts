// Shelving works on changesets that live only inside a transaction.
import type { CommitOptions } from "../commit/working-copy.ts";
import type { NamedHistory } from "../names/named-history.ts";
import { INTERNAL, SECRET } from "../storage/phase.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import { beginTransaction } from "../transaction/begin.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";

/** What every temporary commit has in common. */
export function temporaryCommitOptions({ requirements }: RepositoryStorage): CommitOptions {
  const hasInternalPhase = requirements.has("internal-phase-2") || requirements.has("internal-phase");
  return {
    user: "shelve@localhost",
    extra: { internal: "shelve" },
    phase: hasInternalPhase ? INTERNAL : SECRET,
    allowEmpty: false,
  };
}

/**
 * Runs `body` in a transaction that is then undone, except for the dirstate and branch that it ends with. If it
 * throws, they are undone too. It may instead call `keep`, which makes the transaction final.
 */
export function withTemporaryCommits<Result>(
  repo: WorkingRepository,
  name: string,
  body: (keep: () => void) => Result,
): Result {
  const { close, abort } = beginTransaction(repo, name, { report() {} });
  let isKept = false;
  let result: Result;
  try {
    result = body(() => {
      isKept = true;
      close();
    });
  } catch (error) {
    if (!isKept) abort();
    throw error;
  }
  if (isKept) return result;
  const dirstate = repo.workingCopy.dirstate.snapshot();
  const { branch } = repo.workingCopy;
  abort();
  if (repo.workingCopy.branch !== branch) repo.workingCopy.setBranch(branch);
  repo.workingCopy.dirstate.restore(dirstate);
  repo.workingCopy.save();
  return result;
}

export function reactivateBookmark(repo: NamedHistory, name: string | undefined): void {
  if (name !== undefined && repo.bookmarks.has(name)) repo.bookmarks.activate(name);
}

export function quietly<Result>(repo: RepositoryStorage, action: () => Result): Result {
  return repo.config.withOverrides({ "ui.quiet": true }, action);
}
