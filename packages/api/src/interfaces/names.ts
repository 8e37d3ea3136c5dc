import type { Changeset } from "./changeset.ts";

export type { Subbranches } from "@amalgam/repo/history/subbranch-policy";

/** A kind of name for changesets, beside bookmarks, tags and branches, which all come before it in a lookup. */
export interface Namespace {
  /** In the plural, as `named()` and `{namespaces}` have it. */
  readonly name: string;
  /** In the singular. It heads a line of the log, whose colour label is `log.ITEMNAME`. */
  readonly itemName: string;
  /** What heads that line instead, with its colon and spaces. */
  readonly heading?: string;
  /** Whether `hg bookmarks` shows these names too. */
  readonly listedWithBookmarks?: boolean;
  /** Every name. Here and below, names are in stored form. */
  list(): readonly string[];
  /** A log asks this of each changeset, so keep it cheap. */
  namesOf(changeset: Changeset): readonly string[];
  /** What a name stands for, of which a lookup takes the newest. It may know names that `list` leaves out. */
  find(name: string): readonly Changeset[];
}

/** A merge or a rebase that has not been told where to go, while no bookmark is active. */
export interface DestinationRequest {
  readonly action: "merge" | "rebase";
  /** What is to move, or for a merge the working copy's parent. */
  readonly sources: readonly Changeset[];
}
