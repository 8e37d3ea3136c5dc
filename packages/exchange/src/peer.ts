import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import type { Chunks } from "@amalgam/base/streams/chunks";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { BookmarksMode } from "@amalgam/config/paths";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import type { Remote } from "@amalgam/repo/history/wire";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { BundleCapabilities } from "@amalgam/store/bundle/payloads";
import type { ChangegroupVersion } from "@amalgam/store/changegroup/format";
import type { Narrowing } from "@amalgam/store/layout/narrowing";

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
  /** Of the common changesets, only these need their markers. All do by default. */
  readonly markersOf?: readonly NodeId[];
  /** Key namespaces to include. */
  readonly namespaces?: readonly string[];
  /** Asks for the store's files instead of a changegroup. */
  readonly stream?: boolean;
  readonly triedCloneBundle?: boolean;
  /** The files whose history is wanted, if not all. */
  readonly narrowing?: Narrowing;
}

/** Asks for more files of the changesets that a narrow clone has. */
export interface WideningRequest {
  readonly from: Narrowing;
  readonly to: Narrowing;
  /** The heads of what both sides have. */
  readonly common: readonly NodeId[];
  readonly version: ChangegroupVersion;
}

/** The heads that a pusher saw, which must be unchanged when its bundle arrives. */
export type ExpectedHeads = readonly NodeId[] | "force";

/** How another kind of repository does what `pull`, `findIncoming`, `findOutgoing` and `push` do. */
export interface Conversion {
  /** What a clone is called by default. */
  readonly name: string;
  /** The bookmark that a clone checks out. */
  mainBookmark(): Promise<string | undefined>;
  /** The changeset's hash for one of the peer's own ids, or that id if the repository lacks it. */
  localId(repo: EvolvingHistory, id: string): NodeId;
  pull(
    repo: WorkingRepository,
    options: {
      readonly heads?: readonly string[];
      readonly bookmarks?: readonly string[];
      readonly bookmarksMode?: BookmarksMode;
      readonly isNew?: boolean;
      readonly confirm?: boolean;
    },
  ): Promise<number>;
  preview(
    repo: WorkingRepository,
    options: { readonly heads?: readonly string[]; readonly bundleFile?: string },
  ): Promise<{ readonly source: WorkingRepository; readonly revs: readonly number[] } | undefined>;
  outgoing(repo: EvolvingHistory, revs: readonly number[] | undefined): Promise<number[]>;
  /** Gives whether there was anything to do. */
  push(
    repo: WorkingRepository,
    options: {
      readonly revs?: readonly number[];
      readonly bookmarks?: readonly string[];
      readonly force?: boolean;
      readonly publish?: boolean;
      variables?(): Readonly<Record<string, string>>;
    },
  ): Promise<boolean>;
}

/** Another repository. Names are in their stored form, UTF-8. */
export interface Peer {
  /** Without a password. */
  readonly url: string;
  /** The repository itself, if it is on this machine. */
  readonly local?: WorkingRepository;
  /** If it is not a Mercurial repository. It then gives ids of its own, and takes no part in the protocol. */
  readonly conversion?: Conversion;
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
  /** Gives a bundle of parts. */
  widen?(request: WideningRequest, folder?: string): Promise<Chunks>;
  /** The store's files, in the format that came before bundles of parts. */
  streamOut(folder?: string): Promise<Chunks>;
  /** Pushes a bundle of parts, and gives the bundle that answers it. */
  pushParts(bundle: Chunks): Promise<Chunks>;
  /** Pushes a changegroup of version 01. Gives 0 for a failure, else the change in heads, moved away from 0. */
  pushChangegroup(changegroup: Chunks, expectedHeads: ExpectedHeads): Promise<number>;

  close(): Promise<void>;
}

/** The locations that extensions answer for. */
export interface PeerProviders {
  expand(location: string): string;
  isForeign(location: string): boolean;
  /** @param written The location before it was expanded. */
  openForeign(context: PeerContext, location: string, written: string): Promise<Peer | undefined>;
}

/** What is needed to reach a peer. */
export interface PeerContext {
  readonly ui: Ui;
  readonly config: Config;
  /** Opens the repository at a path, with its own settings, hooks and extensions. */
  openRepository(path: string): Promise<{ readonly repo: WorkingRepository; close(): void }>;
  /** What the enabled extensions let a repository require. */
  readonly requirements?: ReadonlySet<string>;
  readonly peers?: PeerProviders;
  /** `--ssh`, `--remotecmd` and `--insecure`. */
  readonly ssh?: string;
  readonly remoteCommand?: string;
  readonly insecure?: boolean;
  /** Asks the peer to serve its hidden changesets too. */
  readonly remoteHidden?: boolean;
}

export const NARROW_CAPABILITY = "exp-narrow-1";

/** The files that a repository asks a peer for, if not all. Throws if the peer cannot choose. */
export function narrowingToAsk(
  { store: { narrowing } }: Pick<WorkingRepository, "store">,
  peer: Peer,
): Narrowing | undefined {
  if (narrowing && !peer.local && !peer.capabilities.has(NARROW_CAPABILITY))
    throw new HgError("abort", "server does not support narrow clones");
  return narrowing;
}
