import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import type { Bookmarks } from "./bookmarks.ts";
import type { Branches } from "./branches/branches.ts";
import type { Tags } from "./tags/tags.ts";

/** A history with its bookmarks, branches and tags: what one repository shows to another. */
export interface NamedHistory extends EvolvingHistory {
  readonly bookmarks: Bookmarks;
  readonly branches: Branches;
  readonly tags: Tags;
  reloadBookmarks(): void;
}
