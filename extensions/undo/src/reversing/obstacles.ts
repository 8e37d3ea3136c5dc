// Whether an undo or a redo can safely be carried out.
import { type Changeset, findChangesets, HgError, type Marker, type Repository, toText } from "amalgam-hg";
import { type SentRecord, sentBookmark, sentMarker, sentRecords } from "../log/deliveries.ts";
import type { OperationLog } from "../log/log.ts";
import { isLocalData, readOperation } from "../log/operation.ts";
import { bookmarksName, otherShares, workingCopyName } from "../log/shares.ts";
import { morePrivate } from "../observing/history.ts";
import { withDescendants } from "./descendants.ts";
import { changesWorkingCopy, type Reversal } from "./reversal.ts";

const short = (id: string) => id.slice(0, 12);

/** What went with operations that the user has chosen to live with. */
function givenUp(log: OperationLog): Set<string> {
  const skipped = log.index.entries.filter(({ status }) => status === "skipped");
  const moves = skipped.flatMap((entry) => [...(readOperation(log, entry)?.changesets ?? [])]);
  return new Set(moves.flatMap(([id, { after }]) => (after ? [] : id)));
}

/** The changesets that later operations have given markers. One that was obsolete before may well get another. */
function markedSince(log: OperationLog, { operation }: Reversal): Set<string> {
  const later = log.index.entries.filter(({ id, status }) => id > operation.entry.id && status !== "undone");
  const moves = later.flatMap((entry) => [...(readOperation(log, entry)?.markers ?? [])]);
  return new Set(moves.flatMap(([key, { after }]) => (after ? (JSON.parse(key) as Marker).predecessor : [])));
}

/** How the changesets to be removed are no longer as the operation left them. */
function removalObstacle(log: OperationLog, reversal: Reversal): string | undefined {
  const { repo } = log;
  const { remove, changesets, addMarkers, removeMarkers, direction, isResumed, operation } = reversal;
  const lost = direction === "undo" ? givenUp(log) : undefined;
  const missing = [...remove].find((id) => !repo.find(id) && !lost?.has(id));
  if (missing && !isResumed) return `changeset ${short(missing)} is gone`;
  const doomed = findChangesets(repo, remove);
  const going = new Set([...remove, ...(operation.entry.borrowed ?? [])]);
  const builtOn = withDescendants(repo, findChangesets(repo, going)).find(({ id }) => !going.has(id));
  if (builtOn) return `that would drop changeset ${builtOn.shortId}, which was made since`;
  const published = doomed.find(
    ({ id, phase }) => phase === "public" && changesets.get(id)?.before !== "public",
  );
  if (published) return `changeset ${published.shortId} has been published`;
  const retired =
    direction === "redo"
      ? findChangesets(
          repo,
          addMarkers.map(({ predecessor }) => predecessor),
        )
      : [];
  const rewritten =
    removeMarkers.length === 0 &&
    retired.find(({ id, obsolete }) => obsolete && markedSince(log, reversal).has(id));
  return rewritten && !isResumed ? `changeset ${rewritten.shortId} has been rewritten` : undefined;
}

/** Those that stay, and are to become less public. */
function retracted(repo: Repository, { changesets }: Reversal): Changeset[] {
  const ids = [...changesets].flatMap(([id, { before, after }]) =>
    before && after && morePrivate(before, after) === after ? id : [],
  );
  return findChangesets(repo, ids);
}

function nameObstacle(repo: Repository, reversal: Reversal): string | undefined {
  const { bookmarks, changesets } = reversal;
  for (const [name, { before, after }] of bookmarks) {
    const now = repo.bookmarks.get(name)?.id ?? null;
    const wasStripped = before !== null && !repo.find(before);
    if (now !== before && now !== after && !wasStripped)
      return `bookmark '${repo.ui.toLocal(name)}' has moved`;
  }
  const published = withDescendants(repo, retracted(repo, reversal)).find(
    ({ id, phase }) => phase === "public" && changesets.get(id)?.before !== "public",
  );
  return published && `changeset ${published.shortId} has been published`;
}

/** The changesets that the result refers to must exist, or be about to come back. */
function missingObstacle(repo: Repository, reversal: Reversal): string | undefined {
  const { restore, remove, bundles, bookmarks, checkout, direction, operation } = reversal;
  const lost = [...restore].find((id) => !bundles.provide(id));
  if (lost && direction === "undo") return `changeset ${short(lost)} is gone, and no backup has it`;
  const targets = [...bookmarks.values()].flatMap(({ after }) => after ?? []);
  const borrowed = new Set(operation.entry.borrowed);
  const staying = (id: string) => restore.has(id) || (repo.find(id) && !remove.has(id) && !borrowed.has(id));
  const parents = [...restore].flatMap((id) => bundles.coming.get(id)?.parents ?? []);
  const missing =
    lost ?? [...parents, ...targets, ...(checkout?.after.parents ?? [])].find((id) => !staying(id));
  return missing && `changeset ${short(missing)} is gone`;
}

