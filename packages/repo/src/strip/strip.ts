// Revlogs can only be cut short. So a strip saves the later changesets that are to stay, cuts everything from
// the first stripped revision on, and adds those back.
import { isHgError } from "@amalgam/base/errors";
import { type NodeId, NULL_REV, shortId } from "@amalgam/base/node-id";
import { renameFile, statIfExists } from "@amalgam/base/platform/files";
import { ancestorMarks, descendants, parentsOf, rootsOf } from "@amalgam/store/revlog/graph";
import { exclusiveMarkers } from "../evolution/relations.ts";
import type { History } from "../history/history.ts";
import type { BookmarkChange } from "../names/bookmarks.ts";
import type { NamedHistory } from "../names/named-history.ts";
import { TAG_FILE_RECORDS } from "../names/tags/global.ts";
import { dropCachesCovering, truncateCache } from "../storage/caches.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import { requireNoAbandonedTransaction } from "../transaction/begin.ts";
import {
  clearStripRecord,
  recordedStrip,
  recordKeptBookmarks,
  recordStrip,
  restoreForgottenBookmarks,
} from "../transaction/strip-record.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { addBack, addBackFromBundle, type SavedStrip, saveKept } from "./kept.ts";
import { planStrip, type StripPlan, saveBackup } from "./plan.ts";

const LAST_KEPT = "strip-kept.hg";

export interface StripOptions {
  /** Whether to save the stripped changesets in `.hg/strip-backup`. True by default. */
  readonly backup?: boolean;
  /** The last part of the backup's name. */
  readonly topic?: string;
  /** The changeset whose hash is its first part. The last that is given by default. */
  readonly namedAfter?: NodeId;
  /** What was saved beforehand. It is used if the strip turns out to be the one that it was saved for. */
  readonly saved?: SavedStrip;
}

/** Bookmarks on stripped changesets go to the newest surviving parent of any of them. */
function bookmarkMoves(repo: NamedHistory, stripped: readonly number[]): BookmarkChange[] {
  const isStripped = new Set(stripped);
  const names = repo.bookmarks.entries().filter(([, id]) => isStripped.has(repo.changeset(id).rev));
  if (names.length === 0) return [];
  const newest = stripped
    .flatMap((rev) => parentsOf(repo.changelog, rev))
    .reduce((best, rev) => (isStripped.has(rev) ? best : Math.max(best, rev)), NULL_REV);
  const [parent] = repo.workingCopy.parents;
  const target = newest === NULL_REV && !isStripped.has(parent.rev) ? parent.rev : newest;
  return names.map(([name]) => [name, repo.changelog.id(target)]);
}

function cut(repo: NamedHistory, { stripped, paths }: StripPlan): void {
  const [first] = stripped;
  // Where markers are not being made, one that goes could not be made again, and what it hides would come back.
  const dropsMarkers =
    repo.obsolescence.isEnabled("createmarkers") && repo.config.boolean("devel", "strip-obsmarkers", true);
  const markers = dropsMarkers
    ? exclusiveMarkers(
        repo,
        stripped.map((rev) => repo.changelog.id(rev)),
      )
    : [];
  repo.branches.prepareForStrip(first);
  dropCachesCovering(repo, first);
  truncateCache(repo, TAG_FILE_RECORDS.file, TAG_FILE_RECORDS.size, first);
  const strip = (transaction: RepositoryTransaction) => {
    repo.store.strip(first, paths, transaction);
    repo.invalidate();
    repo.obsolescence.remove(transaction, markers);
    if (repo.phases.hasUnknownRoots()) repo.phases.save(transaction);
  };
  repo.transaction("strip", strip, { duringStrip: true });
}

/** Ends a strip whose kept changesets are back. Their bundle stays, since the revlogs may not be on disk yet. */
function settle(repo: NamedHistory, keptPath: string | undefined): void {
  // The bookmarks of kept changesets did not exist while those were away.
  repo.reloadBookmarks();
  repo.store.removeUndoFiles();
  clearStripRecord(repo);
  if (keptPath) renameFile(keptPath, repo.metadata.pathOf(LAST_KEPT));
  else repo.metadata.remove(LAST_KEPT);
}

/** A hook's refusal would only be repeated. After anything else, `hg recover` can finish the strip. */
function handleFailure(
  repo: RepositoryStorage,
  error: unknown,
  backupPath: string | undefined,
  keptPath: string | undefined,
): void {
  const { ui } = repo;
  if (backupPath) ui.warn(`strip failed, backup bundle stored in '${backupPath}'\n`);
  if (!keptPath) return;
  ui.warn(`strip failed, unrecovered changes stored in '${keptPath}'\n`);
  const isVeto = isHgError(error, "hook");
  if (isVeto) clearStripRecord(repo);
  const command = isVeto ? `hg unbundle '${keptPath}'` : "hg recover";
  ui.warn(`(fix the problem, then recover the changesets with "${command}")\n`);
}

