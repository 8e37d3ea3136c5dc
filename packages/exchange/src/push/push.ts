import { HgError } from "@amalgam/base/errors";
import { shortId } from "@amalgam/base/node-id";
import { hidePassword } from "@amalgam/config/url";
import { changegroupOf } from "@amalgam/repo/bundle/parts";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import type { History } from "@amalgam/repo/history/history";
import { checkDestinationSupports, supportsRequirement } from "@amalgam/repo/history/stored-formats";
import { DRAFT, type Phase, PUBLIC, phaseName } from "@amalgam/repo/storage/phase";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { runInScope, type Scope } from "@amalgam/repo/storage/scope";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { LockError } from "@amalgam/store/lock";
import { ancestors } from "@amalgam/store/revlog/graph";
import { announceExchange } from "../counterpart.ts";
import type { Peer } from "../peer.ts";
import { RemotePhases } from "../phases.ts";
import { usesLegacy } from "../server/offer.ts";
import { bundleCapabilitiesOf } from "../wire/encoding.ts";
import { remoteOf } from "../wire/remote.ts";
import { delivering } from "./delivery.ts";
import { describeBookmarkPush, PartsPush } from "./parts.ts";
import { outdatedHeads, type PushOptions, type PushPlan, planPush } from "./plan.ts";

export interface PushResult {
  /** Undefined if there were none to push, 0 if the peer refused them, else the change in heads moved away from 0. */
  readonly changesets: number | undefined;
  readonly hasBadBookmark: boolean;
  readonly hasFailedBookmark: boolean;
}

/** `experimental.auto-publish` guards against publishing changesets by pushing them. */
async function checkPublishing(
  repo: EvolvingHistory,
  peer: Peer,
  { revs, publish }: PushOptions,
): Promise<void> {
  const { ui, config, phases } = repo;
  const behavior = config.string("experimental", "auto-publish", "publish");
  if (
    publish ||
    !["warn", "confirm", "abort"].includes(behavior) ||
    !(await peer.listKeys("phases")).has("publishing")
  )
    return;
  const count = ancestors(repo.changelog, revs ?? repo.visibility.heads("served")).filter(
    (rev) => phases.of(rev) === DRAFT,
  ).length;
  if (count === 0) return;
  if (behavior === "warn") ui.warn(`${count} changesets about to be published\n`);
  else if (behavior === "abort") {
    throw new HgError("abort", `push would publish ${count} changesets`, {
      hint: "use --publish or adjust 'experimental.auto-publish' config",
    });
  } else if (ui.choose(`push and publish ${count} changesets (yn)?`, ["y", "n"], "y") === "n") {
    throw new HgError("canceled", "user quit");
  }
}

function pushChangegroup(
  repo: History,
  peer: Peer,
  { outgoing }: PushPlan,
  force?: boolean,
): Promise<number> | undefined {
  const { missing, common, remoteHeads } = outgoing;
  if (missing.length === 0) return undefined;
  return peer.pushChangegroup(
    changegroupOf(repo, { revs: missing, common }, "01", "push"),
    force ? "force" : remoteHeads,
  );
}

/** Takes over what the peer now has as public or draft. */
function followPhases(
  repo: EvolvingHistory,
  peer: Peer,
  remote: RemotePhases,
  shared: readonly number[],
  isLocked: boolean,
): void {
  const moves: [Phase, readonly number[]][] = [
    [PUBLIC, remote.isPublishing ? shared : [...remote.publicHeads(shared), ...remote.underDrafts()]],
    [DRAFT, shared],
  ];
  if (isLocked) {
    repo.transaction(`push-response\n${hidePassword(peer.url)}`, (transaction) => {
      Object.assign(transaction.hookArguments, { source: "push-response", url: peer.url });
      for (const [phase, revs] of moves) repo.phases.advance(transaction, phase, revs);
    });
    return;
  }
  for (const [phase] of moves.filter(([phase, revs]) => revs.some((rev) => repo.phases.of(rev) > phase))) {
    repo.ui.status(`cannot lock source repo, skipping local ${phaseName(phase)} phase update\n`);
  }
}

