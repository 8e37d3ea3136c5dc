import type { Invocation, Rewrite, RewriteOptions } from "amalgam-hg";
import { COLLAPSE_MESSAGE_FILE, type FinishOptions, finishRebase } from "./finish.ts";
import type { RebasePlan } from "./prepare.ts";
import { formatState, type Move, type RebaseState, STATE_FILE } from "./state.ts";
import { type StepOptions, Steps } from "./steps.ts";

export interface RunOptions
  extends Omit<StepOptions, "stopped">,
    FinishOptions,
    Pick<RewriteOptions, "tool" | "allowDirty"> {
  readonly resuming?: boolean;
}

/** Runs `body` on the rewrite engine, with the state saved whenever the rebase has to stop. */
export function withRewrite(
  { repo, config }: Invocation,
  state: RebaseState,
  options: Partial<RewriteOptions>,
  body: (rewrite: Rewrite) => void,
): void {
  const rewriteOptions = {
    operation: "rebase",
    state: { file: STATE_FILE, contents: () => formatState(repo, state) },
    singleTransaction: config.boolean("rebase", "singletransaction"),
    ...options,
  };
  repo.rewrite(rewriteOptions, body);
}

/** The failure that ended the rebase is the one to report, even if it stops this too. */
function restoreAfterFailure(repo: Invocation["repo"], bookmark: string): void {
  try {
    repo.bookmarks.activate(bookmark);
  } catch {
    repo.ui.warn(`(bookmark ${repo.ui.toLocal(bookmark)} is no longer active)\n`);
  }
}

/** Until its one commit, a collapse has its work in the working copy alone. Without that, it starts again. */
function forgetUncommittedMerges({ moves }: RebaseState): void {
  const all = [...moves.values()];
  const isNew = ({ source, destination, result }: Move) =>
    result !== undefined &&
    result.rev > Math.max(source.rev, destination.rev) &&
    result.id === all[0].result?.id;
  if (!all.every(isNew)) for (const move of all) move.result = undefined;
}

/** Better now than after the user has typed a message. */
function requireNoObstacles({ repo: { workingCopy } }: Invocation, { moves }: RebaseState): void {
  const pending = [...moves.values()].filter((move) => !move.result);
  const destinations = new Map(pending.map(({ destination }) => [destination.id, destination]));
  for (const destination of destinations.values()) workingCopy.requireNoObstacles(destination);
  for (const { source } of pending) workingCopy.requireNoObstacles(source, source.files);
}

export function runRebase(invocation: Invocation, plan: RebasePlan, options: RunOptions): void {
  const { repo, ui } = invocation;
  const { state } = plan;
  try {
    withRewrite(invocation, state, { tool: options.tool, allowDirty: options.allowDirty }, (rewrite) => {
      let stopped = options.resuming ? rewrite.resume() : undefined;
      const opensEditor = options.edit || (state.collapse && options.collapseMessage === undefined);
      if (opensEditor && !stopped) requireNoObstacles(invocation, state);
      if (state.collapse && stopped && stopped !== "merged" && !repo.workingCopy.isDirty()) {
        forgetUncommittedMerges(state);
        stopped = "interrupted";
      }
      if (state.collapse) repo.metadata.write(COLLAPSE_MESSAGE_FILE, `${options.collapseMessage ?? ""}\n`);
      // Otherwise each commit would take the bookmark along.
      repo.bookmarks.activate(undefined);
      const steps = new Steps(invocation, rewrite, plan, { ...options, stopped });
      if (options.repeated) ui.capture(() => steps.runAll());
      else steps.runAll();
      finishRebase(invocation, rewrite, plan, options);
    });
  } catch (error) {
    const { activeBookmark } = state;
    const isOver = !repo.metadata.exists(STATE_FILE);
    if (isOver && activeBookmark && repo.bookmarks.get(activeBookmark))
      restoreAfterFailure(repo, activeBookmark);
    throw error;
  }
}
