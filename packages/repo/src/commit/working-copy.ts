import { HgError } from "@amalgam/base/errors";
import { fileTooLarge, LARGEST_FILE } from "@amalgam/base/size-limits";
import { type Matcher, matchAll } from "@amalgam/match/matcher";
import { isWithin } from "@amalgam/match/paths";
import { announceResolutions } from "../checkout/resolutions.ts";
import { type Authorship, defaultDate, defaultUser } from "../history/authorship.ts";
import type { Changeset } from "../history/changeset.ts";
import { nestedPaths } from "../history/nested-entries.ts";
import type { FileChange, NewChangeset } from "../history/new-changeset.ts";
import { changedFiles, type Status } from "../history/status.ts";
import { leavesSubbranch, onSubbranch } from "../history/subbranches.ts";
import { MergeState } from "../merge/state/state.ts";
import { advanceActiveBookmark } from "../names/bookmark-moves.ts";
import type { Phase } from "../storage/phase.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { type MessageEditing, withCommitMessage } from "./message.ts";
import { followNestedPhases, prepareNestedCommit } from "./nested.ts";
import { mergedSide, mergedUnseen } from "./unseen.ts";
import { announceCommit, askToCommit, writeChangeset } from "./write.ts";

/** Text is in stored form. The user and the date have the usual defaults. */
export interface CommitOptions extends Authorship {
  readonly message?: string;
  /** A `branch` here overrides the working copy's. */
  readonly extra?: Readonly<Record<string, string>>;
  readonly phase?: Phase;
  /** Commits only these files. */
  readonly matcher?: Matcher;
  /** Records the nested repositories that the matcher leaves out too. */
  readonly allNested?: boolean;
  /** Without this, no editor is opened even for an empty message. */
  readonly editing?: MessageEditing;
  /** `ui.allowemptycommit` by default. */
  readonly allowEmpty?: boolean;
  /** Runs after the editor and the `precommit` hook, just before the transaction. */
  beforeWriting?(): void;
}

function refusePath(path: string, reason: string): never {
  throw new HgError("input", `${path}: ${reason}`);
}

/** Refuses a name that the user gave and that would commit nothing because of a mistake. */
export function checkNamedFiles(workingCopy: WorkingCopy, matcher: Matcher, status: Status): void {
  if (!matcher.isExact && !matcher.isPrefix) return;
  const changed = new Set(changedFiles(status));
  const { dirstate, files } = workingCopy;
  const nested = nestedPaths(workingCopy);
  const real = (path: string) => workingCopy.standIns?.pathOf(path) ?? path;
  for (const path of matcher.files) {
    if (path === "" || changed.has(path) || nested.includes(path)) continue;
    if (status.deleted.includes(path)) refusePath(real(path), "file not found!");
    if (files.isDirectory(path) || dirstate.hasDirectory(path)) {
      if (![...changed].some((file) => isWithin(real(file), real(path))))
        refusePath(real(path), "no match under directory!");
    } else if (!dirstate.get(path)) refusePath(path, "file not tracked!");
  }
}

export function workingFileChange(workingCopy: WorkingCopy, path: string): FileChange {
  // Refused now, before anyone types a message or another file is stored.
  const stats = workingCopy.files.stat(path);
  if (stats && stats.size > LARGEST_FILE) throw fileTooLarge(path, stats.size);
  const read = () => {
    try {
      return workingCopy.read(path);
    } catch (error) {
      workingCopy.repo.ui.warn(`trouble committing ${path}!\n`);
      throw error;
    }
  };
  return { read, flag: workingCopy.flag(path, stats), copySource: workingCopy.copySource(path) };
}

/** Makes the dirstate that of a working copy whose parent is now `changeset`, which has these changes. */
export function markCommitted(workingCopy: WorkingCopy, changeset: Changeset, changes: Status): void {
  const { dirstate } = workingCopy;
  for (const path of [...changes.modified, ...changes.added]) {
    dirstate.setState(path, { tracked: true, inParent1: true });
    dirstate.setCopySource(path, undefined);
  }
  for (const path of changes.removed) dirstate.setState(path, {});
  workingCopy.setParents(changeset.id);
  workingCopy.save();
}

