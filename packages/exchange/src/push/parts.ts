// A push as one bundle, which the peer applies whole or not at all.

import { HgError } from "@amalgam/base/errors";
import { shortId } from "@amalgam/base/node-id";
import { KeyRefusedError, PartApplier, RemoteAbortError } from "@amalgam/repo/bundle/apply-parts";
import {
  changegroupOf,
  changegroupPart,
  markersPart,
  phasesPart,
  sharedMarkerFormat,
  sharedVersion,
} from "@amalgam/repo/bundle/parts";
import { Receipt } from "@amalgam/repo/bundle/receipt";
import { subbranchPolicy } from "@amalgam/repo/history/subbranches";
import { DRAFT, PUBLIC } from "@amalgam/repo/storage/phase";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { encodePartsBundle, openBundle, UnsupportedBundleError } from "@amalgam/store/bundle/container";
import type { OutgoingPart } from "@amalgam/store/bundle/parts";
import {
  type BundleCapabilities,
  encodeBookmarks,
  encodeBundleCapabilities,
  encodeIds,
  type PhaseEntry,
} from "@amalgam/store/bundle/payloads";
import type { BookmarkComparison } from "../bookmarks.ts";
import type { Peer } from "../peer.ts";
import { ownBundleCapabilities, usesLegacy } from "../server/offer.ts";
import type { PushOptions, PushPlan } from "./plan.ts";

export function describeBookmarkPush(
  { ui }: RepositoryStorage,
  { name, source, destination }: BookmarkComparison,
): string {
  const action = !destination ? "exporting" : source ? "updating" : "deleting remote";
  return `${action} bookmark ${ui.encoding.toLocal(name)}`;
}

export class PartsPush {
  private readonly parts: OutgoingPart[] = [];
  /** What to say if a part fails, by its id. */
  private readonly failures = new Map<string, string>();

  constructor(
    private readonly repo: WorkingRepository,
    private readonly peer: Peer,
    private readonly capabilities: BundleCapabilities,
    private readonly plan: PushPlan,
  ) {}

  /** Gives the result of the changegroup, or undefined if there was none. */
  async run(options: PushOptions): Promise<number | undefined> {
    const [force, variables] = [options.force, options.variables?.() ?? {}];
    const { repo, parts, plan } = this;
    const replyCapabilities = encodeBundleCapabilities(ownBundleCapabilities(repo, "client"));
    parts.push({ type: "replycaps", payload: [Buffer.from(replyCapabilities)] });
    if (Object.keys(variables).length > 0) parts.push({ type: "pushvars", advisoryParameters: variables });
    if (!force) this.addChecks();
    const changegroupId = this.addChangegroup();
    this.addPhases();
    const markerFormat = sharedMarkerFormat(this.capabilities);
    if (markerFormat !== undefined) parts.push(...markersPart(plan.markers, markerFormat));
    this.addBookmarks();
    // A peer that sees nothing but checks would only take its locks for nothing.
    if (parts.every(({ type }) => type === "replycaps" || type === "check:phases")) return undefined;
    const results = await this.send();
    for (const bookmark of plan.bookmarks) repo.ui.status(`${describeBookmarkPush(repo, bookmark)}\n`);
    return changegroupId === undefined ? undefined : (results.get(changegroupId) ?? 0);
  }

  private get hasPhaseHeads(): boolean {
    return this.capabilities.get("phases")?.includes("heads") === true;
  }

  private phaseEntries(phase: number, revs: readonly number[]): PhaseEntry[] {
    return revs
      .map((rev) => this.repo.changelog.id(rev))
      .sort()
      .map((id) => [phase, id]);
  }