function strip(
  repo: WorkingRepository,
  ids: readonly NodeId[],
  { backup = true, topic = "backup", namedAfter, saved }: StripOptions,
): string | undefined {
  requireNoAbandonedTransaction(repo);
  repo.hooks.beforeStrip.call(ids);
  const early = saved?.isFor(ids) ? saved : undefined;
  if (!early && repo.store.isHolding)
    repo.transaction("strip", (transaction) => repo.store.writeHeld(transaction));
  const plan = early?.plan ?? planStrip(repo, ids, namedAfter);
  const backupPath = backup ? (early?.backupPath ?? saveBackup(repo, plan, topic)) : undefined;
  if (backupPath) repo.ui.status(`saved backup bundle to ${backupPath}\n`);
  repo.hooks.beforeRemoval.call({ revs: plan.stripped, backupPath });
  const kept = early?.kept ?? saveKept(repo, plan);
  // Before the cut, because a bookmark whose changeset is gone no longer exists.
  const moves = bookmarkMoves(repo, plan.stripped);
  if (moves.length > 0) repo.transaction("repair", (transaction) => repo.bookmarks.apply(transaction, moves));
  if (kept) recordKeptBookmarks(repo, kept.path, plan.kept);
  if (kept && kept !== early?.kept) recordStrip(repo, kept.path);
  try {
    cut(repo, plan);
    if (kept) addBack(repo, kept);
  } catch (error) {
    repo.store.dropHeld();
    repo.invalidate();
    handleFailure(repo, error, backupPath, kept?.path);
    throw error;
  }
  settle(repo, kept?.path);
  return backupPath;
}

/**
 * Removes changesets and their descendants, and gives the path of the backup. The working copy must not be on
 * one of them, and no transaction may be open.
 */
export function stripChangesets(
  repo: WorkingRepository,
  ids: readonly NodeId[],
  options: StripOptions = {},
): string | undefined {
  if (repo.currentTransaction) throw new Error("cannot strip from inside a transaction");
  return ids.length === 0 ? undefined : repo.withLocks(() => strip(repo, ids, options));
}

/** Those of the changesets that others still descend from, and that must therefore stay. Warns of them. */
export function spareAncestors(
  repo: History,
  going: ReadonlySet<NodeId>,
  staying: readonly number[],
): Set<NodeId> {
  if (staying.length === 0) return new Set();
  const needed = ancestorMarks(repo.changelog, staying);
  const spared = [...going].filter((id) => needed[repo.changeset(id).rev]);
  repo.ui.warn(
    `warning: orphaned descendants detected, not stripping ${spared.map(shortId).sort().join(", ")}\n`,
  );
  return new Set(spared);
}

/** The roots of those changesets that can go without taking along any other, but for hidden obsolete ones. */
export function safeStripRoots(repo: History, ids: readonly NodeId[]): NodeId[] {
  const { changelog } = repo;
  const going = new Set(ids);
  const revs = [...going].map((id) => repo.changeset(id).rev);
  const isSpent = (rev: number) => repo.visibility.hidden.has(rev) && repo.obsolescence.obsolete.has(rev);
  const staying = descendants(changelog, revs).filter(
    (rev) => !going.has(changelog.id(rev)) && !isSpent(rev),
  );
  const spared = spareAncestors(repo, going, staying);
  return rootsOf(
    changelog,
    revs.filter((rev) => !spared.has(changelog.id(rev))),
  ).map((rev) => changelog.id(rev));
}

/** Strips changesets once the transaction is final, except those that others still descend from. */
export function stripAfterTransaction(
  repo: WorkingRepository,
  transaction: RepositoryTransaction,
  ids: readonly NodeId[],
  options: StripOptions,
): void {
  for (const id of ids) transaction.doomed.push(id);
  transaction.afterwards.cleanup = () =>
    stripChangesets(repo, safeStripRoots(repo, transaction.doomed), options);
}

/** Adds back the changesets that a crashed strip had set aside. Call it once the journal has been recovered. */
export function finishInterruptedStrip(repo: WorkingRepository): boolean {
  const path = recordedStrip(repo);
  if (path === undefined) return false;
  const isThere = statIfExists(path) !== undefined;
  if (isThere) {
    repo.ui.status("restoring the changesets that an interrupted strip set aside\n");
    try {
      addBackFromBundle(repo, path);
    } catch (error) {
      // Mercurial may have stripped their parents since. While the record stands, nothing could add those back.
      if (isHgError(error)) {
        clearStripRecord(repo);
        repo.ui.warn(`(fix the problem, then recover the changesets with "hg unbundle '${path}'")\n`);
      }
      throw error;
    }
    restoreForgottenBookmarks(repo, path);
  }
  settle(repo, isThere ? path : undefined);
  return true;
}