function plan(
  workingCopy: WorkingCopy,
  status: Status,
  mergeState: MergeState,
  options: CommitOptions,
): NewChangeset {
  const { repo } = workingCopy;
  const files = new Map<string, FileChange | undefined>(status.removed.map((path) => [path, undefined]));
  const source = mergedSide(workingCopy.parent1, mergeState);
  for (const [path, file] of mergedUnseen(workingCopy.parent1, mergeState)) files.set(path, file);
  for (const path of [...status.modified, ...status.added])
    files.set(path, { ...workingFileChange(workingCopy, path), source });
  return {
    parents: workingCopy.parents,
    files,
    user: options.user ?? defaultUser(repo),
    date: options.date ?? defaultDate(repo),
    message: options.message ?? "",
    extra: { branch: workingCopy.branch, ...onSubbranch(repo, options.extra) },
    phase: options.phase,
    mergeExtras: mergeState.isActive ? (path) => mergeState.extras.get(path) : undefined,
  };
}

function wouldBeEmpty(workingCopy: WorkingCopy, status: Status, { extra = {} }: CommitOptions): boolean {
  const { parent1, repo } = workingCopy;
  const keepsBranch =
    (extra.branch ?? workingCopy.branch) === parent1.branch &&
    !("close" in extra) &&
    !leavesSubbranch(parent1, onSubbranch(repo, extra));
  return !workingCopy.isMerge && keepsBranch && changedFiles(status).length === 0;
}

function record(
  repo: WorkingRepository,
  planned: NewChangeset,
  status: Status,
  options: CommitOptions,
): Changeset {
  askToCommit(repo, planned.parents);
  repo.workingCopy.filters.askToCommit(status);
  options.beforeWriting?.();
  const changeset = repo.transaction("commit", (transaction) => {
    const written = writeChangeset(repo, planned);
    followNestedPhases(repo, transaction, written, planned.phase);
    advanceActiveBookmark(repo, repo.workingCopy.parentIds, written.id);
    markCommitted(repo.workingCopy, written, status);
    return written;
  });
  MergeState.clear(repo);
  announceCommit(repo, changeset);
  return changeset;
}

/** Commits the working copy's changes, with the hooks and the active bookmark. Undefined if there are none. */
export function commitWorkingCopy(
  repo: WorkingRepository,
  options: CommitOptions = {},
): Changeset | undefined {
  return repo.withLocks(() => {
    const { workingCopy } = repo;
    if (!options.extra?.internal) repo.hooks.beforeCommitOn.call(workingCopy.parents);
    const matcher = (options.matcher ?? matchAll()).withBadPathHandler(refusePath);
    if (workingCopy.isMerge && !matcher.isAlways) {
      throw new HgError("abort", "cannot partially commit a merge (do not specify files or patterns)");
    }
    const status = workingCopy.status({ matcher });
    const nested = prepareNestedCommit(workingCopy, matcher, status, options.allNested);
    checkNamedFiles(workingCopy, matcher, status);
    const mergeState = MergeState.read(repo);
    mergeState.requireResolved();
    // After an update that merged, the files go on to gather work that is no part of the resolution.
    if (mergeState.localId === workingCopy.parent1.id && mergeState.isActive)
      announceResolutions(repo, mergeState, mergeState.paths());
    const allowEmpty = options.allowEmpty ?? repo.config.boolean("ui", "allowemptycommit");
    const isEmpty =
      wouldBeEmpty(workingCopy, status, options) &&
      mergedUnseen(workingCopy.parent1, mergeState).length === 0;
    if (!allowEmpty && isEmpty) {
      MergeState.clear(repo);
      return undefined;
    }
    if (workingCopy.isMerge && status.deleted.length > 0) {
      throw new HgError("abort", "cannot commit merge with missing files");
    }
    const planned = { ...plan(workingCopy, status, mergeState, options), changedNested: nested?.changed };
    return withCommitMessage(repo, planned, options.editing, (changeset) => {
      nested?.commit({
        message: changeset.message,
        user: options.user,
        date: options.date,
        phase: options.phase,
      });
      return record(repo, changeset, status, options);
    });
  });
}
