// Unshelving commits any uncommitted changes, grafts the shelved changeset onto them, and then gives the
// working copy its original parent back, so that both sets of changes are uncommitted.
import type { HgDate } from "@amalgam/base/dates";
import { HgError } from "@amalgam/base/errors";
import { applyBundleFile } from "../bundle/apply-file.ts";
import { graftOnto } from "../checkout/branch-merge.ts";
import { update } from "../checkout/update.ts";
import { type CommitOptions, commitWorkingCopy } from "../commit/working-copy.ts";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import type { Changeset } from "../history/changeset.ts";
import { changedFiles } from "../history/status.ts";
import { MergeState } from "../merge/state/state.ts";
import { safeStripRoots, stripChangesets } from "../strip/strip.ts";
import { moveParent } from "../working-copy/move-parent.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { HeldFiles } from "./held-files.ts";
import { UNKNOWN_FILES_EXTRA } from "./shelve.ts";
import { Shelves } from "./shelves.ts";
import {
  quietly,
  reactivateBookmark,
  temporaryCommitOptions,
  withTemporaryCommits,
} from "./temporary-commits.ts";
import { clearUnshelveState, type UnshelveState, writeUnshelveState } from "./unshelve-state.ts";

/** Commits the changes that the user picks. */
export type InteractiveCommit = (options: CommitOptions) => Changeset | undefined;

export interface UnshelveRequest {
  readonly name: string;
  /** Leaves the shelf in place. */
  readonly keep?: boolean;
  /** For the temporary commit of uncommitted changes. */
  readonly date?: HgDate;
  /** With this, what the user does not pick stays shelved. */
  readonly pick?: InteractiveCommit;
}

const LABELS = ["working-copy", "shelved change", "parent of shelved change"] as const;

function restoreChangeset(repo: WorkingRepository, name: string): Changeset {
  const shelves = new Shelves(repo);
  const id = shelves.changesetId(name);
  if (id === undefined || !repo.has(id)) {
    applyBundleFile(repo, shelves.bundlePath(name), { source: "unshelve", quiet: true });
  }
  if (id !== undefined && repo.has(id)) return repo.changeset(id);
  throw new HgError("abort", `shelved change '${name}' is damaged: its bundle lacks its changeset`);
}

/** Takes the grafted changes that the user picks, and shelves the others again. Tells whether there were any. */
function splitChanges(
  repo: WorkingRepository,
  name: string,
  shelved: Changeset,
  pick: InteractiveCommit,
): boolean {
  const { workingCopy } = repo;
  const options = { ...temporaryCommitOptions(repo), extra: shelved.extra, message: shelved.message };
  pick({ ...options, extra: { ...shelved.extra, branch: workingCopy.branch } });
  const picked = workingCopy.parent1;
  if (changedFiles(workingCopy.status()).length === 0) return false;
  const rest = commitWorkingCopy(repo, options);
  update(repo, picked);
  if (rest) new Shelves(repo).save(name, rest);
  return true;
}

/** Ends a graft without conflicts. Tells whether some changes remain shelved. */
function acceptGraft(
  repo: WorkingRepository,
  name: string,
  shelved: Changeset,
  pick?: InteractiveCommit,
): boolean {
  const { workingCopy } = repo;
  workingCopy.setParents(workingCopy.parent1.id);
  MergeState.clear(repo);
  if (changedFiles(workingCopy.status()).length > 0)
    return pick ? splitChanges(repo, name, shelved, pick) : false;
  repo.ui.status("note: unshelved changes already existed in the working copy\n");
  return false;
}

function restoreBranch(
  { workingCopy, ui }: WorkingRepository,
  current: string,
  shelved: string | undefined,
): void {
  workingCopy.setBranch(shelved ?? current);
  if (shelved && shelved !== current)
    ui.status(`marked working directory as branch ${ui.encoding.toLocal(shelved)}\n`);
}

