// A graft is one step for each changeset: merge it in, and commit. The state is the steps that remain.
import type { Changeset, CommitOptions, Repository, Rewrite } from "amalgam-hg";
import { label } from "./selection.ts";
import { formatGraftState, GRAFT_STATE, type GraftState } from "./state.ts";

/** What holds for this run alone, and is not saved. */
export interface RunOptions {
  readonly edit?: boolean;
  readonly tool?: string;
  /** The first step has been begun before. */
  readonly continue?: boolean;
}

const LABELS = ["local", "graft", "parent of graft"] as const;

/** Even a hidden one. Throws if it is gone. */
function changesetOf(repo: Repository, id: string): Changeset {
  return repo.find(id) ?? repo.lookup(id);
}

function announce({ ui }: Repository, source: Changeset): void {
  const names = [...source.tags, ...source.bookmarks].join(" ");
  const [summary] = source.message.split(/[\r\n]/, 1);
  ui.status(`grafting ${ui.toLocal(`${label(source)} "${summary}"${names && ` (${names})`}`)}\n`);
}

function copyOf(repo: Repository, source: Changeset, state: GraftState, { edit }: RunOptions): CommitOptions {
  const { user = source.user, date = source.date } = repo.parseCommitFlags(state);
  const origin = source.extra.source;
  return {
    message: state.log ? `${source.message}\n(grafted from ${source.id})` : source.message,
    user,
    date,
    extra: origin ? { source: origin, "intermediate-source": source.id } : { source: source.id },
    editForm: edit ? "graft" : undefined,
  };
}

/** Gives whether the working copy holds the merge of the first changeset that remains. */
function resume(repo: Repository, rewrite: Rewrite, { noCommit, created }: GraftState): boolean {
  const stopped = rewrite.resume();
  if (stopped === "waiting" && !noCommit) repo.workingCopy.requireClean();
  const last = created?.at(-1);
  if (stopped === "interrupted" && last) rewrite.checkout(changesetOf(repo, last));
  // Mercurial saves its state only at a conflict.
  return stopped === "merged" || stopped === "unrecorded";
}

export function previewSteps(repo: Repository, { remaining }: GraftState): void {
  for (const id of remaining) announce(repo, changesetOf(repo, id));
}

/** Gives false if a conflict has stopped the series. */
export function runSteps(repo: Repository, initial: GraftState, options: RunOptions): boolean {
  const base = initial.base ? repo.changeset(initial.base) : undefined;
  let state = initial;
  let hasStopped = options.continue ?? false;
  const stateFile = {
    file: GRAFT_STATE,
    contents: () => formatGraftState(state),
    // As in Mercurial, only a conflict makes a graft an unfinished operation.
    isNeeded: () => hasStopped && state.remaining.length > 0,
  };
  return repo.rewrite({ operation: "graft", tool: options.tool, state: stateFile }, (rewrite) => {
    const sources = initial.remaining.map((id) => changesetOf(repo, id));
    for (const [index, source] of sources.entries()) {
      announce(repo, source);
      const isMerged = index === 0 && options.continue && resume(repo, rewrite, state);
      if (index === 0 && options.edit) {
        for (const coming of sources.slice(isMerged ? 1 : 0))
          repo.workingCopy.requireNoObstacles(coming, coming.files);
      }
      if (!isMerged) {
        if (!state.noCommit) rewrite.checkout(rewrite.parent);
        if (rewrite.merge(source, { base, copyBase: base, labels: LABELS }).length > 0) {
          hasStopped = true;
          rewrite.pause();
          return false;
        }
      }
      const copy = state.noCommit ? undefined : rewrite.commit(copyOf(repo, source, state, options));
      if (!copy && !state.noCommit)
        repo.ui.warn(`note: graft of ${label(source)} created no changes to commit\n`);
      const created = copy && state.created ? [...state.created, copy.id] : state.created;
      state = { ...state, created, remaining: state.remaining.slice(1) };
      rewrite.checkpoint();
    }
    return true;
  });
}