/** What a peer that knows no bundles of parts is told one key at a time. Gives whether a bookmark failed. */
async function pushKeys(
  repo: RepositoryStorage,
  peer: Peer,
  toPublish: readonly number[],
  bookmarks: PushPlan["bookmarks"],
): Promise<boolean> {
  const { ui } = repo;
  for (const id of toPublish.map((rev) => repo.changelog.id(rev))) {
    if (!(await peer.pushKey("phases", id, String(DRAFT), String(PUBLIC))))
      ui.warn(`updating ${shortId(id)} to public failed!\n`);
  }
  let hasFailed = false;
  for (const bookmark of bookmarks) {
    const succeeded = await peer.pushKey(
      "bookmarks",
      bookmark.name,
      bookmark.destination ?? "",
      bookmark.source ?? "",
    );
    if (succeeded) ui.status(`${describeBookmarkPush(repo, bookmark)}\n`);
    else ui.warn(`${describeBookmarkPush(repo, bookmark)} failed\n`);
    hasFailed ||= !succeeded;
  }
  return hasFailed;
}

async function pushLocked(
  repo: WorkingRepository,
  peer: Peer,
  options: PushOptions,
  isLocked: boolean,
): Promise<PushResult> {
  repo.hooks.beforePush.call(options.revs, options.force ?? false);
  await checkPublishing(repo, peer, options);
  const plan = await planPush(repo, peer, options);
  if (plan.outgoing.missing.length > 0)
    await repo.hooks.beforeSend.promise(plan.outgoing.missing, remoteOf(peer));
  const capabilities = usesLegacy(repo.config, "bundle1")
    ? undefined
    : bundleCapabilitiesOf(peer.capabilities);
  const changesets = await delivering(repo, peer, plan, async () =>
    capabilities
      ? new PartsPush(repo, peer, capabilities, plan).run(options)
      : pushChangegroup(repo, peer, plan, options.force),
  );
  const shared = changesets ? plan.outgoing.heads : plan.sharedHeads;
  const remote = new RemotePhases(repo, await peer.listKeys("phases"));
  followPhases(repo, peer, remote, shared, isLocked);
  const { hasBadBookmark } = plan;
  if (capabilities) return { changesets, hasBadBookmark, hasFailedBookmark: false };
  const toPublish = (changesets === 0 ? outdatedHeads(repo, remote, shared) : plan.toPublish).filter((rev) =>
    remote.isDraft(rev),
  );
  return {
    changesets,
    hasBadBookmark,
    hasFailedBookmark: await pushKeys(repo, peer, toPublish, changesets === 0 ? [] : plan.bookmarks),
  };
}

/** Undefined for a repository that we may read but not write. */
function lockIfPossible(repo: RepositoryStorage): Scope | undefined {
  try {
    return repo.isScratch ? undefined : repo.locks.acquire("store");
  } catch (error) {
    if (error instanceof LockError && !error.holder) return undefined;
    throw error;
  }
}

/** Sends changesets, phases, bookmarks and obsolescence markers to a peer. */
export async function push(
  repo: WorkingRepository,
  peer: Peer,
  options: PushOptions = {},
): Promise<PushResult> {
  if (!peer.canPush) throw new HgError("abort", "destination does not support push");
  const { local, conversion } = peer;
  if (conversion) {
    return repo.withLocks(async () => ({
      changesets: (await conversion.push(repo, options)) ? 1 : undefined,
      hasBadBookmark: false,
      hasFailedBookmark: false,
    }));
  }
  if (local)
    checkDestinationSupports(
      repo,
      (name) => supportsRequirement(local, name) || name === local.services.standIns?.requirement,
    );
  else
    checkDestinationSupports(
      repo,
      // Stand-ins are ordinary files to a server, until their contents have to go there too.
      (name) => peer.capabilities.has(name) || name === repo.services.standIns?.requirement,
      "enable the extension on the server",
    );
  const lock = lockIfPossible(repo);
  const result = await (lock
    ? runInScope(lock, () => pushLocked(repo, peer, options, true))
    : pushLocked(repo, peer, options, false));
  await announceExchange(repo, peer);
  return result;
}
