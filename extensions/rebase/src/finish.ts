import { type Changeset, type Invocation, type Replacement, type Rewrite, toText } from "amalgam-hg";
import { collapsedMessage, commitOptionsFor } from "./metadata.ts";
import { place } from "./parents.ts";
import type { RebasePlan } from "./prepare.ts";
import type { RebaseState } from "./state.ts";

/** Holds the message of `--collapse -m` while the rebase is interrupted. */
export const COLLAPSE_MESSAGE_FILE = "last-message.txt";

export interface FinishOptions {
  readonly edit?: boolean;
  readonly template?: string;
  readonly collapseMessage?: string;
}

/** The message that was given to a collapse which is now interrupted, if any was. */
export function savedCollapseMessage({ repo }: Invocation): string | undefined {
  const contents = repo.metadata.read(COLLAPSE_MESSAGE_FILE);
  return (contents && toText(contents).trim()) || undefined;
}

function commitCollapse({ repo }: Invocation, rewrite: Rewrite, plan: RebasePlan, options: FinishOptions) {
  const { state } = plan;
  const moves = [...state.moves.values()];
  const { parent } = place(repo, plan, moves[0]);
  if (moves.every((move) => move.skipped)) rewrite.checkout(parent);
  const collapsed = rewrite.commit({
    ...commitOptionsFor(repo, rewrite, state, moves[moves.length - 1].source),
    phase: moves.some(({ source }) => source.phase === "secret") ? "secret" : "draft",
    message: options.collapseMessage ?? collapsedMessage(state),
    editForm: options.edit || options.collapseMessage === undefined ? "rebase.collapse" : undefined,
    secondParent: state.externalParent ?? null,
  });
  if (collapsed) for (const move of moves) move.result = collapsed;
  return collapsed;
}

function outcomeOf({ repo }: Invocation, state: RebaseState, collapsed: Changeset | undefined) {
  const replacements: Replacement[] = [];
  const bookmarkMoves = new Map<string, Changeset>();
  const folded: Changeset[] = [];
  for (const { source, destination, result, skipped } of state.moves.values()) {
    if (!result || result.id === source.id) continue;
    bookmarkMoves.set(source.id, result);
    // Where a collapse came to nothing, the destination must not take over the secrecy of its sources.
    const hasSuccessor =
      result.rev >= 0 && !(state.collapse && source.phase === "secret" && result.id === destination.id);
    if (!skipped && collapsed) folded.push(source);
    else if (!skipped && hasSuccessor) replacements.push({ old: [source], successors: [result] });
    else if (!source.obsolete || !repo.obsolescence.createsMarkers) {
      replacements.push({ old: [source], successors: [] });
    }
  }
  if (collapsed && folded.length > 0) replacements.push({ old: folded, successors: [collapsed] });
  return { replacements, bookmarkMoves };
}

/** Returns the working copy to where it was, or to that changeset's new version, and retires the originals. */
export function finishRebase(
  invocation: Invocation,
  rewrite: Rewrite,
  plan: RebasePlan,
  options: FinishOptions,
) {
  const { repo, ui } = invocation;
  const { state } = plan;
  const collapsed = state.collapse ? commitCollapse(invocation, rewrite, plan, options) : undefined;

  const checkout = state.moves.get(state.originalParent.rev)?.result ?? state.originalParent;
  if (checkout.id !== rewrite.parent.id) ui.note("update back to initial working directory parent\n");
  rewrite.checkout(checkout);

  const { replacements, bookmarkMoves } = outcomeOf(invocation, state, collapsed);
  const report = ui.capture(() => options.template && repo.printReplacements(replacements, options.template));
  // Turning this setting off asks for obsolete changesets to be rebased like any other, and so for divergence.
  const diverges =
    repo.obsolescence.createsMarkers && !repo.config.boolean("experimental", "rebaseskipobsolete");
  repo.config.withOverrides(diverges ? { "experimental.evolution.allowdivergence": "true" } : {}, () =>
    rewrite.finish({ replacements: state.keep ? [] : replacements, bookmarkMoves }),
  );
  if (state.collapse) repo.metadata.remove(COLLAPSE_MESSAGE_FILE);

  ui.note("rebase completed\n");
  const skipped = [...state.moves.values()].filter((move) => move.skipped).length;
  if (skipped > 0) ui.note(`${skipped} revisions have been skipped\n`);
  ui.write(report);
  if (state.activeBookmark && repo.bookmarks.get(state.activeBookmark)?.id === repo.workingCopy.parent.id) {
    repo.bookmarks.activate(state.activeBookmark);
  }
}
