// Updates and merges as commands do them: with their reports, and with bookmarks following.
import { isHgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { isSystemError } from "@amalgam/base/system-errors";
import type { Ui } from "@amalgam/base/ui";
import type { Changeset } from "../history/changeset.ts";
import type { MergeCounts } from "../merge/resolver.ts";
import { MergeState } from "../merge/state/state.ts";
import { advanceActiveBookmark } from "../names/bookmark-moves.ts";
import type { NamedHistory } from "../names/named-history.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { type BranchMergeOptions, mergeBranch } from "./branch-merge.ts";
import { type UpdateOptions, update } from "./update.ts";
import { reportOtherDestinations, updateDestination } from "./update-destination.ts";
import { markInterrupted } from "./working-merge.ts";

/** With `abort`, uncommitted changes are never carried along. */
export type UpdateCheck = NonNullable<UpdateOptions["check"]> | "abort";

/** @param alternative Another way out of conflicts. */
export function reportCounts(
  ui: Ui,
  { updated, merged, removed, unresolved }: MergeCounts,
  alternative = "",
): void {
  ui.status(
    `${updated} files updated, ${merged} files merged, ${removed} files removed, ${unresolved} files unresolved\n`,
  );
  if (unresolved > 0) ui.status(`use 'hg resolve' to retry unresolved file merges${alternative}\n`);
}

export function updateAndReport(
  repo: WorkingRepository,
  target: Changeset,
  options: UpdateOptions = {},
): MergeCounts {
  const counts = update(repo, target, options);
  reportCounts(repo.ui, counts);
  return counts;
}

export function mergeAndReport(
  repo: WorkingRepository,
  other: Changeset,
  { remind = true, ...options }: BranchMergeOptions & { readonly remind?: boolean } = {},
): MergeCounts {
  const counts = mergeBranch(repo, other, options);
  reportCounts(repo.ui, counts, " or 'hg merge --abort' to abandon");
  if (remind && counts.unresolved === 0) repo.ui.status("(branch merge, don't forget to commit)\n");
  return counts;
}

export function abortMerge(repo: WorkingRepository): void {
  repo.withWorkingCopyLock(() => {
    const state = MergeState.read(repo);
    const local = state.isActive ? repo.changeset(state.localId) : repo.workingCopy.parent1;
    repo.ui.status(`aborting the merge, updating back to ${local.shortId}\n`);
    updateAndReport(repo, local, { clean: true, discardsNested: true });
  });
}

export interface CheckoutRequest {
  /** Without one, the default destination. */
  readonly target?: Changeset;
  /** What the user called the target, in stored form. A bookmark is activated, and anything else leaves one. */
  readonly name?: string;
  readonly clean?: boolean;
  /** `commands.update.check` by default. */
  readonly check?: UpdateCheck;
}

function configuredCheck({ config }: RepositoryStorage): UpdateCheck {
  const setting = config.string("commands", "update.check") ?? config.string("experimental", "updatecheck");
  return setting === "abort" || setting === "none" || setting === "noconflict" ? setting : "linear";
}

function settleBookmarks(repo: NamedHistory, name: string | undefined, moveFrom: NodeId | undefined): void {
  const { ui } = repo;
  const { active } = repo.bookmarks;
  const { id } = repo.workingCopy.parent1;
  const show = (bookmark = "", label = "bookmarks") => ui.label(ui.encoding.toLocal(bookmark), label);
  if (moveFrom === id || (!moveFrom && !name)) return;
  if (moveFrom && advanceActiveBookmark(repo, [moveFrom], id)) {
    ui.status(`updating bookmark ${show(active, "bookmarks.active")}\n`);
  } else if (name && repo.bookmarks.has(name)) {
    if (name !== active) ui.status(`(activating bookmark ${show(name, "bookmarks.active")})\n`);
    repo.bookmarks.activate(name);
  } else {
    if (active !== undefined) ui.status(`(leaving bookmark ${show(active)})\n`);
    repo.bookmarks.deactivate();
  }
}

/**
 * When a folder is in the way, Mercurial refuses to commit until a plain `hg update` has succeeded. Where that is
 * the very command that failed, so do we, although no file has changed.
 */
function updateToDefault(repo: WorkingRepository, target: Changeset, options: UpdateOptions): MergeCounts {
  try {
    return updateAndReport(repo, target, options);
  } catch (error) {
    if (isHgError(error) && isSystemError(error.cause, "ENOTEMPTY")) markInterrupted(target);
    throw error;
  }
}

/** All that `hg update` does once it has read its arguments. */
export function checkOut(repo: WorkingRepository, request: CheckoutRequest = {}): MergeCounts {
  return repo.withWorkingCopyLock(() => {
    const { ui } = repo;
    const { target, clean, check = configuredCheck(repo) } = request;
    const destination = target
      ? { changeset: target, bookmark: request.name }
      : updateDestination(repo, clean);
    const { changeset, bookmark, moveBookmarkFrom } = { moveBookmarkFrom: undefined, ...destination };
    if (!target && bookmark) ui.status(`updating to active bookmark ${ui.encoding.toLocal(bookmark)}\n`);
    if (check === "abort" && !clean) repo.workingCopy.requireClean({ merge: false });
    const options: UpdateOptions = {
      clean,
      overwritesUntracked: clean,
      discardsNested: clean,
      check: check === "abort" ? "none" : check,
    };
    const counts = (target || clean ? updateAndReport : updateToDefault)(repo, changeset, options);
    settleBookmarks(repo, bookmark, counts.unresolved === 0 ? moveBookmarkFrom : undefined);
    if (!target) reportOtherDestinations(repo);
    return counts;
  });
}
