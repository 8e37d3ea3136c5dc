import { sortedText } from "@amalgam/base/bytes";
import { CopyTracer } from "../copies/path-copies.ts";
import type { Changeset } from "../history/changeset.ts";
import type { NewChangeset } from "../history/new-changeset.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { PlanExecution } from "./apply.ts";
import { carryCopies, effectiveSecondParent, type GraftOptions, supersedesLocal } from "./graft-rules.ts";
import { MemoryTree } from "./memory-tree.ts";
import type { Reporter } from "./plan/plan.ts";
import { COMBINE_KINDS } from "./plan/plan.ts";
import { planMerge } from "./plan/plan-merge.ts";
import { unseenChanges } from "./plan/unseen.ts";
import { kindClashes } from "./stand-ins.ts";
import { MergeState } from "./state/state.ts";

/** Something that the merge would have printed. */
export interface MergeMessage {
  readonly level: keyof Reporter;
  readonly text: string;
}

/** `parents`, `files` and `mergeExtras` are for `writeChangeset`. With no files and one parent, nothing changed. */
export interface MergedInMemory extends Pick<NewChangeset, "parents" | "files" | "mergeExtras"> {
  readonly kind: "merged";
  /** The result, which can be the local side of a further merge. */
  readonly tree: MemoryTree;
  readonly messages: readonly MergeMessage[];
}

/** A conflict, a prompt or another program is involved. Nothing was changed. */
export interface NeedsWorkingCopy {
  readonly kind: "needs-working-copy";
  /** Sorted. */
  readonly conflicts: readonly string[];
  /** For a dry run. The merge in the working copy prints its own. */
  readonly messages: readonly MergeMessage[];
}

export type MemoryMerge = MergedInMemory | NeedsWorkingCopy;

export function printMergeMessages(reporter: Reporter, messages: readonly MergeMessage[]): void {
  for (const { level, text } of messages) reporter[level](text);
}

function recordMessages(messages: MergeMessage[]): Reporter {
  const recorder = (level: keyof Reporter) => (text: string) => void messages.push({ level, text });
  return { status: recorder("status"), note: recorder("note"), warn: recorder("warn") };
}

/**
 * Applies the changes from `ancestor` to `other` on top of `local`, with the result that `graftOnto` and a
 * commit would have in a clean working copy. It writes and prints nothing, and runs no hooks.
 */
export function mergeInMemory(
  repo: WorkingRepository,
  local: Changeset | MemoryTree,
  other: Changeset,
  ancestor: Changeset,
  options: GraftOptions = {},
): MemoryMerge {
  const { tracer = new CopyTracer(repo) } = options;
  const tree = new MemoryTree(repo, local);
  const [parent] = tree.parents;
  const messages: MergeMessage[] = [];
  const reporter = recordMessages(messages);
  const preferOther = supersedesLocal(parent, other, ancestor);
  const plan = planMerge(tree, other, [ancestor], {
    reporter,
    isBranchMerge: true,
    isGraft: true,
    preferOther,
    tracer,
  });
  // What nested repositories become is settled in their working copies.
  const nested = plan.select(...COMBINE_KINDS).filter(([path]) => path === repo.services.nesting?.state);
  if (nested.length > 0) return { kind: "needs-working-copy", conflicts: [nested[0][0]], messages };
  const [clash] = repo.services.standIns ? kindClashes(repo.workingCopy, plan, tree) : [];
  if (clash) return { kind: "needs-working-copy", conflicts: [clash.kept], messages };
  plan.warnOfRenames(reporter);

  const state = new MergeState(repo, parent.id, other.id, options.labels);
  const execution = new PlanExecution(plan, tree, other, state, reporter);
  execution.preserveLocalVersions();
  execution.applySimpleActions();
  execution.mergeFiles();
  execution.recordBranchMerge();
  for (const path of repo.store.narrowing ? unseenChanges(plan.extras) : []) {
    if (other.has(path)) tree.take(path, other, path, other.flag(path));
    tree.track(path, { tracked: other.has(path), inParent1: parent.has(path) });
  }
  tree.setSecondParent(effectiveSecondParent(parent, options.secondParent));
  const conflicts = sortedText(new Set([...state.unresolved(), ...tree.pathClashes()]));
  if (conflicts.length > 0) return { kind: "needs-working-copy", conflicts, messages };

  carryCopies(tree, other, ancestor, { ...options, tracer });
  const mergeExtras = state.isActive ? (path: string) => state.extras.get(path) : undefined;
  let files: MergedInMemory["files"] | undefined;
  return {
    kind: "merged",
    tree,
    parents: tree.parents,
    // Of a series of merges into one commit, only the last is asked.
    get files() {
      files ??= tree.changes();
      return files;
    },
    mergeExtras,
    messages,
  };
}
