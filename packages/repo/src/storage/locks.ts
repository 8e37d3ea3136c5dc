import { Lock, LockError } from "@amalgam/store/lock";
import type { SyncHook } from "tapable";
import { watchTimes } from "./distinct-times.ts";
import type { RepositoryStorage } from "./repository-storage.ts";
import { runInScope, type Scope } from "./scope.ts";

export type LockKind = "store" | "workingCopy";

export interface LockOptions {
  /** False fails at once, with a `LockError`, if another process holds the lock. Listeners hear nothing. */
  readonly wait?: boolean;
  /** The lock only holds the repository still, so listeners hear nothing. */
  readonly onlyReads?: boolean;
}

/** What the higher layers do when a lock is taken or released. */
interface LockedRepository extends RepositoryStorage {
  readonly hooks: {
    readonly event: { get(name: string): { isUsed(): boolean } | undefined };
    ask(event: string): void;
    readonly locking: SyncHook<[boolean]>;
    readonly afterLock: SyncHook<[LockKind]>;
    readonly beforeUnlock: SyncHook<[LockKind]>;
  };
  readonly workingCopyInUse:
    | { refresh(): void; save(): void; readonly standIns?: { beforeUnlock(): void } }
    | undefined;
  /** Notes that the files hold what this process has in memory. Valid only under the store's lock. */
  markCurrent(): void;
}

/** One repository's two locks. Each can be taken again by its holder. */
export class RepositoryLocks {
  private readonly held = new Map<LockKind, Lock>();
  private readonly settleTimes = new Map<LockKind, () => void>();
  private waiting: (() => void)[] = [];

  constructor(private readonly repo: LockedRepository) {}

  holds(kind: LockKind): boolean {
    return this.held.has(kind);
  }

  /** Takes a lock and catches up with what other processes did before that. Ending the scope releases it. */
  acquire(kind: LockKind, options: LockOptions = {}): Scope {
    if (this.held.has(kind) || (kind === "store" && this.repo.isScratch))
      return { succeeded() {}, failed() {} };
    const { repo } = this;
    const isAnnounced = options.wait !== false && !options.onlyReads && !repo.isScratch;
    const event = kind === "store" ? "prelock" : "prewlock";
    // Listeners to every event would hear little else.
    if (isAnnounced && repo.hooks.event.get(event)?.isUsed()) repo.hooks.ask(event);
    this.take(kind, options);
    this.settleTimes.set(kind, watchTimes(this.watchedFiles(kind)));
    const scope = {
      succeeded: () => this.release(kind, true, isAnnounced),
      failed: () => this.release(kind, false, isAnnounced),
    };
    try {
      if (!repo.currentTransaction && (kind === "store" || !this.held.has("store"))) repo.refresh();
      if (kind === "workingCopy") repo.workingCopyInUse?.refresh();
      if (isAnnounced) repo.hooks.afterLock.call(kind);
    } catch (error) {
      scope.failed();
      throw error;
    }
    return scope;
  }

  /** Runs `action` under a lock if that can be had at once, and reloads nothing. For saving caches. */
  ifFree(kind: LockKind, action: () => void): void {
    if (this.held.has(kind)) {
      action();
      return;
    }
    try {
      this.take(kind, { wait: false });
    } catch (error) {
      if (error instanceof LockError) return;
      throw error;
    }
    runInScope({ succeeded: () => this.give(kind), failed: () => this.give(kind) }, action);
  }

  /** Runs `callback` once no lock is held, which may be now. Hooks that could run `hg` wait for this. */
  afterRelease(callback: () => void): void {
    if (this.held.size === 0) callback();
    else this.waiting.push(callback);
  }

  /** Releases the locks without saving or announcing anything. */
  releaseAll(): void {
    this.waiting = [];
    this.give("store");
    this.give("workingCopy");
  }

  /** The files under a lock that Mercurial's servers keep in memory. */
  private watchedFiles(kind: LockKind): string[] {
    const { metadata, sharedMetadata, storeDirectory } = this.repo;
    if (kind === "workingCopy")
      return ["dirstate", "branch", "bookmarks.current"].map((name) => metadata.pathOf(name));
    const inStore = ["00changelog.i", "phaseroots", "obsstore", "bookmarks"].map((name) =>
      storeDirectory.pathOf(name),
    );
    return [...new Set([...inStore, metadata.pathOf("bookmarks"), sharedMetadata.pathOf("bookmarks")])];
  }

  private take(kind: LockKind, { wait = true }: LockOptions): void {
    const { config, ui, root, hooks, metadata, storeDirectory } = this.repo;
    const options = {
      description: kind === "store" ? `repository ${root}` : `working directory of ${root}`,
      timeout: wait ? (config.integer("ui", "timeout") ?? 600) : 0,
      warnAfter: config.integer("ui", "timeout.warn"),
      ui,
    };
    if (this.held.size === 0) hooks.locking.call(true);
    try {
      this.held.set(
        kind,
        kind === "store"
          ? Lock.acquire(storeDirectory, "lock", options)
          : Lock.acquire(metadata, "wlock", options),
      );
    } finally {
      if (this.held.size === 0) hooks.locking.call(false);
    }
  }

  private give(kind: LockKind): void {
    const lock = this.held.get(kind);
    if (!lock) return;
    this.held.delete(kind);
    lock.release();
    if (this.held.size === 0) this.repo.hooks.locking.call(false);
  }

  private release(kind: LockKind, succeeded: boolean, isAnnounced: boolean): void {
    if (!this.held.has(kind)) return;
    const { repo } = this;
    try {
      if (kind === "workingCopy") repo.workingCopyInUse?.save();
      this.settleTimes.get(kind)?.();
      if (kind === "store" && succeeded) repo.markCurrent();
      if (isAnnounced) repo.hooks.beforeUnlock.call(kind);
      // A listener may have changed the dirstate.
      if (isAnnounced && kind === "workingCopy") repo.workingCopyInUse?.save();
      if (kind === "workingCopy") repo.workingCopyInUse?.standIns?.beforeUnlock();
    } finally {
      this.give(kind);
    }
    if (this.held.size === 0) for (const callback of this.waiting.splice(0)) callback();
  }
}
