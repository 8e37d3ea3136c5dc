import type { HgDate } from "@amalgam/base/dates";
import { type Matcher, matchAll } from "@amalgam/match/matcher";
import { normalizeDescription } from "@amalgam/store/changelog";
import { withCommitMessage } from "../commit/message.ts";
import { type OuterCommit, prepareNestedCommit } from "../commit/nested.ts";
import { markCommitted, workingFileChange } from "../commit/working-copy.ts";
import { writeChangeset } from "../commit/write.ts";
import { pathCopies } from "../copies/path-copies.ts";
import type { Authorship } from "../history/authorship.ts";
import type { Changeset } from "../history/changeset.ts";
import type { FileChange, NewChangeset } from "../history/new-changeset.ts";
import { changedFiles, type Status } from "../history/status.ts";
import { onSubbranch } from "../history/subbranches.ts";
import { MergeState } from "../merge/state/state.ts";
import type { Phase } from "../storage/phase.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { replaceChangesets } from "./replace.ts";

/** Text is in stored form. What is not given stays as the amended changeset has it. */
export interface AmendOptions extends Authorship {
  readonly message?: string;
  /** Whether to open the editor. By default, only when no message is given. */
  readonly edit?: boolean;
  readonly extra?: Readonly<Record<string, string>>;
  readonly phase?: Phase;
  /** Takes in only the changes to these files. */
  readonly matcher?: Matcher;
  /** A date that is used if anything else changes, but is no reason to amend. */
  readonly refreshedDate?: HgDate;
  /** Goes into the obsolescence marker. */
  readonly note?: string;
  /** Leaves the old changeset as it is. Only the working copy and the active bookmark move. */
  readonly keep?: boolean;
}

function storedFileChange(
  changeset: Changeset,
  path: string,
  copySource: string | undefined,
): FileChange | undefined {
  const entry = changeset.manifest.find(path);
  return entry && { read: () => changeset.read(path), flag: entry.flag, source: changeset, copySource };
}

function isBackToBase(workingCopy: WorkingCopy, base: Changeset, path: string): boolean {
  const entry = base.manifest.find(path);
  if (!entry || !workingCopy.has(path)) return !entry && !workingCopy.has(path);
  return entry.flag === workingCopy.flag(path) && workingCopy.hasContentsOf(path, entry.id);
}

/** The old changeset's changes with the working copy's on top. */
function amendedFiles(
  workingCopy: WorkingCopy,
  old: Changeset,
  status: Status,
): Map<string, FileChange | undefined> {
  const base = old.parent1;
  const files = new Map<string, FileChange | undefined>();
  const oldPaths =
    old.isMerge || old.repo.store.narrowing ? base.manifest.diff(old.manifest).keys() : old.files;
  const amended = changedFiles(status);
  if (amended.length === 0) {
    for (const path of oldPaths) {
      const change = storedFileChange(old, path, old.copySource(path));
      files.set(path, change && { ...change, id: old.fileId(path) });
    }
    return files;
  }
  const copies = new Map(old.parents.flatMap((parent) => [...pathCopies(parent, workingCopy)]));
  for (const path of oldPaths) {
    // A file that is removed or missing in the working copy, but left out of this amend, stays the copy it was.
    const copySource = workingCopy.manifest.has(path) ? copies.get(path) : old.copySource(path);
    files.set(path, storedFileChange(old, path, copySource));
  }
  for (const path of amended) {
    if (isBackToBase(workingCopy, base, path)) files.delete(path);
    else if (!workingCopy.has(path)) files.set(path, undefined);
    else files.set(path, { ...workingFileChange(workingCopy, path), copySource: copies.get(path) });
  }
  return files;
}

function keepsDescription(old: Changeset, planned: NewChangeset, { date = old.date }: AmendOptions): boolean {
  return (
    normalizeDescription(planned.message) === old.message &&
    planned.user === old.user &&
    date.time === old.date.time &&
    date.offset === old.date.offset
  );
}

function supersede(
  repo: WorkingRepository,
  old: Changeset,
  amended: Changeset,
  { keep, note, phase }: AmendOptions,
): void {
  const { active } = repo.bookmarks;
  if (!keep) {
    replaceChangesets(repo, [{ old: [old.id], successors: [amended.id] }], {
      operation: "amend",
      metadata: note ? { note } : undefined,
      phase: phase ?? "inherit",
      backup: repo.config.boolean("rewrite", "backup-bundle", true),
    });
  } else if (active !== undefined && repo.bookmarks.get(active) === old.id) {
    repo.transaction("bookmark", (transaction) => repo.bookmarks.apply(transaction, [[active, amended.id]]));
  }
}

/** What is amended is read from the dirstate, so that has to know what becomes of the state file. */
function commitNested(
  workingCopy: WorkingCopy,
  matcher: Matcher,
  status: Status,
  { message, user, date, phase }: OuterCommit,
): void {
  prepareNestedCommit(workingCopy, matcher, status)?.commit({ message, user, date, phase });
  const state = workingCopy.repo.services.nesting?.state ?? "";
  if (status.modified.includes(state)) workingCopy.dirstate.track(state);
  if (status.removed.includes(state)) workingCopy.dirstate.untrack(state);
}

function amendParent(repo: WorkingRepository, options: AmendOptions): Changeset | undefined {
  const { workingCopy } = repo;
  const old = workingCopy.parent1;
  repo.ui.note(`amending changeset ${old.shortId}\n`);
  const matcher = (options.matcher ?? matchAll()).withBadPathHandler(() => {});
  const status = workingCopy.status({ matcher });
  MergeState.read(repo).requireResolved();
  commitNested(workingCopy, matcher, status, { ...options, message: options.message || old.message });
  const changesFiles = changedFiles(status).length > 0;
  if (!changesFiles) repo.ui.note(`copying changeset ${old.shortId} to ${old.parent1.shortId}\n`);

  const extra = { ...old.extra, branch: workingCopy.branch, ...onSubbranch(repo, options.extra) };
  const draft: NewChangeset = {
    parents: old.parents,
    files: amendedFiles(workingCopy, old, status),
    user: options.user ?? old.user,
    date: options.date ?? options.refreshedDate ?? old.date,
    message: options.message || old.message,
    extra: { ...extra, amend_source: old.id },
    phase: options.phase ?? old.phase,
  };
  const form = `commit.amend.${old.isMerge ? "merge" : "normal"}`;
  const keepsExtra = Object.entries(extra).every(([key, value]) => (old.extra[key] ?? "") === value);
  const editing = { form, always: options.edit ?? !options.message, amends: true };
  return withCommitMessage(repo, draft, editing, (planned) => {
    if (!changesFiles && keepsExtra && keepsDescription(old, planned, options)) return undefined;
    workingCopy.filters.askToCommit(status);
    const amended = writeChangeset(repo, planned);
    MergeState.clear(repo);
    markCommitted(workingCopy, amended, status);
    supersede(repo, old, amended, options);
    return amended;
  });
}

/**
 * Replaces the working copy's parent with a changeset that also has the working copy's changes. Undefined if
 * nothing would change. The caller checks `requireRewritable` first.
 */
export function amendWorkingCopy(repo: WorkingRepository, options: AmendOptions = {}): Changeset | undefined {
  return repo.withLocks(() => repo.transaction("amend", () => amendParent(repo, options)));
}
