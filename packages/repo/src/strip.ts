// Revlogs can only be cut short. So a strip saves the later changesets that are to stay, cuts everything from
// the first stripped revision on, and adds those back.
import { HgError } from "@amalgam/base/errors";
import { removeIfExists, statIfExists } from "@amalgam/base/files";
import { type NodeId, NULL_REV, shortId } from "@amalgam/base/node-id";
import { ancestorMarks, descendants, parentsOf, rootsOf } from "@amalgam/store/graph";
import type { BookmarkChange } from "./bookmarks/store.ts";
import { applyBundleFile } from "./bundle/apply-file.ts";
import { truncateCache } from "./caches.ts";
import { exclusiveMarkers } from "./obsolescence/relations.ts";
import { INTERNAL } from "./phases.ts";
import type { LocalRepository } from "./repository.ts";
import { writeBackupBundle } from "./strip-backup.ts";
import { clearStripRecord, recordedStrip, recordStrip } from "./strip-record.ts";
import { TAG_FILE_RECORDS } from "./tags/global.ts";
import type { RepositoryTransaction } from "./transaction.ts";

export interface StripOptions {
  /** Whether to save the stripped changesets in `.hg/strip-backup`. True by default. */
  readonly backup?: boolean;
  /** The last part of the backup's name. */
  readonly topic?: string;
}

interface StripPlan {
  /** Ascending. */
  readonly stripped: readonly number[];
  /** What the cut takes too, and is added back. Ascending. */
  readonly kept: readonly number[];
  /** The files that the changesets from the cut on have changed. */
  readonly paths: ReadonlySet<string>;
}

function planStrip(repo: LocalRepository, stripped: readonly number[]): StripPlan {
  const { changelog } = repo;
  const isStripped = new Set(stripped);
  const paths = new Set<string>();
  const later: number[] = [];
  for (let rev = stripped[0]; rev < changelog.length; rev++) {
    for (const path of changelog.entry(rev).files) paths.add(path);
    if (!isStripped.has(rev)) later.push(rev);
  }
  const broken = [...repo.store.brokenByStrip(stripped[0], paths)].sort((left, right) => left - right);
  return { stripped, kept: [...broken, ...later], paths };
}

