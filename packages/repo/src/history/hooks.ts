import type { NodeId } from "@amalgam/base/node-id";
import type { MergeRegion } from "@amalgam/text/merge3";
import { AsyncSeriesHook, HookMap, SyncHook, SyncWaterfallHook } from "tapable";
import type { LockKind } from "../storage/locks.ts";
import type { Marker } from "../storage/markers.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import type { Changeset } from "./changeset.ts";
import type { Subbranches } from "./subbranch-policy.ts";
import type { FileFlag } from "./tree.ts";
import type { Counterpart, Remote, WireCommand } from "./wire.ts";

/** An event's arguments under Mercurial's names. A shell hook sees `node_last` as `HG_NODE_LAST`. */
export type EventArguments = Readonly<Record<string, string | number | boolean | undefined>>;

/** One of the events that `[hooks]` can name, such as `pretxncommit`. */
export interface RepositoryEvent {
  readonly name: string;
  readonly args: EventArguments;
  /** What some of the arguments spell, for a hook that is a function. */
  readonly data?: Readonly<Record<string, unknown>>;
  /** Whether a listener stops the operation by throwing. Otherwise it should only warn of its failure. */
  readonly canVeto: boolean;
}

export interface FilteredFile {
  readonly path: string;
  readonly flag: FileFlag;
  /** The changeset that the contents come from, where there is one. */
  readonly changeset?: Changeset;
}

export interface ParentMove {
  readonly from: readonly NodeId[];
  readonly to: readonly NodeId[];
}

/** Changesets that are about to leave the store. */
export interface Removal {
  /** Ascending. */
  readonly revs: readonly number[];
  /** The absolute path of a bundle that holds just these, if one was made. */
  readonly backupPath?: string;
}

/** An update or a merge that is about to write. */
export interface Checkout {
  readonly target: Changeset;
  readonly isMerge: boolean;
  /** The files that differ from the working copy's parent, missing ones included. */
  readonly uncommitted: readonly string[];
  /** The files that it changes, leaving out those that simply go from the parent's version to the target's. */
  readonly affected: readonly string[];
}

/** Which files a partial working copy holds. Patterns are globs from the root, unless they have a prefix. */
export interface CheckoutRules {
  /** None means every file. */
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  /** Files that it holds for now, whatever the patterns say. */
  readonly borrowed?: readonly string[];
  /** The error for an attempt to track a file that the rules leave out. */
  refusal(path: string): Error;
}

/** The merged contents, or the side to take whole. */
export type ConflictAnswer = Buffer | "local" | "other";

/** A file that both sides of a merge have changed in ways that do not combine. */
export interface FileConflict {
  readonly path: string;
  readonly source: Changeset;
  readonly local: Buffer | undefined;
  readonly other: Buffer | undefined;
  /** Undefined if the file cannot be merged by lines. */
  readonly regions: readonly MergeRegion[] | undefined;
  resolve(answer: ConflictAnswer, remark?: string): void;
}

export interface ResolvedConflict extends Omit<FileConflict, "resolve"> {
  /** Undefined if the file was removed. */
  readonly result: Buffer | undefined;
}

export interface DeliveredState {
  /** The peer will have these and their ancestors. */
  readonly heads?: readonly number[];
  readonly markers?: readonly Marker[];
  /** Without a target, the peer is to delete the bookmark. */
  readonly bookmarks?: readonly (readonly [name: string, id: NodeId | undefined])[];
}

/** A kind of name that an extension adds, in terms of revision numbers. */
export interface RevNamespace {
  readonly name: string;
  readonly itemName: string;
  readonly heading?: string;
  readonly listedWithBookmarks?: boolean;
  list(): readonly string[];
  namesOf(rev: number): readonly string[];
  find(name: string): readonly number[];
}

export interface DataChange {
  readonly key: string;
  readonly before: Uint8Array | undefined;
  readonly after: Uint8Array | undefined;
}

export interface Delivery {
  readonly isPush: boolean;
  contents(): DeliveredState;
  /** What to call if the peer turns a push down. */
  readonly onRefusal: (() => void)[];
}

