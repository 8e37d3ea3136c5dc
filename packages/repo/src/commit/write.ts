// Turns parents and changed files into a stored changeset. Each choice made here is part of the hash.

import { sortedText } from "@amalgam/base/bytes";
import { type NodeId, NULL_ID, NULL_REV } from "@amalgam/base/node-id";
import type { Manifest, ManifestEntry } from "@amalgam/store/manifest/manifest";
import { commonAncestorHeads } from "@amalgam/store/revlog/graph";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";
import type { FileChange, NewChangeset } from "../history/new-changeset.ts";
import { storedExtra } from "../history/subbranches.ts";
import { newCommitPhase, PUBLIC } from "../storage/phase.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import { type FileCommit, writeFileRevision } from "./file-revision.ts";
import { takeUnseen } from "./unseen.ts";

interface WrittenFiles {
  readonly manifestId: NodeId;
  readonly files: readonly string[];
}

/** Whether a merge merely takes over a deletion that one of its parents made. */
function inheritedDeletionTest(repo: History, parent1: Changeset, parent2: Changeset) {
  let ancestors: Manifest[] | undefined;
  return (path: string): boolean => {
    const [first, second] = [parent1.manifest.find(path), parent2.manifest.find(path)];
    if (first && second) return false;
    ancestors ??= commonAncestorHeads(repo.changelog, parent1.rev, parent2.rev).map(
      (rev) => repo.changeset(rev).manifest,
    );
    const kept = first ?? second;
    const isUnchanged = (base: ManifestEntry | undefined) =>
      base?.id === kept?.id && base?.flag === kept?.flag;
    return ancestors.length > 0 && ancestors.every((manifest) => isUnchanged(manifest.find(path)));
  };
}

/** The contents behind a stand-in are stored first, and the stand-in is then what was stored. */
function announced(repo: History, path: string, file: FileChange): FileChange {
  const standIn = repo.workingCopy.standIns?.beforeCommit(path, file);
  return standIn ? { ...file, read: () => standIn } : file;
}

function writeFiles(commit: FileCommit, { files, otherFilesAs }: NewChangeset): WrittenFiles {
  const { repo, transaction, parent1, parent2, linkRev } = commit;
  const start = otherFilesAs ?? parent1;
  if (files.size === 0) return otherFilesAs ?? { manifestId: parent1.manifestId, files: [] };
  const changes = new Map<string, ManifestEntry | undefined>();
  const recorded = otherFilesAs?.files.filter((path) => !files.has(path)) ?? [];
  const isInheritedDeletion = inheritedDeletionTest(repo, parent1, parent2);
  repo.ui.note("committing files:\n");
  for (const path of sortedText(files.keys())) {
    const file = files.get(path);
    const before = start.manifest.find(path);
    if (!repo.store.hasHistoryOf(path)) {
      const { entry, listed } = takeUnseen(commit, path, file);
      if (before?.id !== entry?.id || before?.flag !== entry?.flag) changes.set(path, entry);
      for (const each of listed) recorded.push(each);
    } else if (file) {
      repo.ui.note(`${path}\n`);
      const { id, isRecorded } = writeFileRevision(
        commit,
        path,
        repo.services.standIns ? announced(repo, path, file) : file,
      );
      if (before?.id !== id || before.flag !== file.flag) changes.set(path, { id, flag: file.flag });
      if (isRecorded) recorded.push(path);
    } else if (before || parent2.has(path)) {
      if (before) changes.set(path, undefined);
      if (parent2.isNull ? parent1.has(path) : !isInheritedDeletion(path)) recorded.push(path);
    } else if (otherFilesAs && parent1.has(path)) recorded.push(path);
  }
  if (recorded.length === 0 && (otherFilesAs || changes.size === 0))
    return { manifestId: parent1.manifestId, files: [] };
  repo.ui.note("committing manifest\n");
  const manifest = start.manifest.withChanges(changes);
  const ancestry = { parent1: parent1.manifestId, parent2: parent2.manifestId, linkRev };
  const manifestId = repo.store.manifests.add(manifest, ancestry, transaction);
  return { manifestId, files: recorded };
}

function parentArguments(parent1: Changeset, parent2: Changeset) {
  return { parent1: parent1.id, parent2: parent2.isNull ? "" : parent2.id };
}

function write(
  repo: EvolvingHistory,
  transaction: RepositoryTransaction,
  changeset: NewChangeset,
): Changeset {
  const { user, date, message, extra, sameFilesAs, listLike, mergeExtras } = changeset;
  const nullChangeset = repo.changeset(NULL_REV);
  const [parent1 = nullChangeset, parent2 = nullChangeset] = changeset.parents;
  const phase = changeset.phase ?? newCommitPhase(repo.config);
  const linkRev = repo.changelog.length;
  const { manifestId, files } =
    sameFilesAs ?? writeFiles({ repo, transaction, parent1, parent2, linkRev, mergeExtras }, changeset);

  repo.ui.note("committing changelog\n");
  const fields = {
    manifest: manifestId,
    files: listLike?.manifestId === manifestId ? listLike.files : files,
    user,
    date,
    description: message,
    extra: storedExtra(repo, extra),
  };
  const written = repo.changeset(
    repo.changelog.addChangeset({ ...fields, parent1: parent1.id, parent2: parent2.id }, transaction),
  );
  const wasPublic = written.rev < linkRev && written.phase === PUBLIC;
  if (!wasPublic) repo.phases.retract(transaction, phase, [written.rev]);
  if (changeset.phase !== undefined) repo.chosenPhases.add(written.id);
  repo.hooks.ask("pretxncommit", { node: written.id, ...parentArguments(parent1, parent2) });
  return written;
}

/**
 * Stores a changeset, in the open transaction or one of its own, and leaves the working copy and bookmarks
 * alone. If an identical changeset exists, gives that one. Of the commit events only `pretxncommit` fires.
 */
export function writeChangeset(repo: EvolvingHistory, changeset: NewChangeset): Changeset {
  return repo.transaction("commit", (transaction) => write(repo, transaction, changeset));
}

/** Fires `precommit`, which may refuse. */
export function askToCommit(repo: History, parents: readonly Changeset[]): void {
  repo.hooks.ask("precommit", { parent1: parents[0]?.id ?? NULL_ID, parent2: parents[1]?.id ?? "" });
}

/** Fires `commit` once the locks are released, unless the changeset is gone again by then. */
export function announceCommit(repo: EvolvingHistory, changeset: Changeset): void {
  if (!repo.hooks.observes("commit")) return;
  const args = { node: changeset.id, ...parentArguments(changeset.parent1, changeset.parent2) };
  repo.locks.afterRelease(() => {
    if (repo.has(args.node)) repo.hooks.notify("commit", args);
  });
}