/** Bookmarks on stripped changesets go to the newest surviving parent of any of them. */
function bookmarkMoves(repo: LocalRepository, stripped: readonly number[]): BookmarkChange[] {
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

function saveBackup(
  repo: LocalRepository,
  stripped: readonly number[],
  namedAfter: NodeId,
  topic: string,
): string {
  const path = repo.metadata.pathOf(writeBackupBundle(repo, stripped, namedAfter, topic));
  repo.ui.status(`saved backup bundle to ${path}\n`);
  return path;
}

function cut(repo: LocalRepository, { stripped, paths }: StripPlan): void {
  const [first] = stripped;
  const dropsMarkers = repo.config.boolean("devel", "strip-obsmarkers", true);
  const markers = dropsMarkers
    ? exclusiveMarkers(
        repo,
        stripped.map((rev) => repo.changelog.id(rev)),
      )
    : [];
  repo.branches.prepareForStrip(first);
  truncateCache(repo, TAG_FILE_RECORDS.file, TAG_FILE_RECORDS.size, first);
  const strip = (transaction: RepositoryTransaction) => {
    repo.store.strip(first, paths, transaction);
    repo.invalidate();
    repo.obsolescence.remove(transaction, markers);
    if (repo.phases.hasUnknownRoots()) repo.phases.save(transaction);
  };
  repo.transaction("strip", strip, { duringStrip: true });
}

function addBack(repo: LocalRepository, path: string): void {
  repo.ui.note("adding branch\n");
  const apply = () => applyBundleFile(repo, path, { source: "strip", url: `bundle:${path}` });
  repo.config.withOverrides({ "ui.quiet": !repo.ui.verbose }, () =>
    repo.transaction("strip", apply, { duringStrip: true }),
  );
}

/** Moves bookmarks, and puts kept changesets back in the internal phase, which a bundle cannot carry. */
function repair(
  repo: LocalRepository,
  moves: readonly BookmarkChange[],
  internalRoots: readonly NodeId[],
): void {
  // The bookmarks of kept changesets did not exist while those were away.
  repo.reloadBookmarks();
  const internal = internalRoots.flatMap((id) => repo.findRev(id) ?? []);
  if (moves.length === 0 && internal.length === 0) return;
  repo.transaction("repair", (transaction) => {
    if (moves.length > 0) repo.bookmarks.apply(transaction, moves);
    repo.phases.retract(transaction, INTERNAL, internal);
  });
}

function warnOfFailure(
  { ui }: LocalRepository,
  backupPath: string | undefined,
  keptPath: string | undefined,
): void {
  if (backupPath) ui.warn(`strip failed, backup bundle stored in '${backupPath}'\n`);
  if (!keptPath) return;
  ui.warn(`strip failed, unrecovered changes stored in '${keptPath}'\n`);
  ui.warn(`(fix the problem, then recover the changesets with "hg unbundle '${keptPath}'")\n`);
}

function strip(
  repo: LocalRepository,
  ids: readonly NodeId[],
  { backup = true, topic = "backup" }: StripOptions,
): string | undefined {
  repo.hooks.beforeStrip.call(ids);
  const revs = ids.map((id) => repo.changeset(id).rev);
  if (revs.includes(NULL_REV)) throw new HgError("input", "cannot strip the null revision");
  const plan = planStrip(repo, descendants(repo.changelog, revs));
  const moves = bookmarkMoves(repo, plan.stripped);
  const internal = repo.phases.roots(INTERNAL).map((rev) => repo.changelog.id(rev));
  const namedAfter = ids[ids.length - 1];
  const backupPath = backup ? saveBackup(repo, plan.stripped, namedAfter, topic) : undefined;
  const keptPath =
    plan.kept.length > 0
      ? repo.metadata.pathOf(writeBackupBundle(repo, plan.kept, namedAfter, "temp", { temporary: true }))
      : undefined;
  try {
    if (keptPath) recordStrip(repo, keptPath);
    cut(repo, plan);
    if (keptPath) addBack(repo, keptPath);
  } catch (error) {
    warnOfFailure(repo, backupPath, keptPath);
    throw error;
  } finally {
    clearStripRecord(repo);
  }
  if (keptPath) removeIfExists(keptPath);
  repair(repo, moves, internal);
  repo.store.removeUndoFiles();
  return backupPath;
}

/**
 * Removes changesets and their descendants, and gives the path of the backup. The working copy must not be on
 * one of them, and no transaction may be open.
 */
export function stripChangesets(
  repo: LocalRepository,
  ids: readonly NodeId[],
  options: StripOptions = {},
): string | undefined {
  if (repo.currentTransaction) throw new Error("cannot strip from inside a transaction");
  return ids.length === 0 ? undefined : repo.withLocks(() => strip(repo, ids, options));
}

/** The roots of those changesets that can go without taking any other along. Warns of the rest. */
export function safeStripRoots(repo: LocalRepository, ids: readonly NodeId[]): NodeId[] {
  const { changelog } = repo;
  const wanted = new Set(ids.map((id) => repo.changeset(id).rev));
  const affected = descendants(changelog, wanted);
  const needed = ancestorMarks(
    changelog,
    affected.filter((rev) => !wanted.has(rev)),
    affected[0],
  );
  const spared = [...wanted].filter((rev) => needed[rev]).map((rev) => shortId(changelog.id(rev)));
  if (spared.length > 0)
    repo.ui.warn(`warning: orphaned descendants detected, not stripping ${spared.sort().join(", ")}\n`);
  return rootsOf(
    changelog,
    [...wanted].filter((rev) => !needed[rev]),
  ).map((rev) => changelog.id(rev));
}

/** Strips changesets once the transaction is final, except those that others still descend from. */
export function stripAfterTransaction(
  repo: LocalRepository,
  transaction: RepositoryTransaction,
  ids: readonly NodeId[],
  options: StripOptions,
): void {
  for (const id of ids) transaction.doomed.push(id);
  transaction.afterwards.cleanup = () =>
    stripChangesets(repo, safeStripRoots(repo, transaction.doomed), options);
}

/** Adds back the changesets that a crashed strip had set aside. Call it once the journal has been recovered. */
export function finishInterruptedStrip(repo: LocalRepository): boolean {
  const path = recordedStrip(repo);
  if (path === undefined) return false;
  if (statIfExists(path)) {
    repo.ui.status("restoring the changesets that an interrupted strip set aside\n");
    addBack(repo, path);
    repo.reloadBookmarks();
    repo.store.removeUndoFiles();
  }
  clearStripRecord(repo);
  removeIfExists(path);
  return true;
}
