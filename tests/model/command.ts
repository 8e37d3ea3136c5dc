// A command, with what the user asks for by giving it. Whatever is not asked for here must not happen.
import type { Changeset } from "./state.ts";

export type Trait =
  /** Committed lines may end up in the working copy. */
  | "uncommits"
  /** Uncommitted changes to tracked files may go, and with `--clean` an untracked file that is in the way. */
  | "discards"
  /** The working copy may come to lack lines of its parent. */
  | "reverses"
  /** Makes new changesets of old work, in the default phase. */
  | "copies"
  | "moves-phases"
  /** May make an obsolete changeset live again, or remove a public one. */
  | "strips"
  | "removes-bookmarks"
  /** No working file changes. */
  | "keeps-files"
  /** The changesets after the working copy's parent stay on their branches. */
  | "keeps-branches"
  /** Its first part stays done if the second is aborted. */
  | "two-parts"
  /** What it has applied stays in the working copy if its editor is quit. */
  | "applies-first"
  /** The top patch's file then says all that its changeset does. */
  | "records-patch"
  | "changes-nothing"
  /** Removes changesets and keeps no copy. */
  | "no-backup"
  /** Mercurial has no such command. */
  | "ours";

export interface Command {
  readonly args: readonly string[];
  readonly input?: string;
  /** A histedit plan, to be typed into the first editor. */
  readonly plan?: string;
  /** Whether it can open an editor. */
  readonly edits?: boolean;
  /** The changesets that it may replace or remove. */
  readonly touches?: readonly Changeset[];
  /** The marks that it drops by name. */
  readonly drops?: readonly string[];
  /** The changesets whose files it may check out, where an obstacle would matter. */
  readonly brings?: readonly Changeset[];
  readonly traits?: readonly Trait[];
}

export const has = (command: Command, trait: Trait): boolean => command.traits?.includes(trait) ?? false;

export const isUndoOrRedo = ({ args }: Command): boolean => args[0] === "undo" || args[0] === "redo";

export type Outcome =
  "done" | "stopped" | "rejects" | "refused" | "editor quit" | "Ctrl-C in editor" | "Ctrl-C" | "killed";

/** By a signal, at a point that the command did not choose. */
export const isCutShort = (outcome: Outcome): boolean => outcome === "killed" || outcome === "Ctrl-C";

/** Such as `rebase --continue`. */
export function nameOf({ args }: Command): string {
  return [args[0], ...args.filter((word) => /^--(continue|abort|stop|amend|restack)$/.test(word))].join(" ");
}

/** A broken promise. Those of one kind have the same rule and command. */
export class Violation extends Error {
  constructor(
    readonly rule: string,
    readonly detail = "",
  ) {
    super(`${rule}: ${detail}`);
  }
}
