import type { Changeset, CommitDate, FileSelection, Repository } from "amalgam-hg";
import { Shelves } from "../storage/shelves.ts";
import {
  reactivateBookmark,
  temporaryCommitOptions,
  UNKNOWN_FILES_EXTRA,
} from "../storage/temporary-commits.ts";

export interface ShelveRequest {
  readonly name?: string;
  /** In stored form. */
  readonly message?: string;
  readonly date?: CommitDate;
  readonly files: FileSelection;
  /** Whether all changes are shelved. Only then does a new branch name go with them. */
  readonly isWhole: boolean;
  readonly includeUnknown?: boolean;
  readonly addRemove?: boolean;
  readonly interactive?: boolean;
  /** Leaves the changes in the working copy too. */
  readonly keep?: boolean;
  readonly edit?: boolean;
}

function commitChanges(repo: Repository, request: ShelveRequest): Changeset | undefined {
  const { files, date, addRemove, interactive } = request;
  const { parent } = repo.workingCopy;
  const common = temporaryCommitOptions(repo);
  const summary =
    parent.rev < 0 ? "(changes in empty repository)" : `changes to: ${parent.message.split("\n")[0]}`;
  const unknown = request.includeUnknown ? repo.workingCopy.status({ ...files, unknown: true }).unknown : [];
  return repo.commit({
    ...common,
    ...files,
    extra: {
      ...common.extra,
      ...(unknown.length > 0 && { [UNKNOWN_FILES_EXTRA]: unknown.join("\0") }),
      ...(!request.isWhole && { branch: parent.branch }),
    },
    message: request.message || summary,
    editForm: request.edit ? "shelve.shelve" : undefined,
    date,
    addUnknown: unknown.length > 0,
    addRemove,
    interactive,
  });
}

function setAside(repo: Repository, request: ShelveRequest, name: string): boolean {
  const { workingCopy, ui } = repo;
  const { branch, parent } = workingCopy;
  const shelved = commitChanges(repo, request);
  if (!shelved) return false;
  if (!request.keep) workingCopy.requireNoObstacles(parent);
  new Shelves(repo).save(name, shelved);
  ui.status(`shelved as ${name}\n`);
  if (request.keep) {
    workingCopy.moveParent(parent);
    return true;
  }
  const counts = workingCopy.checkout(parent, { merge: true });
  repo.printCounts(counts);
  if (counts.unresolved === 0) workingCopy.clearMergedFiles();
  if (!request.isWhole) workingCopy.setBranch(branch);
  return true;
}

/** Saves uncommitted changes as a shelf and takes them out of the working copy. False if there are none. */
export function shelve(repo: Repository, request: ShelveRequest): boolean {
  return repo.withLock(() => {
    repo.requireNoUnfinishedState();
    const name = new Shelves(repo).nameForNew(request.name);
    const { active } = repo.bookmarks;
    repo.bookmarks.activate(undefined);
    try {
      return repo.withTemporaryChangesets("shelve", () => setAside(repo, request, name));
    } finally {
      reactivateBookmark(repo, active);
    }
  });
}
