// What can be done with a rebase that has stopped, whichever program stopped it.
import { type Changeset, HgError, type Invocation, type Repository, type Rewrite } from "amalgam-hg";
import { COLLAPSE_MESSAGE_FILE, finishRebase, savedCollapseMessage } from "./finish.ts";
import { setAsideObsolete } from "./obsolete.ts";
import { type RunOptions, runRebase, withRewrite } from "./run.ts";
import {
  BrokenState,
  formatState,
  InconsistentState,
  type RebaseState,
  readState,
  STATE_FILE,
} from "./state.ts";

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
  const { repo } = invocation;
  repo.withLock(() => {
    const state = readState(repo);
    if (state.collapse) throw new HgError("state", "cannot stop in --collapse session");
    if (!state.keep && !repo.obsolescence.allowsOrphans) {
      throw new HgError("state", "cannot remove original changesets with unrebased descendants", {
        hint: "either enable obsmarkers to allow unstable revisions or use --keep to keep original changesets",
      });
    }
    const plan = { state, obsolete: { superseded: new Map(), wouldDiverge: new Set<number>() } };
    withRewrite(invocation, state, {}, (rewrite) => {
      rewrite.discard(state.originalParent);
      finishRebase(invocation, rewrite, plan, options);
    });
  });
}

/** Whether the new changesets can go without taking anything else with them. Warns if not. */
function canStrip({ repo, ui }: Invocation, created: readonly Changeset[]): boolean {
  const published = created.filter((changeset) => changeset.phase === "public");
  if (published.length > 0) {
    ui.warn(
      `warning: can't clean up public changesets ${published.map(({ shortId }) => shortId).join(", ")}\n`,
    );
  }
  const builtUpon = repo.query`descendants(${created}) - ${created}`.length > 0;
  if (builtUpon) ui.warn("warning: new changesets detected on destination branch, can't strip\n");
  return published.length === 0 && !builtUpon;
}

function undoWork(invocation: Invocation, rewrite: Rewrite, state: RebaseState): void {
  const { repo } = invocation;
  const moves = [...state.moves.values()];
  const results = moves.flatMap(({ source, destination, result }) =>
    result && result.id !== source.id && result.id !== destination.id ? [result] : [],
  );
  const created = results.filter((result) => !rewrite.existedBefore(result));
  if (canStrip(invocation, created)) {
    // A user who has gone elsewhere in the meantime keeps their checkout and its changes.
    const visited = [...results, ...moves.map((move) => move.destination), state.originalParent];
    if (visited.some(({ id }) => id === repo.workingCopy.parent.id)) {
      rewrite.discard(state.originalParent);
    }
    repo.strip(created);
  }
  if (state.activeBookmark && repo.bookmarks.get(state.activeBookmark)) {
    repo.bookmarks.activate(state.activeBookmark);
  }
}

export function abortRebase(invocation: Invocation): void {
  const { repo, ui } = invocation;
  repo.withLock(() => {
    const found = readStateOrFault(repo);
    const state = found instanceof BrokenState ? undefined : found;
    const contents = () => (state ? formatState(repo, state) : "");
    // The engine removes the state, unless this fails.
    repo.rewrite(
      { operation: "rebase", state: { file: STATE_FILE, contents } },
      (rewrite) => state && undoWork(invocation, rewrite, state),
    );
    if (state?.collapse) repo.metadata.remove(COLLAPSE_MESSAGE_FILE);
    ui.warn(`rebase aborted${state ? "" : " (no revision is removed, only broken state is cleared)"}\n`);
  });
}
