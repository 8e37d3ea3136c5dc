// Tells listeners what another repository is about to get from this one.

import type { History } from "../history/history.ts";
import type { DeliveredState } from "../history/hooks.ts";
import type { NamedHistory } from "../names/named-history.ts";

export function announcePull(repo: History, contents: () => DeliveredState): void {
  repo.hooks.beforeDelivery.call({ isPush: false, contents, onRefusal: [] });
}

/** For a copy of the store's files, which has hidden changesets too. */
export function announceCopy(repo: NamedHistory, withMarkers: boolean): void {
  announcePull(repo, () => ({
    heads: repo.visibility.heads("all"),
    markers: withMarkers ? repo.obsolescence.markers : [],
    bookmarks: repo.bookmarks.entries(),
  }));
}
