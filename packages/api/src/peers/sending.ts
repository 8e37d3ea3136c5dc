// A push to an extension's peer.
import { type PushOptions, refuseTroubled } from "@amalgam/exchange/push/plan";
import type { Delivery } from "@amalgam/repo/history/hooks";
import type { Remote } from "@amalgam/repo/history/wire";
import { PUBLIC } from "@amalgam/repo/storage/phase";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { ForeignPeer } from "../interfaces/peers.ts";
import type { Repository } from "../interfaces/repository.ts";
import { changesetsAt, revsOf } from "../values/changeset.ts";

export async function pushTo(
  peer: ForeignPeer,
  repo: WorkingRepository,
  view: Repository,
  remote: Remote,
  { revs, bookmarks = [], force = false, publish, variables }: PushOptions,
): Promise<boolean> {
  const { hooks } = repo;
  hooks.beforePush.call(revs, force);
  const request = {
    heads: revs && changesetsAt(repo, revs),
    bookmarks,
    force,
    variables: variables?.() ?? {},
  };
  const prepared = await peer.preparePush(view, request);
  if (!prepared) return false;
  const [missing, heads] = [revsOf(repo, prepared.changesets), revsOf(repo, prepared.heads)];
  if (missing.length > 0) {
    if (!force && repo.obsolescence.hasMarkers) refuseTroubled(repo, missing.toReversed());
    await hooks.beforeSend.promise(missing, remote);
    hooks.ask("preoutgoing", { source: "push" });
  }
  const delivery: Delivery = {
    isPush: true,
    contents: () => ({ heads, bookmarks: prepared.bookmarks.map(({ name, to }) => [name, to]) }),
    onRefusal: [],
  };
  hooks.beforeDelivery.call(delivery);
  await prepared.send(() => {
    for (const listener of delivery.onRefusal) listener();
  });
  if (missing.length > 0) hooks.notify("outgoing", { node: repo.changelog.id(missing[0]), source: "push" });
  if (publish)
    repo.transaction("push-response", (transaction) => repo.phases.advance(transaction, PUBLIC, heads));
  return true;
}