  private addChecks(): void {
    const { parts, capabilities } = this;
    const { bookmarks, phases, sharedHeads, outgoing, forecasts } = this.plan;
    if (capabilities.has("bookmarks") && bookmarks.length > 0) {
      parts.push({
        type: "check:bookmarks",
        payload: [encodeBookmarks(bookmarks.map(({ name, destination }) => [name, destination]))],
      });
    }
    const seen = [
      ...this.phaseEntries(PUBLIC, phases.publicHeads(sharedHeads)),
      ...this.phaseEntries(DRAFT, phases.draftRoots),
    ];
    if (this.hasPhaseHeads && seen.length > 0) parts.push(phasesPart("check:phases", seen));
    // Mercurial's server counts the heads that publishing a subbranch adds only if it is asked to check heads.
    const mayJoinHeads = this.plan.toPublish.length > 0 && subbranchPolicy(this.repo) !== undefined;
    if (outgoing.missing.length === 0 && !mayJoinHeads) return;
    if (!forecasts || !capabilities.get("checkheads")?.includes("related")) {
      parts.push({ type: "check:heads", payload: [encodeIds(outgoing.remoteHeads)] });
      return;
    }
    const replaced = forecasts.flatMap(({ before = [], unknown, after }) =>
      before.filter((id) => !after.includes(id) && !unknown.includes(id)),
    );
    if (replaced.length > 0)
      parts.push({ type: "check:updated-heads", payload: [encodeIds(replaced.sort())] });
  }

  private addChangegroup(): string | undefined {
    const { missing, common } = this.plan.outgoing;
    if (missing.length === 0) return undefined;
    const version = sharedVersion(this.repo, this.capabilities);
    const changegroup = changegroupOf(this.repo, { revs: missing, common }, version, "push");
    return String(this.parts.push(changegroupPart(this.repo, changegroup, version)) - 1);
  }

  private addKey(namespace: string, key: string, from: string, to: string, failure: string): void {
    const id = this.parts.push({ type: "pushkey", parameters: { namespace, key, old: from, new: to } }) - 1;
    this.failures.set(String(id), failure);
  }

  private addPhases(): void {
    const entries = this.phaseEntries(PUBLIC, this.plan.toPublish);
    if (this.hasPhaseHeads && !usesLegacy(this.repo.config, "phases")) {
      if (entries.length > 0) this.parts.push(phasesPart("phase-heads", entries));
      return;
    }
    for (const [, id] of entries)
      this.addKey("phases", id, String(DRAFT), String(PUBLIC), `updating ${shortId(id)} to public failed`);
  }

  private addBookmarks(): void {
    const { bookmarks } = this.plan;
    if (this.capabilities.has("bookmarks") && !usesLegacy(this.repo.config, "bookmarks")) {
      if (bookmarks.length > 0)
        this.parts.push({
          type: "bookmarks",
          payload: [encodeBookmarks(bookmarks.map(({ name, source }) => [name, source]))],
        });
      return;
    }
    for (const bookmark of bookmarks) {
      const { name, source = "", destination = "" } = bookmark;
      this.addKey(
        "bookmarks",
        name,
        destination,
        source,
        `${describeBookmarkPush(this.repo, bookmark)} failed`,
      );
    }
  }

  private async send(): Promise<ReadonlyMap<string, number>> {
    const { repo, peer } = this;
    // An answer may tell us things, but may not change our repository.
    const accepts = (type: string) => /^(output$|reply:|error:)/.test(type);
    const applier = new PartApplier(new Receipt(repo, { source: "push-response", url: peer.url }), {
      accepts,
    });
    try {
      applier.applyBundle(openBundle(await peer.pushParts(encodePartsBundle(this.parts))));
    } catch (error) {
      if (error instanceof UnsupportedBundleError)
        throw new HgError("remote", `missing support for ${error.message}`);
      if (error instanceof KeyRefusedError)
        throw new HgError("abort", this.failures.get(error.partId) ?? error.message);
      if (!(error instanceof RemoteAbortError)) throw error;
      repo.ui.warn(`remote: ${error.message}\n${error.hint ? `remote: (${error.hint})\n` : ""}`);
      throw new HgError("remote", "push failed on remote");
    }
    return applier.results;
  }
}