function sentObstacle(log: OperationLog, reversal: Reversal): string | undefined {
  const { repo } = log;
  const { direction, operation, remove, removeMarkers, bookmarks } = reversal;
  const all = sentRecords(log);
  // Another program's work is only noticed later, so it may have been sent before it was recorded.
  const since = operation.entry.changed - (operation.isForeign && direction === "undo" ? 1 : 0);
  const later = all.filter(({ serial }) => serial >= since);
  // A redo may strip again what was sent before: the user asked for that once.
  const binding = direction === "undo" ? all : later;
  const items = (records: readonly SentRecord[], key: "heads" | "markers" | "bookmarks") =>
    new Set(records.flatMap((record) => record[key]));
  const head = [...items(binding, "heads")].find((id) => remove.has(id));
  if (head) return `changeset ${short(head)}`;
  const [markers, names] = [items(binding, "markers"), items(later, "bookmarks")];
  const marker = removeMarkers.find((each) => markers.has(sentMarker(each)));
  if (marker) return `the marker on ${short(marker.predecessor)}`;
  const bookmark = [...bookmarks].find(([name, { before }]) => names.has(sentBookmark(name, before)));
  if (bookmark) return `bookmark '${repo.ui.toLocal(bookmark[0])}'`;
  const [moved, heads] = [retracted(repo, reversal), findChangesets(repo, items(later, "heads"))];
  const [shown] = moved.length > 0 && heads.length > 0 ? repo.query`${moved} and ::${heads}` : [];
  return shown && `changeset ${shown.shortId} in its present phase`;
}

function shareObstacle(
  log: OperationLog,
  { operation, remove, direction }: Reversal,
): [string, string] | undefined {
  const ownsCheckout =
    operation.workingCopy === workingCopyName(log) ||
    !(changesWorkingCopy(operation.checkout) || [...operation.data.keys()].some(isLocalData));
  const ownsBookmarks = operation.bookmarksOf === bookmarksName(log) || operation.bookmarks.size === 0;
  for (const { workingCopy, bookmarksOf, root, parentIds, bookmarks } of otherShares(log)) {
    if (workingCopy === operation.workingCopy && !(ownsCheckout && ownsBookmarks))
      return [`it was done in ${root}`, `run 'hg ${direction}' there`];
    const parent = parentIds.find((id) => remove.has(id));
    if (parent)
      return [`changeset ${short(parent)} is checked out in ${root}`, "update that working copy first"];
    const stored = bookmarksOf === bookmarksName(log) ? undefined : bookmarks();
    const bookmarked = stored && toText(stored.read(0, stored.size)).match(/^[0-9a-f]{40}/gm);
    const marked = bookmarked?.find((id) => remove.has(id));
    if (marked) return [`changeset ${short(marked)} has a bookmark in ${root}`, "move or delete it first"];
  }
  return undefined;
}

/** Throws if the reversal would take something from another repository or share, or cannot be made whole. */
export function checkReversal(log: OperationLog, reversal: Reversal): void {
  const { direction, operation } = reversal;
  const refuse = (reason: string, hint: string) =>
    new HgError("state", `cannot ${direction} '${operation.command}': ${reason}`, { hint });
  const sent = operation.pushed ? "what it sent" : sentObstacle(log, reversal);
  if (sent)
    throw refuse(
      `another repository has ${sent}`,
      "use 'hg backout' to reverse a change that others may have",
    );
  const inShare = shareObstacle(log, reversal);
  if (inShare) throw refuse(...inShare);
  const missing = missingObstacle(log.repo, reversal);
  const obstacle = removalObstacle(log, reversal) ?? nameObstacle(log.repo, reversal);
  if (obstacle) throw refuse(obstacle, "nothing was changed");
  if (missing)
    throw refuse(missing, `nothing was changed; 'hg ${direction} --skip' goes past this operation`);
  // A veto may rest on files that the reversal restores, as mq's does. It is then asked for once they are back.
  if (reversal.remove.size > 0 && reversal.data.size === 0)
    log.repo.requireStrippable(findChangesets(log.repo, reversal.remove));
}
