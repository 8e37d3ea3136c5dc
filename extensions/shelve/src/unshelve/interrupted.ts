// The two ways out of an unshelve that stopped at conflicts.
import { findChangesets, HgError, type Repository } from "amalgam-hg";
import { Shelves } from "../storage/shelves.ts";
import { reactivateBookmark } from "../storage/temporary-commits.ts";
import { clearUnshelveState, type UnshelveState } from "./state.ts";
import { acceptGraft, restoreBranch, withEverything } from "./steps.ts";

function requireSameParents({ workingCopy, nullChangeset }: Repository, state: UnshelveState): void {
  if (
    [workingCopy.parent.id, (workingCopy.secondParent ?? nullChangeset).id].join() !== state.parents.join()
  ) {
    throw new HgError("abort", "working directory parents do not match unshelve state");
  }
}

function removeTraces(repo: Repository, state: UnshelveState): void {
  repo.workingCopy.save();
  clearUnshelveState(repo);
  reactivateBookmark(repo, state.bookmark);
  repo.strip(findChangesets(repo, state.temporary), { backup: false, spareAncestors: true });
}

export function continueUnshelve(repo: Repository, state: UnshelveState): void {
  withEverything(repo, () => {
    const { workingCopy } = repo;
    const { branch } = workingCopy;
    requireSameParents(repo, state);
    if (workingCopy.mergedFiles().some(({ resolved }) => !resolved)) {
      throw new HgError("abort", "unresolved conflicts, can't continue", {
        hint: "see 'hg resolve', then 'hg unshelve --continue'",
      });
    }
    const outcome = repo.withTemporaryChangesets("unshelve", () => {
      const accepted = acceptGraft(repo, repo.lookup(state.parents[1]), state);
      workingCopy.moveParent(repo.lookup(state.original));
      return accepted;
    });
    restoreBranch(repo, branch, state.branchToRestore);
    removeTraces(repo, state);
    if (outcome === "whole" && !state.keep) new Shelves(repo).retire(state.name);
    repo.ui.status(`unshelve of '${state.name}' complete\n`);
  });
}

export function abortUnshelve(repo: Repository, state: UnshelveState): void {
  withEverything(repo, () => {
    try {
      requireSameParents(repo, state);
    } catch (error) {
      // There must be a way out. The temporary changesets stay, and with them the user's changes.
      clearUnshelveState(repo);
      repo.ui.warn(`unshelve of '${state.name}' aborted\n`);
      throw error;
    }
    const { workingCopy } = repo;
    const { branch } = workingCopy;
    workingCopy.update(repo.lookup(state.pending), { clean: true });
    workingCopy.moveParent(repo.lookup(state.original));
    workingCopy.setBranch(branch);
    removeTraces(repo, state);
    repo.ui.warn(`unshelve of '${state.name}' aborted\n`);
  });
}
