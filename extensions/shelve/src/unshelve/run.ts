// An unshelve as a plan of one step, and the two ways out of one that stopped at conflicts.
import { findChangesets, HgError, type PlanEnding, type PlanRunner, type Repository } from "amalgam-hg";
import { Shelves } from "../storage/shelves.ts";
import { reactivateBookmark } from "../storage/temporary-commits.ts";
import { type UnshelveData, type UnshelvePlan, unshelveCodec } from "./state.ts";
import { acceptGraft, bringBack, restoreBranch, type UnshelveRequest } from "./steps.ts";

function hasSameParents({ workingCopy, nullChangeset }: Repository, { data }: UnshelvePlan): boolean {
  const parents = [workingCopy.parent.id, (workingCopy.secondParent ?? nullChangeset).id];
  return parents.join() === data.conflict?.parents.join();
}

function otherParents(): HgError {
  return new HgError("abort", "working directory parents do not match unshelve state");
}

function acceptResolved(repo: Repository, name: string, { origin, data }: UnshelvePlan): void {
  const { conflict, interactive } = data;
  if (!conflict) return;
  const { workingCopy } = repo;
  const { branch } = workingCopy;
  repo.withTemporaryChangesets("unshelve", () => {
    data.isPartial = acceptGraft(repo, repo.lookup(conflict.parents[1]), { name, interactive }) === "partial";
    workingCopy.moveParent(repo.lookup(origin));
  });
  restoreBranch(repo, branch, conflict.branchToRestore);
  workingCopy.save();
}

function returnToPending({ repo, read, discard }: PlanEnding<string, UnshelveData>): void {
  const { workingCopy } = repo;
  const { branch } = workingCopy;
  const { origin, data } = read();
  discard(repo.lookup(data.conflict?.pending ?? origin));
  workingCopy.moveParent(repo.lookup(origin));
  workingCopy.setBranch(branch);
  workingCopy.save();
}

/** @param request Given for a new unshelve. */
export function runnerFor(repo: Repository, request?: UnshelveRequest): PlanRunner<string, UnshelveData> {
  return repo.plan<string, UnshelveData>({
    name: "unshelve",
    codec: unshelveCodec(repo),
    // The second parent shows that the merge is there, unless an abort has begun to take it away.
    isApplied: (_name, { stopped }) => stopped !== "interrupted",
    apply(_name, { plan }) {
      if (!request)
        throw new HgError("state", "the unshelve was being aborted", { hint: "use 'hg unshelve --abort'" });
      repo.withTemporaryChangesets("unshelve", (work) => bringBack(repo, work, request, plan));
    },
    commit: (name, { plan }) => acceptResolved(repo, name, plan),
    abort: returnToPending,
  });
}

/** The temporary changesets are hidden in repositories that have the internal phase. */
function withEverything(repo: Repository, body: () => void): void {
  repo.withLock(() => repo.withHidden(body));
}

function removeTraces(repo: Repository, { created, data }: UnshelvePlan): void {
  reactivateBookmark(repo, data.bookmark);
  repo.strip(findChangesets(repo, created), { backup: false, spareAncestors: true });
}

export function unshelve(repo: Repository, request: UnshelveRequest, keep: boolean | undefined): void {
  withEverything(repo, () => {
    const data: UnshelveData = { keep, interactive: request.interactive, bookmark: repo.bookmarks.active };
    repo.bookmarks.activate(undefined);
    try {
      runnerFor(repo, request).start({ steps: [request.name], data }, { allowDirty: true });
    } finally {
      if (!data.conflict) reactivateBookmark(repo, data.bookmark);
    }
    if (!data.isPartial && !keep) new Shelves(repo).retire(request.name);
  });
}

export function continueUnshelve(repo: Repository, plan: UnshelvePlan, keep = plan.data.keep): void {
  withEverything(repo, () => {
    if (!hasSameParents(repo, plan)) throw otherParents();
    if (repo.workingCopy.mergedFiles().some(({ resolved }) => !resolved)) {
      throw new HgError("abort", "unresolved conflicts, can't continue", {
        hint: "see 'hg resolve', then 'hg unshelve --continue'",
      });
    }
    runnerFor(repo).continue({}, plan);
    removeTraces(repo, plan);
    const [name] = plan.steps;
    if (!plan.data.isPartial && !keep) new Shelves(repo).retire(name);
    repo.ui.status(`unshelve of '${name}' complete\n`);
  });
}

export function abortUnshelve(repo: Repository, plan: UnshelvePlan): void {
  withEverything(repo, () => {
    const isInPlace = hasSameParents(repo, plan);
    // There must be a way out. The temporary changesets then stay, and with them the user's changes.
    runnerFor(repo)[isInPlace ? "abort" : "clear"]();
    if (isInPlace) removeTraces(repo, plan);
    repo.ui.warn(`unshelve of '${plan.steps[0]}' aborted\n`);
    if (!isInPlace) throw otherParents();
  });
}
