// Tells listeners what another repository is about to get from this one.
import type { NodeId } from "@amalgam/base/node-id";
import type { LocalRepository } from "../repository/local-repository.ts";
import type { Marker } from "../storage/markers.ts";

export interface DeliveredState {
  /** The peer will have these and their ancestors. */
  readonly heads?: readonly number[];
  readonly markers?: readonly Marker[];
  /** Without a target, the peer is to delete the bookmark. */
  readonly bookmarks?: readonly (readonly [name: string, id: NodeId | undefined])[];
}

export interface Delivery {
  readonly isPush: boolean;
  contents(): DeliveredState;
  /** What to call if the peer turns a push down. */
  readonly onRefusal: (() => void)[];
}

export function announcePull(repo: LocalRepository, contents: () => DeliveredState): void {
  repo.hooks.beforeDelivery.call({ isPush: false, contents, onRefusal: [] });
}

/** For a copy of the store's files, which has hidden changesets too. */
export function announceCopy(repo: LocalRepository, withMarkers: boolean): void {
  announcePull(repo, () => ({
    heads: repo.visibility.heads("all"),
    markers: withMarkers ? repo.obsolescence.markers : [],
    bookmarks: repo.bookmarks.entries(),
  }));
}
