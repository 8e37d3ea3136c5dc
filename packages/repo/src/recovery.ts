import { HgError } from "@amalgam/base/errors";
import { NULL_REV } from "@amalgam/base/node-id";
import {
  describeUndo,
  recoverJournal,
  type UndoDescription,
  undoLastTransaction,
} from "@amalgam/store/transaction/undo";
import { warnOfSetAsideFiles } from "./interactive/record.ts";
import { MergeState } from "./merge/state.ts";
import type { LocalRepository } from "./repository.ts";
import { finishInterruptedStrip } from "./strip.ts";

/** Rolls back a transaction whose process died, and finishes such a strip. Gives whether there was either. */
export function recover(repo: LocalRepository): boolean {
  return repo.withLocks(() => {
    const isInterrupted = repo.storeDirectory.exists("journal");
    if (isInterrupted) {
      repo.ui.status("rolling back interrupted transaction\n");
      recoverJournal(repo.store.places, (text) => repo.ui.warn(text));
      repo.invalidate();
      repo.workingCopyInUse?.invalidate();
    }
    warnOfSetAsideFiles(repo);
    return finishInterruptedStrip(repo) || isInterrupted;
  });
}

export interface RollbackOptions {
  readonly dryRun?: boolean;
  /** Undoes a commit even if it is not checked out. */
  readonly force?: boolean;
}

function announcement(undone: UndoDescription | undefined, verbose: boolean): string {
  if (!undone) return "rolling back unknown transaction\n";
  const detail = verbose && undone.detail ? `: ${undone.detail}` : "";
  return `repository tip rolled back to revision ${undone.originalLength - 1} (undo ${undone.name}${detail})\n`;
}

function resetWorkingCopy(repo: LocalRepository): void {
  const { workingCopy, metadata, ui } = repo;
  workingCopy.invalidate();
  const branch = metadata.readTextIfExists("undo.branch");
  if (branch !== undefined) workingCopy.setBranch(branch.replace(/\n$/, ""));
  else
    ui.warn(
      `named branch could not be reset: current branch is still '${ui.encoding.toLocal(workingCopy.branch)}'\n`,
    );
  const [first, second] = workingCopy.parentIds.map((id) => repo.findRev(id) ?? NULL_REV);
  const parents = second === NULL_REV ? `revision ${first}` : `revisions ${first} and ${second}`;
  ui.status(`working directory now based on ${parents}\n`);
  MergeState.clear(repo);
}

/** Undoes the last transaction, for good. Gives whether there was one to undo. */
export function rollBack(repo: LocalRepository, { dryRun, force }: RollbackOptions = {}): boolean {
  return repo.withLocks(() => {
    const { ui, store, workingCopy } = repo;
    if (store.directory.exists("journal")) {
      throw new HgError("abort", "abandoned transaction found", {
        hint: "run 'hg recover' to clean up transaction",
      });
    }
    if (!store.directory.exists("undo")) return false;
    const undone = describeUndo(store.places);
    const parents = workingCopy.parentIds;
    if (
      !force &&
      undone?.name === "commit" &&
      parents[0] !== store.changelog.id(store.changelog.length - 1)
    ) {
      throw new HgError("abort", "rollback of last commit while not checked out may lose data", {
        hint: "use -f to force",
      });
    }
    ui.status(announcement(undone, ui.verbose));
    if (dryRun) return true;
    const { restoreDirstate } = undoLastTransaction(store.places, (text) => ui.warn(text));
    repo.invalidate();
    if (parents.some((id) => repo.findRev(id) === undefined)) {
      restoreDirstate();
      resetWorkingCopy(repo);
    }
    return true;
  });
}
