import type { Changeset, CommitDate, Phase } from "./changeset.ts";
import type { DataChange } from "./data.ts";
import type { FilterHooks } from "./filters.ts";
import type { AsyncHook, FilterHook, Hook } from "./hooks.ts";
import type { DestinationRequest, Namespace, Subbranches } from "./names.ts";
import type { CheckoutRules } from "./partial.ts";
import type { Replacement } from "./rewrite.ts";
import type { Counterpart, Remote, WireCommand } from "./wire.ts";

/** A record that a changeset was replaced by others, or by none. It is plain data, and survives JSON. */
export interface Marker {
  readonly predecessor: string;
  readonly successors: readonly string[];
  /** The predecessor's parents, where they were recorded. */
  readonly parents?: readonly string[];
  readonly date: CommitDate;
  readonly flags: number;
  readonly metadata: readonly (readonly [key: string, value: string])[];
}

/** What one transaction changed. Hashes are undefined for a bookmark that did not or does not exist. */
export interface TransactionSummary {
  readonly name: string;
  readonly added: readonly Changeset[];
  /** Of changesets that existed before. */
  readonly phaseMoves: readonly { readonly changeset: Changeset; readonly from: Phase }[];
  readonly bookmarkMoves: readonly { readonly name: string; readonly from?: string; readonly to?: string }[];
  readonly markers: readonly Marker[];
}

/** The lock on the history, which shares have in common, or that on one working copy. */
export type LockKind = "store" | "workingCopy";

/** Changesets that a strip or a rollback is about to take out of the store. */
export interface Removal {
  /** All of them, oldest first. */
  readonly changesets: readonly Changeset[];
  /** Saves them at an absolute path. Where the strip made a backup, this only links to it. */
  saveBundle(path: string): void;
}

/** What another repository is about to get, by a push, a pull or a clone. A pull may come as several. */
export interface Delivery {
  readonly isPush: boolean;
  /** The peer will have these and their ancestors. */
  heads(): Changeset[];
  markers(): readonly Marker[];
  /** Without a target, the peer is to delete the bookmark. */
  bookmarks(): { readonly name: string; readonly to?: string }[];
  /** Asks to be called if the peer is known to have turned the push down. */
  onRefusal(listener: () => void): void;
}

/** An update or a merge that is about to write working files. */
export interface Checkout {
  readonly target: Changeset;
  readonly isMerge: boolean;
  /** The files that differ from the working copy's parent, missing ones included. */
  readonly uncommitted: readonly string[];
  /** The files that it changes, leaving out those that simply go from the parent's version to the target's. */
  readonly affected: readonly string[];
}

/** Lines that the two sides of a merge changed in different ways. */
export interface ConflictingLines {
  readonly base: Uint8Array;
  readonly local: Uint8Array;
  readonly other: Uint8Array;
}

/** A file that a merge cannot combine by itself. */
export interface FileConflict {
  readonly path: string;
  /** The changeset that is being merged in. */
  readonly source: Changeset;
  /** Each side's contents, unless it has removed the file. */
  readonly local: Uint8Array | undefined;
  readonly other: Uint8Array | undefined;
  /** The merged text and the conflicts in it, in order. Undefined for a binary file, a link or a removal. */
  readonly regions: readonly (Uint8Array | ConflictingLines)[] | undefined;
  /**
   * Gives the file these contents, or takes one side whole. No tool is then asked. The first answer counts. Its
   * `remark` is a line for the user, which is shown once even if the merge is done again.
   */
  resolve(answer: Uint8Array | "local" | "other", remark?: string): void;
}

/** A conflict, and what was made of it. */
export interface ResolvedConflict extends Omit<FileConflict, "resolve"> {
  /** What the working copy has now, unless the file was removed. */
  readonly result: Uint8Array | undefined;
}

