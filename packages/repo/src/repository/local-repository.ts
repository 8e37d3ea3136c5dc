import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID, NULL_REV, WORKING_ID, WORKING_REV } from "@amalgam/base/node-id";
import type { Directory } from "@amalgam/base/platform/directory";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { Changelog } from "@amalgam/store/changelog";
import type { FlagProcessor } from "@amalgam/store/revlog/flags";
import { Store } from "@amalgam/store/store";
import { Obsolescence } from "../evolution/obsolescence.ts";
import { Phases } from "../evolution/phases.ts";
import { type View, Visibility } from "../evolution/visibility.ts";
import { Changeset } from "../history/changeset.ts";
import { NO_SERVICES, type RepositoryServices } from "../history/services.ts";
import type { Tree } from "../history/tree.ts";
import { RepositoryHooks } from "../hooks/hooks.ts";
import { Bookmarks, bookmarksDirectory } from "../names/bookmarks.ts";
import { Branches } from "../names/branches/branches.ts";
import { lookupRevision, unknownRevision } from "../names/lookup.ts";
import { Tags } from "../names/tags/tags.ts";
import type { Layout } from "../storage/layout.ts";
import { type LockOptions, RepositoryLocks } from "../storage/locks.ts";
import { runInScope } from "../storage/scope.ts";
import {
  beginTransaction,
  type RepositoryTransaction,
  type TransactionOptions,
} from "../transaction/begin.ts";
import { warnOfInterruptedStrip } from "../transaction/strip-record.ts";
import { WorkingCopy } from "../working-copy/working-copy.ts";
import { Reloadable } from "./reloadable.ts";

export interface RepositoryOptions {
  readonly ui: Ui;
  /** With the repository's own hgrc files already read. */
  readonly config: Config;
  /** `visible` by default. `--hidden` asks for `all`, and a server for `served`. */
  readonly view?: View;
  /** Makes a repository that never writes history: what is added, such as a bundle's history, stays in memory. */
  readonly scratch?: boolean;
}

/**
 * An open repository: a hub whose parts are read on first use. Taking a lock, rolling back and stripping can
 * replace the parts, so reach them through the repository each time instead of keeping them.
 */
export class LocalRepository {
  /** The absolute path of the working copy. */
  readonly root: string;
  /** The `.hg` folder. */
  readonly metadata: Directory;
  /** The `.hg` folder of the repository that owns the store: `metadata`, unless this is a share. */
  readonly sharedMetadata: Directory;
  readonly storeDirectory: Directory;
  readonly requirements: ReadonlySet<string>;
  readonly ui: Ui;
  readonly config: Config;
  readonly isScratch: boolean;
  readonly hooks = new RepositoryHooks();
  readonly locks = new RepositoryLocks(this);
  readonly visibility = new Visibility(this);
  /** By revision flag. */
  readonly flagProcessors = new Map<number, FlagProcessor>();
  /** The changesets whose phase was asked for by name, and so is not corrected when they replace others. */
  readonly chosenPhases = new Set<NodeId>();
  services: RepositoryServices = NO_SERVICES;
  /** Which changesets lookups, heads, branches and tags take into account. */
  view: View;
  currentTransaction: RepositoryTransaction | undefined;
  /** Changes whenever revision numbers may have changed. */
  numbering = 0;

  private readonly parts;
  private loadedStore: Store | undefined;
  private loadedBranches: Branches | undefined;
  private loadedTags: Tags | undefined;
  private loadedWorkingCopy: WorkingCopy | undefined;
  private reloads = 0;

  constructor(
    readonly layout: Layout,
    options: RepositoryOptions,
  ) {
    this.root = layout.root;
    this.metadata = layout.metadata;
    this.sharedMetadata = layout.sharedMetadata;
    this.storeDirectory = layout.store;
    this.requirements = layout.requirements;
    this.ui = options.ui;
    this.config = options.config;
    this.view = options.view ?? "visible";
    this.isScratch = options.scratch ?? false;
    const inStore = (name: string) => () => [this.storeDirectory.pathOf(name)];
    this.parts = {
      phases: new Reloadable(inStore("phaseroots"), () => new Phases(this)),
      obsolescence: new Reloadable(inStore("obsstore"), () => new Obsolescence(this)),
      bookmarks: new Reloadable(
        () => [bookmarksDirectory(this).pathOf("bookmarks"), this.metadata.pathOf("bookmarks.current")],
        () => new Bookmarks(this),
      ),
    };
  }

  get store(): Store {
    if (!this.loadedStore) {
      const { config, ui, flagProcessors } = this;
      this.loadedStore = new Store(this.layout, { config, ui, flagProcessors, pending: this.readsPending });
      if (this.isScratch) this.loadedStore.detach();
    }
    return this.loadedStore;
  }

  /** Every changeset, whatever the view. */
  get changelog(): Changelog {
    return this.store.changelog;
  }

  get phases(): Phases {
    return this.parts.phases.get();
  }

  get obsolescence(): Obsolescence {
    return this.parts.obsolescence.get();
  }

  get bookmarks(): Bookmarks {
    return this.parts.bookmarks.get();
  }

  get branches(): Branches {
    this.loadedBranches ??= new Branches(this);
    return this.loadedBranches;
  }

  get tags(): Tags {
    this.loadedTags ??= new Tags(this);
    return this.loadedTags;
  }

