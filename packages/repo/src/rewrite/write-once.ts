// A rewrite's new changesets come after the old ones, so the strip of those would cut them off as soon as they
// were written. Instead their transaction saves them in the strip's bundle and keeps them in memory, and they
// reach the revlogs once, after the cut. To a recovery this is a strip that has set them aside.

import type { NodeId } from "@amalgam/base/node-id";
import { removeIfExists } from "@amalgam/base/platform/files";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import { rootsOf } from "@amalgam/store/revlog/graph";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import { type SavedStrip, saveKept } from "../strip/kept.ts";
import { planStrip, saveBackup } from "../strip/plan.ts";
import { clearStripRecord, recordKeptBookmarks, recordStrip } from "../transaction/strip-record.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import type { ReplaceOptions } from "./replace.ts";

type Backup = Pick<ReplaceOptions, "operation" | "backup">;

/** Whether anyone could tell that the changesets are not in the store when their transaction has closed. */
function isWatched({ config, hooks, ui }: WorkingRepository): boolean {
  return (
    config.items("hooks").some(([, command]) => command !== "") ||
    hooks.transactionClosed.isUsed() ||
    hooks.afterRewrite.isUsed() ||
    hooks.anyEvent.isUsed() ||
    // Its account of the bundles has a fixed order.
    ui.verbose
  );
}

export class SingleWrite {
  saved: SavedStrip | undefined;

  constructor(private readonly repo: WorkingRepository) {}

  /** Call while the transaction is open that has the successors of the changesets which are `going`. */
  attempt(going: ReadonlySet<NodeId>, options: Backup): void {
    const { repo } = this;
    const { obsolescence, currentTransaction: transaction } = repo;
    if (
      going.size === 0 ||
      obsolescence.isEnabled("createmarkers") ||
      obsolescence.hasMarkers ||
      isWatched(repo)
    )
      return;
    transaction?.on("finalize", "single write", () => {
      if (repo.store.canHoldBack) this.save(transaction, going, options);
    });
  }

  /** Runs the rest of the rewrite, from the close of that transaction to the end of the strip. */
  around(rest: () => void): void {
    try {
      rest();
    } catch (error) {
      // If this fails too, the record stands for `hg recover`. The first failure is the one to report.
      unlessUnreadable(() => this.writeWhatIsHeld());
      throw error;
    }
    this.writeWhatIsHeld();
  }

  /** Call in any transaction that moves bookmarks before the strip. */
  noteBookmarks(): void {
    if (this.saved) recordKeptBookmarks(this.repo, this.saved.kept.path, this.saved.plan.kept);
  }

  /** Writes the changesets the ordinary way, if the strip has not taken them. */
  private writeWhatIsHeld(): void {
    const { repo, saved } = this;
    if (!saved || !repo.store.isHolding) return;
    try {
      repo.transaction("strip", (transaction) => repo.store.writeHeld(transaction));
    } finally {
      repo.store.dropHeld();
      repo.invalidate();
    }
    repo.store.removeUndoFiles();
    clearStripRecord(repo);
    removeIfExists(saved.kept.path);
  }

  private save(
    transaction: RepositoryTransaction,
    going: ReadonlySet<NodeId>,
    { operation, backup = true }: Backup,
  ): void {
    const { repo } = this;
    const { changelog } = repo;
    const revs = [...going].map((id) => repo.changeset(id).rev);
    const roots = rootsOf(changelog, revs).map((rev) => changelog.id(rev));
    const plan = planStrip(repo, roots);
    // New changesets that come before the cut would never be written.
    if (plan.stripped[0] > transaction.originalLength || plan.stripped.length !== going.size) return;
    const kept = saveKept(repo, plan);
    if (!kept) return;
    const backupPath = backup ? saveBackup(repo, plan, operation) : undefined;
    const { length } = changelog;
    const isFor = (ids: readonly NodeId[]) => changelog.length === length && ids.join() === roots.join();
    this.saved = { plan, kept, backupPath, isFor };
    this.noteBookmarks();
    recordStrip(repo, kept.path, transaction);
    repo.store.holdBack();
  }
}