class Unshelving {
  private readonly original: Changeset;
  private readonly branch: string;
  private readonly firstTemporaryRev: number;
  private readonly held: HeldFiles;
  private readonly wasAdded = new Set<string>();

  constructor(
    private readonly repo: WorkingRepository,
    private readonly request: UnshelveRequest,
    private readonly bookmark: string | undefined,
  ) {
    this.original = repo.workingCopy.parent1;
    this.branch = repo.workingCopy.branch;
    this.firstTemporaryRev = repo.changelog.length;
    this.held = new HeldFiles(repo);
  }

  /** Gives the files back what they had, after the temporary commits have been rolled back. */
  restoreFiles(): void {
    this.held.restore();
  }

  run(keepTemporary: () => void): "whole" | "partial" | "conflicts" {
    const { repo, request } = this;
    const missing = this.commitPending();
    const pending = repo.workingCopy.parent1;
    const shelved = restoreChangeset(repo, request.name);
    if (shelved.files.some((path) => missing.includes(path))) {
      throw new HgError("abort", "shelved change touches missing files", {
        hint: "run hg status to see which files are missing",
      });
    }
    const branchToRestore = shelved.branch === shelved.parent1.branch ? undefined : shelved.branch;
    const outcome = this.apply(pending, shelved, missing);
    if (outcome === "conflicts") {
      quietly(repo, keepTemporary);
      this.held.release();
      this.saveState(pending, shelved, branchToRestore);
    } else {
      moveParent(repo.workingCopy, this.original);
      restoreBranch(repo, this.branch, branchToRestore);
      this.forgetUnknown(shelved);
    }
    return outcome;
  }

  /** Gives the tracked files that are missing, which cannot be committed. */
  private commitPending(): string[] {
    const { repo } = this;
    const status = repo.workingCopy.status();
    for (const path of status.added) this.wasAdded.add(path);
    if (changedFiles(status).length > 0) {
      repo.ui.status("temporarily committing pending changes (restore with 'hg unshelve --abort')\n");
      const message = "pending changes temporary commit";
      quietly(repo, () =>
        commitWorkingCopy(repo, { ...temporaryCommitOptions(repo), message, date: this.request.date }),
      );
    }
    return status.deleted;
  }

  private apply(
    pending: Changeset,
    shelved: Changeset,
    missing: readonly string[],
  ): "whole" | "partial" | "conflicts" {
    const { repo } = this;
    const { name, pick } = this.request;
    if (!pick && pending.id === shelved.parent1.id) {
      const backUp = { "merge.checkunknown": "ignore", "merge.checkignored": "ignore" };
      repo.config.withOverrides(backUp, () => quietly(repo, () => update(repo, shelved)));
      return "whole";
    }
    repo.ui.status("rebasing shelved changes\n");
    let hasStarted = false;
    const beforeWriting = () => {
      hasStarted = true;
      this.held.holdUntracked(shelved.files);
    };
    let unresolved: number;
    try {
      ({ unresolved } = graftOnto(repo, shelved, shelved.parent1, {
        labels: LABELS,
        keepConflictParent: true,
        beforeWriting,
      }));
    } catch (error) {
      // The user's own changes are about to lose their temporary commit, so the files must have them back.
      if (hasStarted) this.held.holdChanges(pending, missing);
      throw error;
    }
    // What follows can be refused too, by a hook or by the user.
    if (unresolved > 0 || pick) this.held.holdChanges(pending, missing);
    if (unresolved > 0) return "conflicts";
    return acceptGraft(repo, name, shelved, pick) ? "partial" : "whole";
  }

  private saveState(pending: Changeset, shelved: Changeset, branchToRestore: string | undefined): void {
    const { repo, request, bookmark, firstTemporaryRev } = this;
    const length = repo.changelog.length - firstTemporaryRev;
    writeUnshelveState(repo, {
      name: request.name,
      original: this.original.id,
      pending: pending.id,
      parents: [pending.id, shelved.id],
      temporary: Array.from({ length }, (_, index) => repo.changelog.id(firstTemporaryRev + index)),
      keep: request.keep ?? false,
      interactive: request.pick !== undefined,
      branchToRestore,
      bookmark,
    });
  }