/** What happens in one repository. A listener that throws refuses whatever has not happened yet. */
export interface RepositoryHooks extends FilterHooks {
  /**
   * Every event that `[hooks]` can name, such as `pretxncommit` or `update`, with the values that a shell
   * hook would find in `HG_*` variables, under lowercase names.
   */
  readonly event: Hook<[name: string, values: Readonly<Record<string, string>>]>;
  /** One of those events. This is faster, since a listener to all of them is told of every pulled changeset. */
  eventNamed(name: string): Hook<[values: Readonly<Record<string, string>>]>;
  /**
   * After a commit, an update or a rewrite has given the working copy other parents, while it is still locked.
   * `from` leaves out those that no longer exist, and neither list has the null changeset.
   */
  readonly parentsMoved: Hook<[from: readonly Changeset[], to: readonly Changeset[]]>;
  /** Once a transaction is permanent, while the store is still locked. A strip's own are not reported. */
  readonly transactionClosed: Hook<[summary: TransactionSummary]>;
  /** This repository has just been made by `hg share`. Nothing is checked out yet. */
  readonly shared: Hook<[]>;
  /** This share is about to get a history of its own. `shareSource` can still be read. */
  readonly beforeUnshare: Hook<[]>;
  /** Before changesets are pushed to a URL or, with none, saved by `hg bundle`. Every check has passed. A push gives `remote`. */
  readonly beforeSend: AsyncHook<
    [changesets: readonly Changeset[], url: string | undefined, remote?: Remote]
  >;
  /** Before a pull, a push or a comparison finds out what the two repositories have in common. */
  readonly beforeCompare: Hook<[remote: Remote]>;
  /** Once a comparison has found the changesets that a push would send, even none. A push comes here too. */
  readonly outgoingFound: AsyncHook<[changesets: readonly Changeset[], remote: Remote]>;
  /** After a pull, a push or a clone that did not fail, while the other Mercurial repository can still be asked. */
  readonly afterExchange: AsyncHook<[counterpart: Counterpart]>;
  /** Before a push compares with its destination. Without `heads` it pushes every head. */
  readonly beforePush: Hook<
    [push: { readonly heads: readonly Changeset[] | undefined; readonly force: boolean }]
  >;
  /** Before a commit on these parents, and before its editor. A shelf's temporary commits do not count. */
  readonly beforeCommitOn: Hook<[parents: readonly Changeset[]]>;
  /**
   * Before changesets are replaced or removed: when a command checks that it may, and again before it does.
   * `verb` completes "cannot …", as in `amend`.
   */
  readonly beforeRewrite: Hook<[changesets: readonly Changeset[], verb: string]>;
  /**
   * Once a rewrite is permanent, with markers or without, while the locks are held. The old changesets can still be
   * read, since a strip comes later. Keep hashes, and not numbers. A fold has several old ones, and a split several
   * successors.
   */
  readonly afterRewrite: Hook<[replacements: readonly Replacement[], operation: string]>;
  /** Once a transaction that changed extensions' files or notes is permanent, while the store is still locked. */
  readonly dataChanged: Hook<[changes: readonly DataChange[]]>;
  /** Before changesets are added from elsewhere. The URL is what hooks see as `HG_URL`. */
  readonly beforeReceive: Hook<[url: string]>;
  /** The names of the extras that `rewrite.replace` and rebase carry over to a successor. */
  readonly keptExtras: FilterHook<readonly string[], []>;
  /** The commands that a server answers beyond the protocol's own. Of two with one name, the later counts. */
  readonly wireCommands: FilterHook<readonly WireCommand[], []>;
  /** The names that a server adds to its capabilities, each perhaps with `=VALUE`. */
  readonly capabilities: FilterHook<readonly string[], []>;
  /**
   * Further tags, as hashes by name. They are stored nowhere, give way to real ones, and keep their changesets in
   * view. It is asked again when the history or an extension's file has changed, and must not itself look up a name.
   */
  readonly tags: FilterHook<ReadonlyMap<string, string>, []>;
  /** Further kinds of names, for lookups, the log and the web pages. */
  readonly namespaces: FilterHook<readonly Namespace[], []>;
  /** How branches are divided, if they are. It is asked often, so give the same object each time. */
  readonly subbranches: FilterHook<Subbranches | undefined, []>;
  /** Where a merge or a rebase goes. Undefined leaves it to the usual rule: the branch's other head, or the active bookmark's. */
  readonly defaultDestination: FilterHook<Changeset | undefined, [request: DestinationRequest]>;
  /** Before a transaction's last checks. A listener may add to it, or refuse it. A strip's own are not reported. */
  readonly beforeTransactionClose: Hook<[summary: TransactionSummary]>;
  /** The word by which a log says what became of a changeset, given the metadata of each marker on the way. */
  readonly obsolescenceVerb: FilterHook<string, [metadata: readonly Marker["metadata"][]]>;
  /** When `hg import` has made a changeset, inside its transaction. `exportedFrom` is the hash that the patch names. */
  readonly patchImported: Hook<[changeset: Changeset, exportedFrom: string | undefined]>;
  /** Tests for further untracked paths to ignore. With any, a status searches every folder each time. */
  readonly ignoreRules: FilterHook<readonly ((path: string) => boolean)[], []>;
  /** Before changesets are stripped. Their descendants go too. */
  readonly beforeStrip: Hook<[changesets: readonly Changeset[]]>;
  /** After every veto, just before changesets leave the store. */
  readonly beforeRemoval: Hook<[removal: Removal]>;
  /** A command has taken a lock in order to change something. Saving a cache does not count. */
  readonly afterLock: Hook<[kind: LockKind]>;
  /** It is about to release that lock, whether or not it succeeded. */
  readonly beforeUnlock: Hook<[kind: LockKind]>;
  /** Before another repository gets something of this one. No lock need be held, and a listener cannot refuse. */
  readonly beforeDelivery: Hook<[delivery: Delivery]>;
  /** Before an update or a merge writes its first file. */
  readonly beforeCheckout: Hook<[checkout: Checkout]>;
  /**
   * The rules that a file must all meet to be checked out on this parent. Updates then write no other file, and
   * searches for untracked ones pass over the rest. Ask `workingCopy.misfits` after giving other rules for one parent.
   */
  readonly checkoutRules: FilterHook<readonly CheckoutRules[], [parent: Changeset]>;
  /**
   * Before files that those rules leave out are checked out after all, since a merge, a patch or a revert changes
   * them. A file that is merged is named twice, as a source and as the result. A listener lists them as `borrowed`.
   */
  readonly beforeBorrowing: Hook<[paths: readonly string[]]>;
  /** Before a merge tool is chosen, also in a dry run. A merge that is done again offers its conflicts again. */
  readonly fileConflict: Hook<[conflict: FileConflict]>;
  /** When a tool has resolved a conflict in the working copy, when the user marks it, and again before its commit. */
  readonly conflictResolved: Hook<[conflict: ResolvedConflict]>;
  /**
   * Before a working file is written or removed, other than by a checkout. It is `committed` if it is as the
   * parent has it, or is missing there too, and that shows without reading it.
   */
  readonly beforeFileChange: Hook<[path: string, state: "committed" | "uncommitted" | "untracked"]>;
  /** Before the first change to the parents or the tracked files, each time that the working copy is locked. */
  readonly beforeTrackingChange: Hook<[]>;
}
