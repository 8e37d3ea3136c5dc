import { isHgError } from "@amalgam/base/errors";
import { isSystemError } from "@amalgam/base/system-errors";
import type { History } from "@amalgam/repo/history/history";
import type { Delivery } from "@amalgam/repo/history/hooks";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { headsOf } from "@amalgam/store/revlog/graph";
import type { Peer } from "../peer.ts";
import type { PushPlan } from "./plan.ts";

/** A push whose connection broke may have arrived all the same, so only the peer's word counts. */
async function wasRefused(repo: RepositoryStorage, peer: Peer, heads: readonly number[]): Promise<boolean> {
  try {
    return !(await peer.known(heads.map((rev) => repo.changelog.id(rev)))).includes(true);
  } catch (error) {
    if (isHgError(error) || isSystemError(error)) return false;
    throw error;
  }
}

/** Tells listeners what `send` is about to give the peer, and afterwards if the peer turned it down. */
export async function delivering(
  repo: History,
  peer: Peer,
  { outgoing, toPublish, markers, bookmarks }: PushPlan,
  send: () => Promise<number | undefined>,
): Promise<number | undefined> {
  const count = outgoing.missing.length + toPublish.length + markers.length + bookmarks.length;
  if (count === 0 || !repo.hooks.beforeDelivery.isUsed()) return send();
  const heads = headsOf(repo.changelog, outgoing.missing);
  const delivery: Delivery = {
    isPush: true,
    contents: () => ({
      heads: [...heads, ...toPublish],
      markers,
      bookmarks: bookmarks.map(({ name, source }) => [name, source]),
    }),
    onRefusal: [],
  };
  repo.hooks.beforeDelivery.call(delivery);
  let hasFailed = true;
  try {
    const result = await send();
    hasFailed = result === 0;
    return result;
  } finally {
    if (hasFailed && delivery.onRefusal.length > 0 && (await wasRefused(repo, peer, heads)))
      for (const listener of delivery.onRefusal) listener();
  }
}