  get workingCopy(): WorkingCopy {
    this.loadedWorkingCopy ??= new WorkingCopy(this);
    return this.loadedWorkingCopy;
  }

  /** The working copy, if anything has used it. */
  get workingCopyInUse(): WorkingCopy | undefined {
    return this.loadedWorkingCopy;
  }

  get isShare(): boolean {
    return this.sharedMetadata !== this.metadata;
  }

  /** Whether this process is a hook of a transaction that is open here, and so sees its changes. */
  get readsPending(): boolean {
    return this.ui.env.HG_PENDING === this.root;
  }

  /** Changes whenever changesets, phases or markers do, for those who keep something derived from them. */
  get historyState(): string {
    return `${this.reloads} ${this.changelog.length} ${this.phases.version} ${this.obsolescence.version}`;
  }

  /** The revision with this hash, whatever the view. */
  findRev(id: NodeId): number | undefined {
    if (id === NULL_ID) return NULL_REV;
    return id === WORKING_ID ? WORKING_REV : this.changelog.findRev(id);
  }

  /** Whether a view has the changeset. */
  has(id: NodeId, view: View = this.view): boolean {
    const rev = this.findRev(id);
    return rev !== undefined && !this.visibility.excluded(view).has(rev);
  }

  /** A changeset by its number or full hash, whatever the view. */
  changeset(revision: number | NodeId): Changeset {
    const rev = typeof revision === "number" ? revision : this.findRev(revision);
    if (rev === WORKING_REV) throw new HgError("abort", "working directory revision cannot be specified");
    if (rev === undefined || rev >= this.changelog.length || rev < NULL_REV)
      throw unknownRevision(`${revision}`);
    return new Changeset(this, rev);
  }

  /** Like `changeset`, and gives the working copy for `WORKING_REV`. */
  tree(rev: number): Tree {
    return rev === WORKING_REV ? this.workingCopy : this.changeset(rev);
  }

  /** The changeset in view that a number, name or hash from the user stands for. */
  lookup(symbol: string): Changeset {
    return this.changeset(lookupRevision(this, symbol));
  }

  /** The newest changeset in view. */
  get tip(): Changeset {
    return this.changeset(this.visibility.tip());
  }

  /** Like the locks and `transaction`, this lasts until an asynchronous body has finished. */
  withView<Result>(view: View, body: () => Result): Result {
    const previous = this.view;
    const restore = () => {
      this.view = previous;
    };
    this.view = view;
    return runInScope({ succeeded: restore, failed: restore }, body);
  }

  /** Holds the store's lock. Whoever needs the working copy's as well must take that one first. */
  withLock<Result>(body: () => Result, options?: LockOptions): Result {
    return runInScope(this.locks.acquire("store", options), body);
  }

  withWorkingCopyLock<Result>(body: () => Result, options?: LockOptions): Result {
    return runInScope(this.locks.acquire("workingCopy", options), body);
  }

  /** Holds both locks. */
  withLocks<Result>(body: () => Result): Result {
    return this.withWorkingCopyLock(() => this.withLock(body));
  }

  /**
   * Holds the store's lock and makes what the body writes permanent together, or none of it if the body
   * throws. Inside another transaction it joins that one. `beginTransaction` is the form without a body.
   */
  transaction<Result>(
    name: string,
    body: (transaction: RepositoryTransaction) => Result,
    options?: TransactionOptions,
  ): Result {
    const { transaction, close, abort } = beginTransaction(this, name, options);
    return runInScope({ succeeded: close, failed: abort }, () => body(transaction));
  }

  /**
   * Saves the working copy's state and an open transaction's changes where a child process can see them.
   * Tells whether that process needs `HG_PENDING` set to the root.
   */
  writePending(): boolean {
    if (this.locks.holds("workingCopy")) this.loadedWorkingCopy?.save();
    return this.currentTransaction?.writePending() ?? false;
  }

  /** What the transaction that started this process is going to write to a file, if anything. */
  readPending(directory: Directory, name: string): string | undefined {
    return this.readsPending ? directory.readTextIfExists(`${name}.pending`) : undefined;
  }

  /** Forgets whatever another process has changed in the history since it was read. */
  refresh(): void {
    if (this.isScratch || this.currentTransaction) return;
    this.loadedTags = undefined;
    this.visibility.invalidate();
    if (this.loadedStore?.refresh()) {
      this.invalidate();
      return;
    }
    for (const part of Object.values(this.parts).filter((candidate) => candidate.isStale())) {
      part.drop();
      this.reloads++;
    }
  }

  /** Notes that the files hold what this process has in memory. Valid only under the store's lock. */
  markCurrent(): void {
    for (const part of Object.values(this.parts)) part.markCurrent();
  }

  reloadBookmarks(): void {
    this.parts.bookmarks.drop();
    this.reloads++;
  }

  /** Forgets everything that was read from the store, and the bookmarks. */
  invalidate(): void {
    this.loadedStore?.refresh();
    for (const part of Object.values(this.parts)) part.drop();
    this.loadedBranches = undefined;
    this.loadedTags = undefined;
    this.numbering++;
    this.reloads++;
  }

  /** Rolls back any transaction, and releases locks and open files. The repository can still be used. */
  close(): void {
    try {
      this.loadedStore?.close();
    } finally {
      this.locks.releaseAll();
    }
    if (this.loadedStore && !this.isScratch) warnOfInterruptedStrip(this);
  }
}
