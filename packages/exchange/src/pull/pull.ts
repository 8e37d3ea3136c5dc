import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID, NULL_REV } from "@amalgam/base/node-id";
import type { BookmarksMode } from "@amalgam/config/paths";
import { PartApplier, RemoteAbortError } from "@amalgam/repo/bundle/apply-parts";
import { sharedMarkerFormat } from "@amalgam/repo/bundle/parts";
import { Receipt } from "@amalgam/repo/bundle/receipt";
import { checkDestinationSupports, supportsRequirement } from "@amalgam/repo/history/stored-formats";
import { DRAFT, PUBLIC } from "@amalgam/repo/storage/phase";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { openBundle, UnsupportedBundleError } from "@amalgam/store/bundle/container";
import type { BundleCapabilities } from "@amalgam/store/bundle/payloads";
import { heads as graphHeads } from "@amalgam/store/revlog/graph";
import { type BookmarkTargets, pullBookmarks, remoteBookmarks, validBookmarks } from "../bookmarks.ts";
import { announceExchange } from "../counterpart.ts";
import { discover } from "../discovery/common.ts";
import { revsWithOtherMarkers } from "../markers/comparison.ts";
import type { BundleRequest, Peer } from "../peer.ts";
import { narrowingToAsk } from "../peer.ts";
import { RemotePhases } from "../phases.ts";
import { ownBundleCapabilities, usesLegacy } from "../server/offer.ts";
import { bundleCapabilitiesOf } from "../wire/encoding.ts";
import { applyCloneBundle, applyLinkedBundle } from "./prepared-bundles.ts";
import { applyStreamOut, canStream } from "./stream-clone.ts";
import { transferEverything } from "./transfer.ts";

export interface PullOptions {
  /** Only these of the peer's changesets, with their ancestors. */
  readonly heads?: readonly NodeId[];
  /** Pulls from an unrelated repository too. */
  readonly force?: boolean;
  /** Bookmarks that take the peer's value, whatever ours is. */
  readonly bookmarks?: readonly string[];
  /** The peer's bookmarks, if they were read together with `heads`. */
  readonly remoteBookmarks?: BookmarkTargets;
  readonly bookmarksMode?: BookmarksMode;
  readonly quietBookmarks?: boolean;
  /** Whether an empty repository takes the peer's files as they are. The peer decides by default. */
  readonly stream?: boolean;
  readonly confirm?: boolean;
  /** The repository was made for this pull, so nobody is reading it. */
  readonly isNew?: boolean;
  /** Skips the certificate checks for prepared bundles. */
  readonly insecure?: boolean;
}

/** The file under `.hg` of a clone that was cut short, and that any pull completes. */
export const UNFINISHED_CLONE = "unfinished-clone";

/** Web servers limit the headers of a request, which carry its arguments. */
const MOST_NAMED = 1000;

type Keys = ReadonlyMap<string, string>;

class Pull {
  private common: NodeId[] = [];
  private remoteHeads: readonly NodeId[] = [];
  private hasIncoming = false;
  private triedCloneBundle = false;
  private bookmarks: BookmarkTargets | undefined;
  private readonly receipt: Receipt;
  private readonly capabilities: BundleCapabilities | undefined;

  constructor(
    private readonly repo: WorkingRepository,
    private readonly peer: Peer,
    private readonly options: PullOptions,
  ) {
    const confirm = options.confirm || (repo.config.boolean("pull", "confirm") && !repo.ui.plain());
    const isTrusted = peer.local !== undefined && peer.canPush;
    this.receipt = new Receipt(repo, { source: "pull", url: peer.url, confirm, isTrusted });
    this.capabilities = usesLegacy(repo.config, "bundle1")
      ? undefined
      : bundleCapabilitiesOf(peer.capabilities);
    this.bookmarks = options.remoteBookmarks;
  }

