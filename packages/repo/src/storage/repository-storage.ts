import type { NodeId } from "@amalgam/base/node-id";
import type { Directory } from "@amalgam/base/platform/directory";
import type { Retained } from "@amalgam/base/retained";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { Changelog } from "@amalgam/store/changelog";
import type { FlagProcessor } from "@amalgam/store/revlog/flags";
import type { Store } from "@amalgam/store/store";
import type { Layout } from "./layout.ts";
import type { LockOptions, RepositoryLocks } from "./locks.ts";
import type { RepositoryTransaction, TransactionOptions } from "./transaction.ts";

/**
 * A repository as files, locks and transactions: the lowest of its layers, each of which extends the one below.
 * Taking a lock, rolling back and stripping can replace any layer's parts, so reach them through the
 * repository each time instead of keeping them.
 */
export interface RepositoryStorage {
  readonly layout: Layout;
  /** The absolute path of the working copy. */
  readonly root: string;
  /** The `.hg` folder. */
  readonly metadata: Directory;
  /** The `.hg` folder of the repository that owns the store: `metadata`, unless this is a share. */
  readonly sharedMetadata: Directory;
  readonly storeDirectory: Directory;
  readonly requirements: ReadonlySet<string>;
  readonly isShare: boolean;
  /** It never writes history: what is added, such as a bundle's history, stays in memory. */
  readonly isScratch: boolean;
  readonly ui: Ui;
  readonly config: Config;
  /** In a resident process, what it keeps between commands. */
  readonly retained?: Retained;
  /** The merge programs that have been looked for in vain since it was last closed. Each merged file asks for all. */
  readonly missingPrograms: Set<string>;

  readonly store: Store;
  /** Every changeset, whatever the view. */
  readonly changelog: Changelog;
  /** By revision flag. */
  readonly flagProcessors: Map<number, FlagProcessor>;
  /** The revision with this hash, whatever the view. */
  findRev(id: NodeId): number | undefined;
  /** Forgets whatever another process has changed in the history since it was read. */
  refresh(): void;
  /** Forgets everything that was read from the store, and the bookmarks. */
  invalidate(): void;
  /** Rolls back any transaction, and releases locks and open files. The repository can still be used. */
  close(): void;

  readonly locks: RepositoryLocks;
  /**
   * Holds the store's lock. Whoever needs the working copy's as well must take that one first. Like a
   * transaction, a lock lasts until an asynchronous body has finished.
   */
  withLock<Result>(body: () => Result, options?: LockOptions): Result;
  withWorkingCopyLock<Result>(body: () => Result, options?: LockOptions): Result;
  /** Holds both locks. */
  withLocks<Result>(body: () => Result): Result;

  currentTransaction: RepositoryTransaction | undefined;
  /**
   * Holds the store's lock and makes what the body writes permanent together, or none of it if the body
   * throws. Inside another transaction it joins that one. `beginTransaction` is the form without a body.
   */
  transaction<Result>(
    name: string,
    body: (transaction: RepositoryTransaction) => Result,
    options?: TransactionOptions,
  ): Result;
  /**
   * Saves the working copy's state and an open transaction's changes where a child process can see them.
   * Tells whether that process needs `HG_PENDING` set to the root.
   */
  writePending(): boolean;
  /** Whether this process is a hook of a transaction that is open here, and so sees its changes. */
  readonly readsPending: boolean;
  /** What the transaction that started this process is going to write to a file, if anything. */
  readPending(directory: Directory, name: string): string | undefined;
}
