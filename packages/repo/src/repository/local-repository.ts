import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID, NULL_REV, WORKING_ID, WORKING_REV } from "@amalgam/base/node-id";
import type { Directory } from "@amalgam/base/platform/directory";
import type { Retained } from "@amalgam/base/retained";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { Changelog } from "@amalgam/store/changelog";
import type { FlagProcessor } from "@amalgam/store/revlog/flags";
import { Store } from "@amalgam/store/store";
import { Obsolescence } from "../evolution/obsolescence.ts";
import { Phases } from "../evolution/phases.ts";
import { type View, Visibility } from "../evolution/visibility.ts";
import { Changeset } from "../history/changeset.ts";
import { RepositoryHooks } from "../history/hooks.ts";
import { NO_SERVICES, type RepositoryServices } from "../history/services.ts";
import type { Tree } from "../history/tree.ts";
import { MergeState } from "../merge/state/state.ts";
import { Bookmarks, bookmarksDirectory } from "../names/bookmarks.ts";
import { Branches } from "../names/branches/branches.ts";
import { lookupRevision, unknownRevision } from "../names/lookup.ts";
import type { NamedHistory } from "../names/named-history.ts";
import { readLocalTags } from "../names/tags/files.ts";
import { Tags } from "../names/tags/tags.ts";
import type { Layout } from "../storage/layout.ts";
import { type LockOptions, RepositoryLocks } from "../storage/locks.ts";
import { runInScope } from "../storage/scope.ts";
import type { RepositoryTransaction, TransactionOptions } from "../storage/transaction.ts";
import { beginTransaction } from "../transaction/begin.ts";
import { warnOfInterruptedStrip } from "../transaction/strip-record.ts";
import { WorkingCopy } from "../working-copy/working-copy.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { Reloadable } from "./reloadable.ts";

export interface RepositoryOptions {
  readonly ui: Ui;
  /** With the repository's own hgrc files already read. */
  readonly config: Config;
  /** `visible` by default. `--hidden` asks for `all`, and a server for `served`. */
  readonly view?: View;
  /** Makes a repository that never writes history: what is added, such as a bundle's history, stays in memory. */
  readonly scratch?: boolean;
  readonly retained?: Retained;
}

/** The changesets that have a bookmark or a tag that is not global, and the two sides of a merge with unresolved files. */
function heldInView(repo: NamedHistory): NodeId[] {
  const named = [
    ...repo.bookmarks.entries().map(([, id]) => id),
    ...[...readLocalTags(repo).values()].flatMap((ids) => ids.slice(-1)),
    ...(repo.hooks.tags.isUsed() ? repo.hooks.tags.call(new Map()).values() : []),
  ];
  const merge = MergeState.read(repo);
  return merge.unresolved().length > 0 ? [...named, merge.localId, merge.otherId] : named;
}

/**
 * An open repository: every layer's parts, each read on first use. Only what opens or closes a repository needs
 * this class. Other code takes the lowest layer that serves it.
 */
export class LocalRepository implements WorkingRepository {
  readonly root: string;
  readonly metadata: Directory;
  readonly sharedMetadata: Directory;
  readonly storeDirectory: Directory;
  readonly requirements: ReadonlySet<string>;
  readonly ui: Ui;
  readonly config: Config;
  readonly isScratch: boolean;
  readonly retained: Retained | undefined;
  readonly hooks = new RepositoryHooks();
  readonly locks = new RepositoryLocks(this);
  readonly visibility = new Visibility(this, {
    version: () => this.bookmarks.version,
    ids: () => heldInView(this),
  });
  readonly flagProcessors = new Map<number, FlagProcessor>();
  readonly missingPrograms = new Set<string>();
  readonly chosenPhases = new Set<NodeId>();
  services: RepositoryServices = NO_SERVICES;
  view: View;
  currentTransaction: RepositoryTransaction | undefined;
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
    this.retained = options.retained;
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
      const { config, ui, flagProcessors, retained } = this;
      this.loadedStore = new Store(this.layout, {
        config,
        ui,
        flagProcessors,
        retained,
        pending: this.readsPending,
      });
      if (this.isScratch) this.loadedStore.detach();
    }
    return this.loadedStore;
  }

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

  get workingCopyInUse(): WorkingCopy | undefined {
    return this.loadedWorkingCopy;
  }

  get isShare(): boolean {
    return this.sharedMetadata !== this.metadata;
  }

  get readsPending(): boolean {
    return this.ui.env.HG_PENDING === this.root;
  }

  get historyState(): string {
    return `${this.reloads} ${this.changelog.length} ${this.phases.version} ${this.obsolescence.version}`;
  }

  findRev(id: NodeId): number | undefined {
    if (id === NULL_ID) return NULL_REV;
    return id === WORKING_ID ? WORKING_REV : this.changelog.findRev(id);
  }

  has(id: NodeId, view: View = this.view): boolean {
    const rev = this.findRev(id);
    return rev !== undefined && !this.visibility.excluded(view).has(rev);
  }

  changeset(revision: number | NodeId): Changeset {
    const rev = typeof revision === "number" ? revision : this.findRev(revision);
    if (rev === WORKING_REV) throw new HgError("abort", "working directory revision cannot be specified");
    if (rev === undefined || rev >= this.changelog.length || rev < NULL_REV)
      throw unknownRevision(`${revision}`);
    return new Changeset(this, rev);
  }

  tree(rev: number): Tree {
    return rev === WORKING_REV ? this.workingCopy : this.changeset(rev);
  }

  lookup(symbol: string): Changeset {
    return this.changeset(lookupRevision(this, symbol));
  }

  get tip(): Changeset {
    return this.changeset(this.visibility.tip());
  }

  withView<Result>(view: View, body: () => Result): Result {
    const previous = this.view;
    const restore = () => {
      this.view = previous;
    };
    this.view = view;
    return runInScope({ succeeded: restore, failed: restore }, body);
  }

  withLock<Result>(body: () => Result, options?: LockOptions): Result {
    return runInScope(this.locks.acquire("store", options), body);
  }

  withWorkingCopyLock<Result>(body: () => Result, options?: LockOptions): Result {
    return runInScope(this.locks.acquire("workingCopy", options), body);
  }

  withLocks<Result>(body: () => Result): Result {
    return this.withWorkingCopyLock(() => this.withLock(body));
  }

  transaction<Result>(
    name: string,
    body: (transaction: RepositoryTransaction) => Result,
    options?: TransactionOptions,
  ): Result {
    const { transaction, close, abort } = beginTransaction(this, name, options);
    return runInScope({ succeeded: close, failed: abort }, () => body(transaction));
  }

  writePending(): boolean {
    if (this.locks.holds("workingCopy")) this.loadedWorkingCopy?.save();
    return this.currentTransaction?.writePending() ?? false;
  }

  readPending(directory: Directory, name: string): string | undefined {
    return this.readsPending ? directory.readTextIfExists(`${name}.pending`) : undefined;
  }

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

  markCurrent(): void {
    for (const part of Object.values(this.parts)) part.markCurrent();
  }

  reloadBookmarks(): void {
    this.parts.bookmarks.drop();
    this.reloads++;
  }

  invalidate(): void {
    this.loadedStore?.refresh();
    for (const part of Object.values(this.parts)) part.drop();
    this.loadedBranches = undefined;
    this.loadedTags = undefined;
    this.numbering++;
    this.reloads++;
  }

  close(): void {
    this.missingPrograms.clear();
    try {
      this.loadedStore?.close();
    } finally {
      this.locks.releaseAll();
    }
    if (this.loadedStore && !this.isScratch) warnOfInterruptedStrip(this);
  }
}