  async run(): Promise<number> {
    const { repo, peer, options, capabilities, receipt } = this;
    const isNarrow = narrowingToAsk(repo, peer) !== undefined;
    if (isNarrow && options.stream)
      repo.ui.warn("warning: stream clone requested but a narrow clone cannot be streamed\n");
    const isClone = () => repo.changelog.length === 0 && !options.heads && !isNarrow;
    if (isClone()) this.triedCloneBundle = await applyCloneBundle(repo, peer, options);
    const streams = isClone() && canStream(repo, peer, options.stream);
    const streamsParts = streams && capabilities?.get("stream")?.includes("v2") === true;
    if (streams && !streamsParts) await applyStreamOut(repo, peer);
    // Bookmarks are read before the heads, so that each is on a changeset that the pull brings.
    if (!capabilities?.has("listkeys")) this.bookmarks ??= await remoteBookmarks(peer);
    await this.discover();
    await receipt.run(async () => {
      const phases = capabilities
        ? await this.pullParts(capabilities, streamsParts)
        : await this.pullChangegroup();
      if (phases) this.applyPhases(phases);
      pullBookmarks(repo, this.bookmarks ?? new Map(), {
        url: peer.url,
        explicit: options.bookmarks ?? [],
        mode: options.bookmarksMode,
        quiet: options.quietBookmarks,
        transaction: () => receipt.transaction(),
      });
    });
    return receipt.result;
  }

  private get wantsEverything(): boolean {
    return !this.options.heads && this.common.every((id) => id === NULL_ID);
  }

  private async discover(): Promise<void> {
    const { heads, force } = this.options;
    const { common, hasIncoming, remoteHeads } = await discover(this.repo, this.peer, { heads, force });
    // A head that is hidden here need not be fetched again.
    const present = remoteHeads.filter((id) => this.repo.changelog.hasId(id));
    this.common = [...new Set([...common, ...present])];
    this.remoteHeads = remoteHeads;
    this.hasIncoming = hasIncoming && present.length < remoteHeads.length;
  }

  private announce(): void {
    if (!this.hasIncoming) this.repo.ui.status("no changes found\n");
    else if (this.wantsEverything) this.repo.ui.status("requesting all changes\n");
  }

  /** Gives the peer's `phases` namespace. */
  private async pullChangegroup(): Promise<Keys> {
    this.announce();
    if (this.hasIncoming) await this.fetch({ common: this.common, heads: this.remoteHeads });
    return this.peer.listKeys("phases");
  }

  /** Gives the peer's `phases` namespace, unless the bundle settled the phases. */
  private async pullParts(capabilities: BundleCapabilities, stream: boolean): Promise<Keys | undefined> {
    const { repo, peer } = this;
    const phases =
      !stream && !usesLegacy(repo.config, "phases") && capabilities.get("phases")?.includes("heads");
    const bookmarks =
      !this.bookmarks && !usesLegacy(repo.config, "bookmarks") && capabilities.has("bookmarks");
    const namespaces = [...(phases || stream ? [] : ["phases"]), ...(this.bookmarks ? [] : ["bookmarks"])];
    const markers = repo.obsolescence.isEnabled("exchange") && sharedMarkerFormat(capabilities) !== undefined;
    if (stream) repo.ui.status("streaming all changes\n");
    else this.announce();
    const source =
      this.options.isNew &&
      this.hasIncoming &&
      !this.options.heads &&
      repo.changelog.length === 0 &&
      peer.local;
    const isTransferred = source && transferEverything(source, this.receipt);
    const applier = await this.fetchUntilComplete({
      capabilities: ownBundleCapabilities(repo, "client"),
      changegroup: this.hasIncoming && !stream && !isTransferred,
      stream: stream || undefined,
      phases: phases || undefined,
      bookmarks: bookmarks || undefined,
      markers: markers || undefined,
      markersOf: markers && !stream ? await this.idsWithOtherMarkers() : undefined,
      namespaces: capabilities.has("listkeys") ? namespaces : undefined,
      triedCloneBundle:
        this.wantsEverything && peer.capabilities.has("clonebundles") ? this.triedCloneBundle : undefined,
    });
    this.bookmarks ??= validBookmarks(applier.bookmarks ?? applier.keys.get("bookmarks") ?? []);
    return phases || stream ? undefined : (applier.keys.get("phases") ?? peer.listKeys("phases"));
  }

