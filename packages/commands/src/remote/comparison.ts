// What `incoming` and `outgoing` share.

import type { OptionTable, OptionValues } from "@amalgam/api/interfaces/options";
import { HgError } from "@amalgam/base/errors";
import { NULL_ID, shortId } from "@amalgam/base/node-id";
import type { BookmarksMode } from "@amalgam/config/paths";
import {
  type BookmarkComparison,
  type BookmarkRelation,
  compareBookmarks,
  remoteBookmarks,
} from "@amalgam/exchange/bookmarks";
import type { Peer } from "@amalgam/exchange/peer";
import { printChangesets } from "@amalgam/query/log/changeset-printer";
import type { Queries } from "@amalgam/query/queries";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { subrepositoryOptions } from "../definition/option-groups.ts";
import { logOptions, parseLimit } from "../viewing/log-options.ts";
import { remoteOptions } from "./peers.ts";

export const comparisonOptions = {
  force: { short: "f", type: "boolean", help: "compare even with an unrelated repository" },
  newestFirst: { short: "n", type: "boolean", help: "list the newest changeset first" },
  rev: { short: "r", type: "list", valueName: "REV", help: "consider only this changeset and its ancestors" },
  bookmarks: { short: "B", type: "boolean", help: "compare bookmarks instead of changesets" },
  branch: { short: "b", type: "list", valueName: "BRANCH", help: "consider only this branch" },
  ...logOptions,
  ...remoteOptions,
  ...subrepositoryOptions,
} as const satisfies OptionTable;

type Direction = "incoming" | "outgoing";
type Options = OptionValues<typeof comparisonOptions>;

export function checkComparisonOptions({ graph, newestFirst }: Options): void {
  if (graph && newestFirst)
    throw new HgError("input", "-G/--graph option is incompatible with --newest-first");
}

/** @param revs Ascending. */
export function listChangesets(
  queries: Queries,
  revs: readonly number[],
  options: Options,
  exchanged: Direction,
): void {
  const ordered = options.newestFirst || options.graph ? revs.toReversed() : revs;
  const shown = options.noMerges ? ordered.filter((rev) => !queries.repo.changeset(rev).isMerge) : ordered;
  printChangesets(queries, shown.slice(0, parseLimit(options.limit)), { ...options, exchanged });
}

/** A pull that mirrors bookmarks takes every difference, whichever way it goes. */
function mirrored({ name, source = NULL_ID, relation }: BookmarkComparison) {
  const action = relation === "deleted" ? "removed" : relation === "added" ? relation : "changed";
  return relation === "same" ? [] : { name, source, relation: action };
}

/** Lists the bookmarks that a pull or a push would concern. Gives the exit code. */
export async function listBookmarks(
  repo: WorkingRepository,
  peer: Peer,
  direction: Direction,
  mode?: BookmarksMode,
): Promise<number> {
  const { ui } = repo;
  if (mode === "ignore") {
    ui.status("bookmarks exchange disabled with this path\n");
    return 0;
  }
  const [theirs, ours] = [await remoteBookmarks(peer, repo), new Map(repo.bookmarks.entries())];
  const isIncoming = direction === "incoming";
  const unlisted: BookmarkRelation[] = isIncoming ? ["same", "behind", "deleted"] : ["same", "behind"];
  ui.status("searching for changed bookmarks\n");
  const all = isIncoming ? compareBookmarks(repo, theirs, ours) : compareBookmarks(repo, ours, theirs);
  const comparisons =
    mode === "mirror" ? all.flatMap(mirrored) : all.filter(({ relation }) => !unlisted.includes(relation));
  if (comparisons.length === 0) ui.status("no changed bookmarks found\n");
  for (const { name, source = " ".repeat(40), relation } of comparisons) {
    const id = ui.debugging ? source : shortId(source);
    ui.write(`   ${ui.encoding.toLocal(name).padEnd(25)} ${id}${ui.verbose ? ` ${relation}` : ""}\n`);
  }
  return comparisons.length === 0 ? 1 : 0;
}
