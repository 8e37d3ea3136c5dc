import { HgError, type Invocation } from "amalgam-hg";
import { prepareRebase, type RebasePlan } from "./prepare.ts";
import { type RunOptions, runRebase, tryRebase } from "./run.ts";
import { type Selection, selectMoves } from "./selection.ts";

export interface StartOptions
  extends Selection,
    Pick<RunOptions, "tool" | "edit" | "template" | "collapseMessage"> {
  readonly collapse?: boolean;
  readonly keep?: boolean;
  readonly keepbranches?: boolean;
  readonly preserveEmpty?: boolean;
  readonly replaces?: string;
  readonly dryRun?: boolean;
  readonly confirm?: boolean;
}

export function requireDefaultAllowed({ config }: Invocation): void {
  if (config.boolean("commands", "rebase.requiredest"))
    throw new HgError("input", "you must specify a destination", { hint: "use: hg rebase -d REV" });
}

function planRebase(
  invocation: Invocation,
  options: StartOptions,
  allowDirty: boolean,
): RebasePlan | undefined {
  const { repo } = invocation;
  const { workingCopy } = repo;
  repo.requireNoUnfinishedState();
  if (!allowDirty) workingCopy.requireClean();
  if (!options.dest && !options.autoOrphans) requireDefaultAllowed(invocation);
  const moves = selectMoves(invocation, options);
  if (moves.length === 0) return undefined;
  const movesCheckout = moves.some((move) => move.source.id === workingCopy.parent.id);
  if (allowDirty && movesCheckout) workingCopy.requireClean();
  const {
    collapse = false,
    keep = false,
    keepbranches: keepBranches = false,
    preserveEmpty: keepEmpty = false,
  } = options;
  const replaced = options.replaces ? repo.changeset(options.replaces) : undefined;
  return prepareRebase(invocation, moves, { collapse, keep, keepBranches, keepEmpty }, replaced);
}

function rebaseAfterTrial(invocation: Invocation, options: StartOptions): number {
  const { ui } = invocation;
  if (options.confirm) ui.status("starting in-memory rebase\n");
  else ui.status("starting dry-run rebase; repository will not be changed\n");
  const plan = planRebase(invocation, options, true);
  if (!plan || !tryRebase(invocation, plan, options.tool)) return 1;
  if (!options.confirm) {
    ui.status("dry-run rebase completed successfully; run without -n/--dry-run to perform this rebase\n");
    return 0;
  }
  ui.status("rebase completed successfully\n");
  if (ui.choose("apply changes (yn)?", ["y", "n"], "y") === "y") {
    runRebase(invocation, plan, { ...options, allowDirty: true, repeated: true });
  }
  return 0;
}

/** Gives 1 if there was nothing to rebase, or a trial run met a conflict. */
export function startRebase(invocation: Invocation, options: StartOptions): number {
  return invocation.repo.withLock(() => {
    if (options.dryRun || options.confirm) return rebaseAfterTrial(invocation, options);
    // Every rebase runs in memory. Asking for it also means that unrelated uncommitted changes may stay.
    const inMemory = invocation.config.boolean("rebase", "experimental.inmemory");
    const plan = planRebase(invocation, options, inMemory);
    if (!plan) return 1;
    runRebase(invocation, plan, { ...options, allowDirty: inMemory, announceFallback: inMemory });
    return 0;
  });
}
