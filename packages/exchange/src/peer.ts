import type { NodeId } from "@amalgam/base/node-id";
import type { Chunks } from "@amalgam/base/streams/chunks";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { Remote } from "@amalgam/repo/history/wire";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { BundleCapabilities } from "@amalgam/store/bundle/payloads";

/** What a peer offers, by name. A capability with no value has the empty string. */
export type Capabilities = ReadonlyMap<string, string>;

export interface BundleRequest {
  /** The changesets wanted, with their ancestors. All that the peer serves, if absent. */
  readonly heads?: readonly NodeId[];
  /** The changesets that the asker has, with their ancestors. */
  readonly common?: readonly NodeId[];
  /** What the asker can read. Without it the answer is a bare changegroup of version 01. */
  readonly capabilities?: BundleCapabilities;
  /** False to leave the changesets out. */
  readonly changegroup?: boolean;
  readonly bookmarks?: boolean;
  readonly phases?: boolean;
  readonly markers?: boolean;
  /** Key namespaces to include. */
  readonly namespaces?: readonly string[];
  /** Asks for the store's files instead of a changegroup. */
  readonly stream?: boolean;
  readonly triedCloneBundle?: boolean;
}

/** The heads that a pusher saw, which must be unchanged when its bundle arrives. */
export type ExpectedHeads = readonly NodeId[] | "force";

/** Another repository. Names are in their stored form, UTF-8. */
export interface Peer {
  /** Without a password. */
  readonly url: string;
  /** The repository itself, if it is on this machine. */
  readonly local?: WorkingRepository;
  readonly capabilities: Capabilities;
  readonly canPush: boolean;
  /** How to send it the commands of extensions, if it is a server. */
  readonly wire?: Omit<Remote, "url" | "root" | "capabilities">;

  /** Newest first. An empty repository has the null id. */
  heads(): Promise<NodeId[]>;
  known(ids: readonly NodeId[]): Promise<boolean[]>;
  /** Both of the above in one round trip. */
  headsAndKnown(ids: readonly NodeId[]): Promise<[heads: NodeId[], known: boolean[]]>;
  /** Throws if the peer has no such revision. */
  lookup(symbol: string): Promise<NodeId>;
  branchHeads(): Promise<Map<string, NodeId[]>>;
  /** The keys of a namespace such as `bookmarks` or `phases`. */
  listKeys(namespace: string): Promise<Map<string, string>>;
  /** Changes a key if it has the old value, and says whether it did. */
  pushKey(namespace: string, key: string, oldValue: string, newValue: string): Promise<boolean>;
  /** The list of prepared bundles that can seed a clone. */
  cloneBundles(): Promise<string>;
  /** One of them that the peer sends itself. */
  inlineCloneBundle?(name: string, folder?: string): Promise<Chunks>;

  /** @param folder Where a large answer may wait to be read. */
  getBundle(request: BundleRequest, folder?: string): Promise<Chunks>;
  /** The store's files, in the format that came before bundles of parts. */
  streamOut(folder?: string): Promise<Chunks>;
  /** Pushes a bundle of parts, and gives the bundle that answers it. */
  pushParts(bundle: Chunks): Promise<Chunks>;
  /** Pushes a changegroup of version 01. Gives 0 for a failure, else the change in heads, moved away from 0. */
  pushChangegroup(changegroup: Chunks, expectedHeads: ExpectedHeads): Promise<number>;

  close(): Promise<void>;
}

/** What is needed to reach a peer. */
export interface PeerContext {
  readonly ui: Ui;
  readonly config: Config;
  /** Opens the repository at a path, with its own settings, hooks and extensions. */
  openRepository(path: string): Promise<{ readonly repo: WorkingRepository; close(): void }>;
  /** What the enabled extensions let a repository require. */
  readonly requirements?: ReadonlySet<string>;
  /** `--ssh`, `--remotecmd` and `--insecure`. */
  readonly ssh?: string;
  readonly remoteCommand?: string;
  readonly insecure?: boolean;
  /** Asks the peer to serve its hidden changesets too. */
  readonly remoteHidden?: boolean;
}
