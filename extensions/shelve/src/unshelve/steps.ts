// Unshelving commits any uncommitted changes, grafts the shelved changeset onto them, and then gives the
// working copy its original parent back, so that both sets of changes are uncommitted.
import {
  type Changeset,
  type CommitDate,
  HgError,
  type Repository,
  type Status,
  type TemporaryWork,
} from "amalgam-hg";
import { Shelves } from "../storage/shelves.ts";
import {
  hasChanges,
  quietly,
  temporaryCommitOptions,
  UNKNOWN_FILES_EXTRA,
} from "../storage/temporary-commits.ts";
import type { UnshelvePlan } from "./state.ts";

export interface UnshelveRequest {
  readonly name: string;
  /** For the temporary commit of uncommitted changes. */
  readonly date?: CommitDate;
  /** What the user does not pick stays shelved. */
  readonly interactive?: boolean;
  readonly tool?: string;
}

type Outcome = "whole" | "partial" | "conflicts";

const LABELS = ["working-copy", "shelved change", "parent of shelved change"] as const;

/** Gives the status from before. Its missing files cannot be committed. */
function commitPending(repo: Repository, { date }: UnshelveRequest): Status {
  const status = repo.workingCopy.status();
  if (hasChanges(status)) {
    repo.ui.status("temporarily committing pending changes (restore with 'hg unshelve --abort')\n");
    const message = "pending changes temporary commit";
    quietly(repo, () => repo.commit({ ...temporaryCommitOptions(repo), message, date }));
  }
  return status;
}

function restoreShelved(repo: Repository, name: string, { deleted }: Status): Changeset {
  const shelved = new Shelves(repo).restore(name);
  if (!shelved.files.some((path) => deleted.includes(path))) return shelved;
  throw new HgError("abort", "shelved change touches missing files", {
    hint: "run hg status to see which files are missing",
  });
}

function baseOf(repo: Repository, shelved: Changeset): Changeset {
  return shelved.parents[0] ?? repo.nullChangeset;
}

function applyShelved(
  repo: Repository,
  work: TemporaryWork,
  shelved: Changeset,
  request: UnshelveRequest,
): Outcome {
  const { interactive, tool } = request;
  if (!interactive && repo.workingCopy.parent.id === baseOf(repo, shelved).id) {
    const backUp = { "merge.checkunknown": "ignore", "merge.checkignored": "ignore" };
    repo.config.withOverrides(backUp, () =>
      quietly(repo, () => repo.workingCopy.checkout(shelved, { merge: true })),
    );
    return "whole";
  }
  repo.ui.status("rebasing shelved changes\n");
  // The choice of changes can be refused too, by a hook or by the user.
  const options = { labels: LABELS, tool, keepConflictParent: true, tentative: interactive };
  return work.graft(shelved, options).unresolved > 0 ? "conflicts" : acceptGraft(repo, shelved, request);
}

/** Takes the grafted changes that the user picks, and shelves the others again. */
function splitChanges(repo: Repository, shelved: Changeset, name: string): Outcome {
  const { workingCopy } = repo;
  const options = { ...temporaryCommitOptions(repo), extra: shelved.extra, message: shelved.message };
  const extra = { ...shelved.extra, branch: workingCopy.branch };
  repo.commit({ ...options, extra, interactive: true, fixedMessage: true });
  const picked = workingCopy.parent;
  if (!hasChanges(workingCopy.status())) return "whole";
  const rest = repo.commit(options);
  workingCopy.checkout(picked, { merge: true });
  if (rest) new Shelves(repo).save(name, rest);
  return "partial";
}

/** Ends a graft that has no conflicts, or none any more. */
export function acceptGraft(
  repo: Repository,
  shelved: Changeset,
  { name, interactive }: UnshelveRequest,
): Outcome {
  const { workingCopy } = repo;
  workingCopy.setSecondParent(undefined);
  workingCopy.clearMergedFiles();
  if (hasChanges(workingCopy.status())) return interactive ? splitChanges(repo, shelved, name) : "whole";
  repo.ui.status("note: unshelved changes already existed in the working copy\n");
  return "whole";
}

export function restoreBranch(
  { workingCopy, ui }: Repository,
  current: string,
  shelved: string | undefined,
): void {
  workingCopy.setBranch(shelved ?? current);
  if (shelved && shelved !== current)
    ui.status(`marked working directory as branch ${ui.toLocal(shelved)}\n`);
}

/** Files that were unknown when they were shelved become so again, unless they have been tracked since. */
function forgetUnknown({ workingCopy }: Repository, shelved: Changeset, { added }: Status): void {
  const wasAdded = new Set(added);
  const { parent } = workingCopy;
  const paths = shelved.extra[UNKNOWN_FILES_EXTRA]?.split("\0") ?? [];
  workingCopy.forget(paths.filter((path) => !wasAdded.has(path) && !parent.file(path)));
}

/** Leaves the shelved changes in the working copy. At conflicts, the temporary changesets stay and the plan has them. */
export function bringBack(
  repo: Repository,
  work: TemporaryWork,
  request: UnshelveRequest,
  plan: UnshelvePlan,
): void {
  const { workingCopy, size } = repo;
  const { parent: original, branch } = workingCopy;
  const before = commitPending(repo, request);
  const pending = workingCopy.parent;
  const shelved = restoreShelved(repo, request.name, before);
  const branchToRestore = shelved.branch === baseOf(repo, shelved).branch ? undefined : shelved.branch;
  const outcome = applyShelved(repo, work, shelved, request);
  if (outcome === "conflicts") {
    quietly(repo, () => work.keep());
    for (let rev = size; rev < repo.size; rev++) plan.created.push(repo.changeset(rev).id);
    plan.data.conflict = { pending: pending.id, parents: [pending.id, shelved.id], branchToRestore };
    return;
  }
  workingCopy.moveParent(original);
  restoreBranch(repo, branch, branchToRestore);
  forgetUnknown(repo, shelved, before);
  plan.data.isPartial = outcome === "partial";
}