/** The points at which extensions and `[hooks]` take part in one repository's work. */
export class RepositoryHooks {
  /** By event name: `hooks.event.for("commit").tap(…)`. */
  readonly event = new HookMap(() => new SyncHook<[RepositoryEvent]>(["event"]));
  /** Every event, after the listeners to its name. */
  readonly anyEvent = new SyncHook<[RepositoryEvent]>(["event"]);
  /** Before changesets are stripped, with their descendants. A listener refuses by throwing. */
  readonly beforeStrip = new SyncHook<[readonly NodeId[]]>(["ids"]);
  /** Turns a working file's contents into what is stored. */
  readonly readFilter = new SyncWaterfallHook<[Buffer, FilteredFile]>(["contents", "file"]);
  /** Turns stored contents into what is written to the working copy, an archive or `hg cat`. */
  readonly writeFilter = new SyncWaterfallHook<[Buffer, FilteredFile]>(["contents", "file"]);
  /** The working copy's parents were saved with new values. */
  readonly parentsMoved = new SyncHook<[ParentMove]>(["move"]);
  /** This repository has just been made as a share. Nothing is checked out yet. */
  readonly shared = new SyncHook<[]>();
  /** This share is about to get a store of its own. */
  readonly beforeUnshare = new SyncHook<[]>();
  /** Called with true before the first lock is taken, and with false once the last is released. */
  readonly locking = new SyncHook<[boolean]>(["held"]);
  /** Once a lock is held and the repository has caught up. Not for one that is only taken if it is free. */
  readonly afterLock = new SyncHook<[LockKind]>(["kind"]);
  /** Before such a lock is released, whether or not the work succeeded. */
  readonly beforeUnlock = new SyncHook<[LockKind]>(["kind"]);
  /** After every veto, just before a strip or a rollback takes changesets out of the store. */
  readonly beforeRemoval = new SyncHook<[Removal]>(["removal"]);
  /** The word for what became of an obsolete changeset, given the metadata of the markers. */
  readonly obsolescenceVerb = new SyncWaterfallHook<[string, readonly Marker["metadata"][]]>([
    "verb",
    "metadata",
  ]);
  /** With the hash that the patch names. */
  readonly patchImported = new SyncHook<[Changeset, NodeId | undefined]>(["changeset", "id"]);
  readonly beforeDelivery = new SyncHook<[Delivery]>(["delivery"]);
  readonly beforeCheckout = new SyncHook<[Checkout]>(["checkout"]);
  /** The rules that a file must all meet to be checked out on this parent. */
  readonly checkoutRules = new SyncWaterfallHook<[readonly CheckoutRules[], Changeset]>(["rules", "parent"]);
  /** Before files that those rules leave out are checked out after all. */
  readonly beforeBorrowing = new SyncHook<[readonly string[]]>(["paths"]);
  /** Before a merge tool is chosen, in memory or on disk. */
  readonly fileConflict = new SyncHook<[FileConflict]>(["conflict"]);
  readonly conflictResolved = new SyncHook<[ResolvedConflict]>(["conflict"]);
  /** Before a working file is written or removed, other than by a checkout. */
  readonly beforeFileChange = new SyncHook<[string]>(["path"]);
  /** Before the first change to the parents or the tracked files, each time that the working copy is locked. */
  readonly beforeTrackingChange = new SyncHook<[]>();
  /** Before changesets are pushed to a peer, or with none, saved by `hg bundle`. */
  readonly beforeSend = new AsyncSeriesHook<[readonly number[], Remote | undefined]>(["revs", "remote"]);
  /** After a pull, a push or a clone, while the peer is still connected. */
  readonly afterExchange = new AsyncSeriesHook<[Counterpart]>(["counterpart"]);
  /** Before a push looks at the peer. Without revisions it pushes every head. */
  readonly beforePush = new SyncHook<[readonly number[] | undefined, boolean]>(["revs", "force"]);
  /** Before a commit on these parents, and before its editor. A shelf's temporary commits do not count. */
  readonly beforeCommitOn = new SyncHook<[readonly Changeset[]]>(["parents"]);
  /** Before changesets are replaced or removed, perhaps more than once. The verb completes "cannot …". */
  readonly beforeRewrite = new SyncHook<[readonly number[], string]>(["revs", "verb"]);
  /** Once a rewrite's last transaction is permanent, and before its strip. */
  readonly afterRewrite = new SyncHook<[readonly Record<"old" | "successors", readonly NodeId[]>[], string]>([
    "replacements",
    "operation",
  ]);
  /** Once a transaction is permanent that changed extensions' files or notes. */
  readonly dataChanged = new SyncHook<[readonly DataChange[]]>(["changes"]);
  /** The names of the extras that a successor takes over from the changeset which it replaces. */
  readonly keptExtras = new SyncWaterfallHook<[readonly string[]]>(["names"]);
  /** What the repository tells its peers that it can do, beyond the protocol's own. */
  readonly capabilities = new SyncWaterfallHook<[readonly string[]]>(["names"]);
  /** The commands that the repository answers as a server, beyond the protocol's own. */
  readonly wireCommands = new SyncWaterfallHook<[readonly WireCommand[]]>(["commands"]);
  /** Before the repository finds out which changesets it has in common with a peer. */
  readonly beforeCompare = new SyncHook<[Remote]>(["remote"]);
  /** Once a comparison has found what a push would send, while the peer can still be asked. */
  readonly outgoingFound = new AsyncSeriesHook<[readonly number[], Remote]>(["revs", "remote"]);
  /** Tags that extensions work out, by name. */
  readonly tags = new SyncWaterfallHook<[ReadonlyMap<string, NodeId>]>(["tags"]);
  readonly namespaces = new SyncWaterfallHook<[readonly RevNamespace[]]>(["namespaces"]);
  readonly subbranches = new SyncWaterfallHook<[Subbranches | undefined]>(["policy"]);
  /** Where a merge or a rebase goes, instead of to the other head of the branch. */
  readonly defaultDestination = new SyncWaterfallHook<
    [number | undefined, "merge" | "rebase", readonly number[]]
  >(["rev", "action", "sources"]);
  /** Before the checks of a transaction, which can still be added to. A strip's own are left out. */
  readonly beforeTransactionClose = new SyncHook<[RepositoryTransaction]>(["transaction"]);
  /** Tests for further paths that are to be ignored. */
  readonly ignoreRules = new SyncWaterfallHook<[readonly ((path: string) => boolean)[]]>(["tests"]);
  readonly transactionOpened = new SyncHook<[RepositoryTransaction]>(["transaction"]);
  /** Once a transaction is permanent. A strip's own are left out. */
  readonly transactionClosed = new SyncHook<[RepositoryTransaction]>(["transaction"]);

