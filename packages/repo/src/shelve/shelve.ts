import type { HgDate } from "@amalgam/base/dates";
import type { Matcher } from "@amalgam/match/matcher";
import { updateAndReport } from "../checkout/checkout.ts";
import type { CommitOptions } from "../commit/working-copy.ts";
import type { Changeset } from "../history/changeset.ts";
import { MergeState } from "../merge/state/state.ts";
import { requireNoObstacles } from "../preflight/obstacles.ts";
import { moveParent } from "../working-copy/move-parent.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { Shelves } from "./shelves.ts";
import { reactivateBookmark, temporaryCommitOptions, withTemporaryCommits } from "./temporary-commits.ts";

/** The extra that lists, with NUL between them, the shelved files that were not tracked. */
export const UNKNOWN_FILES_EXTRA = "shelve_unknown";

export interface ShelveRequest {
  readonly name?: string;
  /** In stored form. */
  readonly message?: string;
  readonly date?: HgDate;
  readonly matcher: Matcher;
  /** Whether all changes are shelved. Only then does a new branch name go with them. */
  readonly isWhole: boolean;
  readonly includeUnknown?: boolean;
  /** Leaves the changes in the working copy too. */
  readonly keep?: boolean;
  readonly edit?: boolean;
  /** Commits the changes, or some of them, as `commitWorkingCopy` does. */
  commit(options: CommitOptions): Changeset | undefined;
}

function trackUnknownFiles({ workingCopy }: WorkingRepository, matcher: Matcher): Record<string, string> {
  const { unknown } = workingCopy.status({ matcher, unknown: true });
  for (const path of unknown) workingCopy.dirstate.track(path);
  return unknown.length > 0 ? { [UNKNOWN_FILES_EXTRA]: unknown.join("\0") } : {};
}

function commitChanges(repo: WorkingRepository, request: ShelveRequest): Changeset | undefined {
  const { matcher, date } = request;
  const parent = repo.workingCopy.parent1;
  const common = temporaryCommitOptions(repo);
  const summary = parent.isNull
    ? "(changes in empty repository)"
    : `changes to: ${parent.message.split("\n")[0]}`;
  const unknown = request.includeUnknown ? trackUnknownFiles(repo, matcher) : {};
  return request.commit({
    ...common,
    extra: { ...common.extra, ...unknown, ...(request.isWhole ? {} : { branch: parent.branch }) },
    message: request.message || summary,
    editing: { form: "shelve.shelve", always: request.edit },
    matcher,
    date,
  });
}

function setAside(repo: WorkingRepository, request: ShelveRequest, name: string): boolean {
  const { workingCopy, ui } = repo;
  const { branch, parent1: parent } = workingCopy;
  const shelved = commitChanges(repo, request);
  if (!shelved) return false;
  if (!request.keep) requireNoObstacles(repo, parent);
  new Shelves(repo).save(name, shelved);
  ui.status(`shelved as ${name}\n`);
  if (request.keep) {
    moveParent(workingCopy, parent);
    return true;
  }
  if (updateAndReport(repo, parent).unresolved === 0) MergeState.clear(repo);
  if (!request.isWhole) workingCopy.setBranch(branch);
  return true;
}

/** Saves uncommitted changes as a shelf and takes them out of the working copy. False if there are none. */
export function shelve(repo: WorkingRepository, request: ShelveRequest): boolean {
  return repo.withLocks(() => {
    repo.services.checkUnfinished();
    const name = new Shelves(repo).nameForNew(request.name);
    const { active } = repo.bookmarks;
    repo.bookmarks.deactivate();
    try {
      return withTemporaryCommits(repo, "shelve", () => setAside(repo, request, name));
    } finally {
      reactivateBookmark(repo, active);
    }
  });
}