  /** Undefined asks for all markers, which is also shorter than naming very many changesets. */
  private async idsWithOtherMarkers(): Promise<NodeId[] | undefined> {
    const { repo, peer } = this;
    const common = this.common.flatMap((id) => repo.changelog.findRev(id) ?? []);
    const revs = await revsWithOtherMarkers(repo, peer, common);
    return revs && revs.length <= MOST_NAMED ? revs.map((rev) => repo.changelog.id(rev)) : undefined;
  }

  /** A server may answer with a prepared bundle that has only some of what was asked for. */
  private async fetchUntilComplete(request: BundleRequest): Promise<PartApplier> {
    for (;;) {
      const before = this.repo.changelog.length;
      const applier = await this.fetch({ ...request, common: this.common, heads: this.remoteHeads });
      const { changelog } = this.repo;
      if (changelog.length === before || request.stream) return applier;
      const hasKeys = !request.namespaces?.length || applier.keys.size > 0;
      if (hasKeys && this.remoteHeads.every((id) => changelog.hasId(id))) return applier;
      const received = graphHeads(changelog).filter((rev) => rev >= before);
      this.common = [
        ...this.common.filter((id) => id !== NULL_ID),
        ...received.map((rev) => changelog.id(rev)),
      ];
    }
  }

  private async fetch(request: BundleRequest): Promise<PartApplier> {
    const { repo } = this;
    const applier = new PartApplier(this.receipt, {
      recordsBookmarks: true,
      accepts: (type) => type !== "pushkey" && type !== "pushvars",
    });
    try {
      const bundle = openBundle(
        await this.peer.getBundle({ ...request, narrowing: repo.store.narrowing }, repo.metadata.path),
      );
      if (bundle.format !== "parts") applier.applyBundle(bundle);
      for (const part of bundle.format === "parts" ? applier.parts(bundle) : []) {
        if (part.type === "remote-changegroup") await applyLinkedBundle(this.receipt, part, this.options);
        else applier.apply(part);
      }
      bundle.body.skipRest();
    } catch (error) {
      if (error instanceof UnsupportedBundleError)
        throw new HgError("abort", `missing support for ${error.message}`);
      if (!(error instanceof RemoteAbortError)) throw error;
      repo.ui.warn(`remote: abort: ${error.message}\n`);
      throw new HgError("remote", "pull failed on remote", { hint: error.hint });
    }
    return applier;
  }

  private applyPhases(keys: Keys): void {
    const { repo, receipt } = this;
    const ids = this.options.heads ?? [...this.common, ...this.remoteHeads];
    const pulled = ids.flatMap((id) => repo.changelog.findRev(id) ?? []).filter((rev) => rev !== NULL_REV);
    const remote = new RemotePhases(repo, keys);
    const advance = (phase: number, revs: readonly number[]) => {
      if (revs.some((rev) => repo.phases.of(rev) > phase))
        repo.phases.advance(receipt.transaction(), phase, revs);
    };
    advance(PUBLIC, remote.isPublishing ? pulled : remote.publicHeads(pulled));
    advance(DRAFT, pulled);
  }
}

/**
 * Brings a peer's changesets, phases, bookmarks and obsolescence markers into a repository.
 * @returns 0 if no changesets came. Otherwise the change in the number of heads, moved one away from 0.
 */
export async function pull(repo: WorkingRepository, peer: Peer, options: PullOptions = {}): Promise<number> {
  const { conversion } = peer;
  if (conversion) {
    return repo.withLocks(async () => {
      const result = await conversion.pull(repo, options);
      repo.metadata.remove(UNFINISHED_CLONE);
      return result;
    });
  }
  if (peer.local)
    checkDestinationSupports(
      peer.local,
      (name) => supportsRequirement(repo, name) || name === repo.services.standIns?.requirement,
    );
  const result = await repo.withLocks(() => new Pull(repo, peer, options).run());
  // A clone is announced once its source has a name.
  if (!options.isNew) await announceExchange(repo, peer);
  return result;
}