  private isMuted = false;

  addedNamespaces(): readonly RevNamespace[] {
    return this.namespaces.isUsed() ? this.namespaces.call([]) : [];
  }

  /** Announces no event while `action` runs. For changesets that are not meant to stay. */
  withoutEvents<Result>(action: () => Result): Result {
    const { isMuted } = this;
    this.isMuted = true;
    try {
      return action();
    } finally {
      this.isMuted = isMuted;
    }
  }

  /** Whether anything listens to an event, so that work done only for listeners can be skipped. */
  observes(name: string): boolean {
    return !this.isMuted && (this.anyEvent.isUsed() || (this.event.get(name)?.isUsed() ?? false));
  }

  /** Announces an event that has happened. */
  notify(name: string, args: EventArguments = {}, data?: RepositoryEvent["data"]): void {
    this.announce({ name, args, data, canVeto: false });
  }

  /** Announces an event that a listener may stop, by throwing. */
  ask(name: string, args: EventArguments = {}, data?: RepositoryEvent["data"]): void {
    this.announce({ name, args, data, canVeto: true });
  }

  private announce(event: RepositoryEvent): void {
    if (this.isMuted) return;
    this.event.get(event.name)?.call(event);
    if (this.anyEvent.isUsed()) this.anyEvent.call(event);
  }
}
