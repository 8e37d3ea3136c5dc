import { HgError, isHgError } from "@amalgam/base/errors";
import { NULL_ID, NULL_REV } from "@amalgam/base/node-id";
import { isMissing } from "@amalgam/base/system-errors";
import { LastTransaction } from "@amalgam/store/recovery/last-transaction";
import { recoverJournal } from "@amalgam/store/recovery/recover";
import type { Description } from "@amalgam/store/transaction/description";
import type { History } from "../history/history.ts";
import { warnOfSetAsideFiles } from "../interactive/record.ts";
import { MergeState } from "../merge/state/state.ts";
import { sharesBookmarks } from "../names/bookmarks.ts";
import { finishInterruptedStrip } from "../strip/strip.ts";
import { requireNoAbandonedTransaction } from "../transaction/begin.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";

/** Rolls back a transaction whose process died, and finishes such a strip. Gives whether there was either. */
export function recover(repo: WorkingRepository): boolean {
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
  /** Undoes a commit even if it is not checked out, and a transaction of another share. */
  readonly force?: boolean;
}

function announcement(undone: Description | undefined, verbose: boolean): string {
  if (!undone) return "rolling back unknown transaction\n";
  const detail = verbose && undone.detail ? `: ${undone.detail}` : "";
  return `repository tip rolled back to revision ${undone.originalLength - 1} (undo ${undone.name}${detail})\n`;
}

function resetWorkingCopy(repo: WorkingRepository, isBranchKnown: boolean): void {
  const { workingCopy, ui } = repo;
  workingCopy.invalidate();
  if (!isBranchKnown) {
    const branch = ui.encoding.toLocal(workingCopy.branch);
    ui.warn(`named branch could not be reset: current branch is still '${branch}'\n`);
  }
  const { dirstate } = workingCopy;
  if (dirstate.parents.some((id) => repo.findRev(id) === undefined)) dirstate.reset(NULL_ID, []);
  const [first, second] = dirstate.parents.map((id) => repo.changelog.rev(id));
  const parents = second === NULL_REV ? `revision ${first}` : `revisions ${first} and ${second}`;
  ui.status(`working directory now based on ${parents}\n`);
  MergeState.clear(repo);
}

function requireNothingAtStake(repo: History, last: LastTransaction): void {
  const { changelog, workingCopy } = repo;
  const hint = "use -f to force";
  if (last.isDescribedElsewhere) {
    throw new HgError(
      "abort",
      "the last transaction was made in another working copy that shares this store",
      {
        hint: `roll it back there, or ${hint}`,
      },
    );
  }
  if (
    last.description?.name === "commit" &&
    workingCopy.dirstate.parents[0] !== changelog.id(changelog.length - 1)
  )
    throw new HgError("abort", "rollback of last commit while not checked out may lose data", { hint });
}

/** Changesets that cannot be read are a reason to roll back, as when Mercurial was killed in its own rollback. */
function announceRemoval(repo: History, first: number): void {
  const revs = Array.from({ length: repo.changelog.length - first }, (_, index) => first + index);
  try {
    if (revs.length > 0) repo.hooks.beforeRemoval.call({ revs });
  } catch (error) {
    // A listener's failure comes wrapped in one that names its extension.
    if (!isHgError(error, "storage") && !(isHgError(error) && isMissing(error.cause))) throw error;
    repo.ui.warn("the changesets that are rolled back are damaged, so no copy of them is kept\n");
  }
}

/** Undoes the last transaction, for good. Gives whether there was one to undo. */
export function rollBack(repo: WorkingRepository, { dryRun, force }: RollbackOptions = {}): boolean {
  return repo.withLocks(() => {
    const { ui, store, workingCopy, metadata } = repo;
    requireNoAbandonedTransaction(repo);
    const last = LastTransaction.read(store, (text) => ui.warn(text));
    if (!last) return false;
    if (!force) requireNothingAtStake(repo, last);
    ui.status(announcement(last.description, ui.verbose));
    if (dryRun) return true;
    announceRemoval(repo, last.originalLength);
    const losesParent = last.removesAny(workingCopy.dirstate.parents);
    const isBranchKnown = last.knowsBranch;
    const shared = last.isMarkedHere && sharesBookmarks(repo) && metadata.readIfExists("undo.bookmarks");
    if (losesParent) repo.hooks.beforeTrackingChange.call();
    last.undo({ workingState: losesParent });
    if (shared) repo.sharedMetadata.write("bookmarks", shared);
    repo.invalidate();
    if (losesParent) resetWorkingCopy(repo, isBranchKnown);
    return true;
  });
}
