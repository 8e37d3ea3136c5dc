import type { Changeset } from "./changeset.ts";
import type { NewChangeset, NewFile } from "./commit.ts";
import type { Config } from "./config.ts";
import type { ExtensionPoint } from "./host.ts";
import type { Repository } from "./repository.ts";
import type { Ui } from "./ui.ts";

/** A short way to write the location of a repository. */
export interface UrlScheme {
  /** The location to connect to in its place, or undefined if this one is not the scheme's. */
  expand(location: string): string | undefined;
}

/** The first that answers counts, and its answer may be expanded again. Messages and `[paths]` keep the short form. */
export const URL_SCHEMES: ExtensionPoint<UrlScheme> = "peers.schemes";

/**
 * A changeset that comes from another kind of repository. No commit hook hears of it. In a merge, a file that the
 * parents have in different revisions gets its two histories joined, even if `files` does not list it.
 */
export interface ArrivingChangeset
  extends Required<Pick<NewChangeset, "parents" | "user" | "date" | "message" | "extra">> {
  /**
   * What differs from the first parent. `null` removes a file, and a parent stands for its version of it. Contents
   * are not copied, and must not be changed afterwards.
   */
  readonly files: ReadonlyMap<string, NewFile | Changeset | null>;
}

/** Runs `fill` in one transaction, with the hooks and reports of a pull. What it adds is draft. */
export type Receive = (fill: (add: (changeset: ArrivingChangeset) => Changeset) => void) => void;

/** What a pull or a clone asks of a `ForeignPeer`. */
export interface ForeignPull {
  /** What `lookup` or `bookmarks` gave. Without them, everything is wanted. */
  readonly heads: readonly string[] | undefined;
  /** Those that the user named, which take the peer's value whatever ours is. */
  readonly bookmarks: readonly string[];
  /** The path's `bookmarks.mode`. */
  readonly bookmarksMode: "default" | "mirror" | "ignore";
  readonly isClone: boolean;
  /** Whether the user is to be asked, so that everything must come in one transaction. */
  readonly confirms: boolean;
  /** Each call is permanent by itself, so a long pull that makes several can be interrupted and resumed. */
  readonly receive: Receive;
}

/** What a push asks of a `ForeignPeer`. */
export interface ForeignPush {
  /** What `--rev` and the like chose, if anything. */
  readonly heads: readonly Changeset[] | undefined;
  /** Those that the user named. One that does not exist here is to be deleted there. */
  readonly bookmarks: readonly string[];
  readonly force: boolean;
  /** From `--pushvars`. */
  readonly variables: Readonly<Record<string, string>>;
}

/** A push that has passed the peer's own checks. Hooks may still refuse it. */
export interface PreparedPush {
  /** Those that the peer lacks, oldest first. */
  readonly changesets: readonly Changeset[];
  /** The changesets that the peer will have afterwards, of those that were asked for. */
  readonly heads: readonly Changeset[];
  /** Without a target, the peer is to delete the bookmark. */
  readonly bookmarks: readonly { readonly name: string; readonly to?: string }[];
  /** Throws on a failure, after calling `onRefusal` if the peer is known to have taken nothing. */
  send(onRefusal: () => void): Promise<void>;
}

/** A repository of another kind, whose history is converted on the way in and out. It has ids of its own. */
export interface ForeignPeer {
  /** A form of its location that works from any folder, and holds no password. */
  readonly url: string;
  /** What a clone is called by default. */
  readonly name: string;
  /** Throws if it has no such revision. */
  lookup(name: string): Promise<string>;
  /** Its ids by bookmark name, and the bookmark that a clone checks out. */
  bookmarks(): Promise<{ readonly targets: ReadonlyMap<string, string>; readonly main: string | undefined }>;
  /** The changeset that one of its ids has become, if the repository has it. */
  changesetOf(repo: Repository, id: string): Changeset | undefined;
  /** Both locks are held. */
  pull(repo: Repository, request: ForeignPull): Promise<void>;
  /** Hands what a pull would bring to one call of `receive`, which is rolled back. It must record nothing else. */
  preview(repo: Repository, request: Pick<ForeignPull, "heads" | "receive">): Promise<void>;
  /** What a push would send, oldest first. */
  outgoing(repo: Repository, heads: readonly Changeset[] | undefined): Promise<readonly Changeset[]>;
  /** Undefined if there is nothing to do. Both locks are held until it has been sent. */
  preparePush(repo: Repository, request: ForeignPush): Promise<PreparedPush | undefined>;
}

/** What a `ForeignPeerProvider` is given to connect with. There may be no repository yet. */
export interface ConnectionOptions {
  readonly ui: Ui;
  readonly config: Config;
  /** The entries of `[paths]` that lead to this location. */
  readonly pathNames: readonly string[];
  /** `--ssh` and `--insecure`. */
  readonly ssh: string | undefined;
  readonly insecure: boolean;
}

export interface ForeignPeerProvider {
  /** Whether the location, which may be a path relative to `cwd`, is one of its own. It must not use the network. */
  recognizes(location: string, cwd: string): boolean;
  connect(location: string, options: ConnectionOptions): Promise<ForeignPeer>;
}

/** Lets clone, pull, push, incoming, outgoing and all that builds on them reach other kinds of repository. */
export const FOREIGN_PEERS: ExtensionPoint<ForeignPeerProvider> = "peers.foreign";
