import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { type Chunks, regroup } from "@amalgam/base/streams/chunks";
import { splitLines } from "@amalgam/base/strings";
import type { Ui } from "@amalgam/base/ui";
import { listKeys, pushKey } from "@amalgam/repo/bundle/keys";
import { servedBranchHeads, servedHeads } from "@amalgam/repo/bundle/race-checks";
import { LookupError } from "@amalgam/repo/names/lookup";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { encodePartsBundle, openBundle } from "@amalgam/store/bundle/container";
import type { BundleRequest, Capabilities, ExpectedHeads, Peer, WideningRequest } from "../peer.ts";
import { bundleFor, wideningFor } from "../server/bundle-for.ts";
import { localCapabilities } from "../server/offer.ts";
import { receivePush } from "../server/receiving.ts";
import { FORCE } from "../wire/encoding.ts";

/** The sender's messages and hooks come before the receiver's, as they do when a network is between them. */
function readAhead(chunks: Chunks): Chunks {
  return regroup(chunks, 1 << 18);
}

/** Shows what `action` prints as a server's output would be shown, whether or not it succeeds. */
function asRemoteOutput<Result>(ui: Ui, action: () => Result): Result {
  const [results, errors]: [Result[], unknown[]] = [[], []];
  const attempt = () => {
    try {
      results.push(action());
    } catch (error) {
      errors.push(error);
    }
  };
  for (const line of splitLines(toText(ui.capture(attempt, { errors: true }))))
    ui.status(`remote: ${line}\n`);
  if (errors.length > 0) throw errors[0];
  return results[0];
}

/** A repository on this machine, as its peers see it. */
export class LocalPeer implements Peer {
  readonly local: WorkingRepository | undefined;
  readonly canPush: boolean;

  constructor(
    protected readonly repo: WorkingRepository,
    readonly url = `file:${repo.root}`,
    private readonly release: () => void = () => repo.close(),
  ) {
    this.canPush = !repo.isScratch;
    this.local = repo;
  }

  get capabilities(): Capabilities {
    return localCapabilities(this.repo);
  }

  async heads(): Promise<NodeId[]> {
    return servedHeads(this.repo);
  }

  async known(ids: readonly NodeId[]): Promise<boolean[]> {
    return ids.map((id) => this.repo.has(id, "served"));
  }

  async headsAndKnown(ids: readonly NodeId[]): Promise<[NodeId[], boolean[]]> {
    return [await this.heads(), await this.known(ids)];
  }

  async lookup(symbol: string): Promise<NodeId> {
    const { repo } = this;
    try {
      return repo.withView("served", () => repo.lookup(repo.ui.encoding.toLocal(symbol)).id);
    } catch (cause) {
      throw cause instanceof LookupError ? new HgError("input", cause.message, { cause }) : cause;
    }
  }

  async branchHeads(): Promise<Map<string, NodeId[]>> {
    return servedBranchHeads(this.repo);
  }

  async listKeys(namespace: string): Promise<Map<string, string>> {
    return listKeys(this.repo, namespace);
  }

  async pushKey(namespace: string, key: string, oldValue: string, newValue: string): Promise<boolean> {
    return this.repo.withView("served", () => pushKey(this.repo, namespace, key, oldValue, newValue));
  }

  async cloneBundles(): Promise<string> {
    return "";
  }

  async getBundle(request: BundleRequest): Promise<Chunks> {
    return readAhead(bundleFor(this.repo, request, "pull"));
  }

  async widen(request: WideningRequest): Promise<Chunks> {
    return readAhead(wideningFor(this.repo, request, "pull"));
  }

  async streamOut(): Promise<Chunks> {
    throw new HgError("abort", "cannot perform stream clone against local peer");
  }

  async pushParts(bundle: Chunks): Promise<Chunks> {
    const pusher = { source: "push", url: this.url, heads: [FORCE] } as const;
    const receive = () => receivePush(this.repo, openBundle(readAhead(bundle)), pusher).replies ?? [];
    const captures = this.repo.config.boolean("experimental", "bundle2-output-capture");
    return encodePartsBundle(captures ? asRemoteOutput(this.repo.ui, receive) : receive());
  }

  async pushChangegroup(changegroup: Chunks, expected: ExpectedHeads): Promise<number> {
    const heads = expected === "force" ? [FORCE] : expected;
    return receivePush(this.repo, openBundle(readAhead(changegroup)), {
      source: "push",
      url: this.url,
      heads,
    }).receipt.result;
  }

  async close(): Promise<void> {
    this.release();
  }
}
