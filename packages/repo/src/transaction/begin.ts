import { HgError } from "@amalgam/base/errors";
import { sharesBookmarks } from "../names/bookmarks.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { RepositoryTransaction, TrackedChanges, TransactionOptions } from "../storage/transaction.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { announceClose, askToClose, watchForClose } from "./close.ts";
import { hasInterruptedStrip } from "./strip-record.ts";

/** One level of a transaction. End it through these functions, never through the transaction's own. */
export interface OpenTransaction {
  readonly transaction: RepositoryTransaction;
  close(): void;
  /** Rolls back every level. `quiet` leaves out the usual two lines about it. */
  abort(options?: { readonly quiet?: boolean }): void;
}

const ROLLED_BACK = "rollback completed\n";

function newTransactionId(): string {
  return `TXN:${Array.from({ length: 40 }, () => Math.floor(Math.random() * 16).toString(16)).join("")}`;
}

export function requireNoAbandonedTransaction(
  repo: RepositoryStorage,
  { duringStrip }: TransactionOptions = {},
): void {
  const isOwnStrip = duringStrip || repo.store.isHolding;
  if (!repo.storeDirectory.exists("journal") && (isOwnStrip || !hasInterruptedStrip(repo))) return;
  throw new HgError("abort", "abandoned transaction found", {
    hint: "run 'hg recover' to clean up transaction",
  });
}

function startTracking(
  repo: WorkingRepository,
  name: string,
  options: TransactionOptions,
): RepositoryTransaction {
  const report = options.report ?? ((text) => repo.ui.warn(text));
  let hasRolledBack = false;
  // The last line of an abort waits, because Mercurial's comes after the output of the hooks.
  const reportAbort = (text: string | Uint8Array) => {
    if (text === ROLLED_BACK) hasRolledBack = true;
    else report(text);
  };
  const tracked: TrackedChanges = {
    originalPhases: new Map(),
    originalBookmarks: new Map(),
    newMarkers: [],
    afterwards: {},
    doomed: [],
  };
  const transaction = Object.assign(repo.store.begin(name, reportAbort), tracked);
  repo.currentTransaction = transaction;
  transaction.on("close", "repository", () => {
    repo.currentTransaction = undefined;
    if (repo.locks.holds("workingCopy")) repo.workingCopyInUse?.save();
  });
  if (name !== "strip")
    transaction.on("close", "listeners", () => repo.hooks.transactionClosed.call(transaction));
  transaction.on("abort", "repository", () => {
    repo.currentTransaction = undefined;
    repo.invalidate();
    repo.workingCopyInUse?.invalidate();
    if (hasRolledBack || transaction.wasShownToHooks)
      repo.hooks.notify("txnabort", transaction.hookArguments);
    if (hasRolledBack) report(ROLLED_BACK);
  });
  return transaction;
}

function openOutermost(repo: WorkingRepository, name: string, options: TransactionOptions): OpenTransaction {
  if (repo.isScratch) throw new HgError("abort", "cannot change a bundle that is opened as a repository");
  requireNoAbandonedTransaction(repo, options);
  const identity = { txnname: name, txnid: newTransactionId() };
  repo.hooks.ask("pretxnopen", identity);
  if (repo.locks.holds("workingCopy")) repo.workingCopyInUse?.save();
  // The transaction can back up only this share's own file, so that must have what a rollback is to restore.
  if (sharesBookmarks(repo))
    repo.metadata.write("bookmarks", repo.sharedMetadata.readIfExists("bookmarks") ?? "");
  repo.branches.prepareForChanges();
  const watch = watchForClose(repo);
  const transaction = startTracking(repo, name, options);
  Object.assign(transaction.hookArguments, identity);
  return {
    transaction,
    abort: (how) => transaction.abort(how),
    close() {
      if (!options.duringStrip && repo.hooks.beforeTransactionClose.isUsed())
        repo.hooks.beforeTransactionClose.call(transaction);
      // Registered now, so that the hooks run after every other check.
      transaction.on("validate", "repository", () => askToClose(repo, transaction, watch));
      transaction.close();
      announceClose(repo, transaction, watch);
    },
  };
}

/** Takes the store's lock and opens a transaction, or a level inside the open one. */
export function beginTransaction(
  repo: WorkingRepository,
  name: string,
  options: TransactionOptions = {},
): OpenTransaction {
  const outer = repo.currentTransaction;
  if (outer)
    return { transaction: outer.nest(), close: () => outer.close(), abort: (how) => outer.abort(how) };
  const lock = repo.locks.acquire("store");
  let opened: OpenTransaction | undefined;
  const abort: OpenTransaction["abort"] = (how) => {
    try {
      opened?.abort(how);
    } finally {
      lock.failed();
    }
  };
  const orAbort = <Result>(step: () => Result): Result => {
    try {
      return step();
    } catch (error) {
      abort();
      throw error;
    }
  };
  opened = orAbort(() => openOutermost(repo, name, options));
  const { transaction, close } = opened;
  orAbort(() => repo.hooks.transactionOpened.call(transaction));
  return {
    transaction,
    abort,
    close() {
      orAbort(close);
      lock.succeeded();
    },
  };
}
