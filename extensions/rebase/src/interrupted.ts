// What can be done with a rebase that has stopped, whichever program stopped it.
import { HgError, type Invocation, type PlanDefinition, type PlanEnding, type Repository } from "amalgam-hg";
import { COLLAPSE_MESSAGE_FILE, finishRebase, savedCollapseMessage } from "./finish.ts";
import { setAsideObsolete } from "./obsolete.ts";
import { engineOptions, type RunOptions, runRebase } from "./run.ts";
import {
  BrokenState,
  InconsistentState,
  type Move,
  type RebaseState,
  rebaseCodec,
  STATE_FILE,
} from "./state.ts";

/** For reading or ending a rebase, which runs no step. */
function runnerWith(
  repo: Repository,
  ending: Pick<PlanDefinition<Move, RebaseState>, "abort" | "stop"> = {},
) {
  return repo.plan({ name: "rebase", codec: rebaseCodec(repo), apply() {}, ...ending });
}

function readState(repo: Repository): RebaseState {
  return runnerWith(repo).read().data;
}

function readStateOrFault(repo: Repository): RebaseState | BrokenState {
  try {
    return readState(repo);
  } catch (error) {
    if (error instanceof BrokenState) return error;
    throw error;
  }
}

export function summarize({ repo, ui }: Invocation): void {
  const state = readStateOrFault(repo);
  if (state instanceof BrokenState) {
    if (!(state instanceof InconsistentState)) throw new HgError("abort", state.message);
    ui.write('rebase: (use "hg rebase --abort" to clear broken state)\n');
    return;
  }
  const done = [...state.moves.values()].filter((move) => move.result).length;
  const rebased = ui.label(`${done} rebased`, "rebase.rebased");
  const remaining = ui.label(`${state.moves.size - done} remaining`, "rebase.remaining");
  ui.write(`rebase: ${rebased}, ${remaining} (rebase --continue)\n`);
}

export function continueRebase(invocation: Invocation, options: RunOptions): void {
  const { repo } = invocation;
  repo.withLock(() => {
    if (!repo.metadata.exists(STATE_FILE)) repo.workingCopy.requireResolved();
    const state = readState(repo);
    const collapseMessage = state.collapse ? savedCollapseMessage(invocation) : undefined;
    const plan = { state, obsolete: setAsideObsolete(repo, state) };
    runRebase(invocation, plan, { ...options, collapseMessage, resuming: true });
  });
}

/** Keeps what has been rebased so far, and leaves the rest where it is. */
export function stopRebase(invocation: Invocation, options: RunOptions): void {
  const stop = ({ repo, rewrite, read, discard }: PlanEnding<Move, RebaseState>) => {
    const state = read().data;
    if (state.collapse) throw new HgError("state", "cannot stop in --collapse session");
    if (!state.keep && !repo.obsolescence.allowsOrphans) {
      throw new HgError("state", "cannot remove original changesets with unrebased descendants", {
        hint: "either enable obsmarkers to allow unstable revisions or use --keep to keep original changesets",
      });
    }
    discard(state.originalParent);
    const obsolete = { superseded: new Map(), wouldDiverge: new Set<number>() };
    finishRebase(invocation, rewrite, { state, obsolete }, options);
  };
  runnerWith(invocation.repo, { stop }).stop(engineOptions(invocation));
}

function undoWork({ repo, read, discard, newAmong, canStrip }: PlanEnding<Move, RebaseState>): void {
  const { steps: moves, data: state } = read();
  const results = moves.flatMap(({ source, destination, result }) =>
    result && result.id !== source.id && result.id !== destination.id ? [result] : [],
  );
  const created = newAmong(results);
  if (canStrip(created)) {
    // A user who has gone elsewhere in the meantime keeps their checkout and its changes.
    const visited = [...results, ...moves.map((move) => move.destination), state.originalParent];
    if (visited.some(({ id }) => id === repo.workingCopy.parent.id)) discard(state.originalParent);
    repo.strip(created);
  }
  if (state.activeBookmark && repo.bookmarks.get(state.activeBookmark)) {
    repo.bookmarks.activate(state.activeBookmark);
  }
}

export function abortRebase({ repo, ui }: Invocation): void {
  repo.withLock(() => {
    const state = readStateOrFault(repo);
    const runner = runnerWith(repo, { abort: undoWork });
    if (state instanceof BrokenState) {
      runner.clear();
      ui.warn("rebase aborted (no revision is removed, only broken state is cleared)\n");
      return;
    }
    runner.abort();
    if (state.collapse) repo.metadata.remove(COLLAPSE_MESSAGE_FILE);
    ui.warn("rebase aborted\n");
  });
}