  /** Files that were unknown when they were shelved become so again, unless they have been tracked since. */
  private forgetUnknown(shelved: Changeset): void {
    for (const path of shelved.extra[UNKNOWN_FILES_EXTRA]?.split("\0") ?? []) {
      if (!this.wasAdded.has(path) && !this.original.has(path)) this.repo.workingCopy.dirstate.untrack(path);
    }
  }
}

/** The temporary changesets are hidden in repositories that have the internal phase. */
function withEverything(repo: EvolvingHistory, body: () => void): void {
  repo.withLocks(() => repo.withView("all", body));
}

export function unshelve(repo: WorkingRepository, request: UnshelveRequest): void {
  withEverything(repo, () => {
    const { active } = repo.bookmarks;
    const unshelving = new Unshelving(repo, request, active);
    let outcome: ReturnType<Unshelving["run"]> | undefined;
    repo.bookmarks.deactivate();
    try {
      outcome = withTemporaryCommits(repo, "unshelve", (keep) => unshelving.run(keep));
    } catch (error) {
      unshelving.restoreFiles();
      throw error;
    } finally {
      if (outcome !== "conflicts") reactivateBookmark(repo, active);
    }
    if (outcome === "conflicts") {
      throw new HgError(
        "intervention",
        "unresolved conflicts (see 'hg resolve', then 'hg unshelve --continue')",
      );
    }
    if (outcome === "whole" && !request.keep) new Shelves(repo).retire(request.name);
  });
}

function requireSameParents({ workingCopy }: WorkingRepository, state: UnshelveState): void {
  if (workingCopy.parentIds.join() !== state.parents.join()) {
    throw new HgError("abort", "working directory parents do not match unshelve state");
  }
}

function removeTraces(repo: WorkingRepository, state: UnshelveState): void {
  repo.workingCopy.save();
  clearUnshelveState(repo);
  reactivateBookmark(repo, state.bookmark);
  stripChangesets(repo, safeStripRoots(repo, state.temporary), { backup: false, topic: "shelve" });
}

/** @param pick Used if the unshelve was started interactively. */
export function continueUnshelve(
  repo: WorkingRepository,
  state: UnshelveState,
  pick: InteractiveCommit,
): void {
  withEverything(repo, () => {
    const { workingCopy } = repo;
    const { branch } = workingCopy;
    requireSameParents(repo, state);
    if (MergeState.read(repo).unresolved().length > 0) {
      throw new HgError("abort", "unresolved conflicts, can't continue", {
        hint: "see 'hg resolve', then 'hg unshelve --continue'",
      });
    }
    const isPartial = withTemporaryCommits(repo, "unshelve", () => {
      const hasRest = acceptGraft(
        repo,
        state.name,
        workingCopy.parent2,
        state.interactive ? pick : undefined,
      );
      moveParent(workingCopy, repo.changeset(state.original));
      return hasRest;
    });
    restoreBranch(repo, branch, state.branchToRestore);
    removeTraces(repo, state);
    if (!isPartial && !state.keep) new Shelves(repo).retire(state.name);
    repo.ui.status(`unshelve of '${state.name}' complete\n`);
  });
}

export function abortUnshelve(repo: WorkingRepository, state: UnshelveState): void {
  withEverything(repo, () => {
    try {
      requireSameParents(repo, state);
    } catch (error) {
      // There must be a way out. The temporary changesets stay, and with them the user's changes.
      clearUnshelveState(repo);
      repo.ui.warn(`unshelve of '${state.name}' aborted\n`);
      throw error;
    }
    const { branch } = repo.workingCopy;
    update(repo, repo.changeset(state.pending), { clean: true });
    moveParent(repo.workingCopy, repo.changeset(state.original));
    repo.workingCopy.setBranch(branch);
    removeTraces(repo, state);
    repo.ui.warn(`unshelve of '${state.name}' aborted\n`);
  });
}
