// The steps that updates and merges in the working copy share.

import { HgError } from "@amalgam/base/errors";
import { NULL_ID } from "@amalgam/base/node-id";
import { statIfExists } from "@amalgam/base/platform/files";
import type { Changeset } from "../history/changeset.ts";
import type { NestedMove } from "../history/nesting.ts";
import { PlanExecution } from "../merge/apply.ts";
import type { MergePlan } from "../merge/plan/plan.ts";
import type { MergeCounts } from "../merge/resolver.ts";
import { kindClashes, settleKindClashes } from "../merge/stand-ins.ts";
import { type MergeLabels, MergeState } from "../merge/state/state.ts";
import { preflightMerge, type UntrackedRule } from "../preflight/merges.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { DiskTarget } from "./disk-target.ts";
import type { LocalSide } from "./local-side.ts";
import { planNestedMove } from "./nested.ts";
import { fitPlan } from "./partial-plan.ts";

/** While this file exists, the files on disk may belong to either changeset. */
const INTERRUPTION_MARK = "updatestate";

export function markInterrupted(target: Changeset): void {
  target.repo.metadata.write(INTERRUPTION_MARK, target.id);
}

export function clearInterruptionMark(repo: RepositoryStorage): void {
  repo.metadata.remove(INTERRUPTION_MARK);
}

export function requireNoMergeUnderWay(repo: WorkingRepository): void {
  if (repo.workingCopy.isMerge) throw new HgError("state", "outstanding uncommitted merge");
  if (MergeState.read(repo).unresolved().length > 0) {
    throw new HgError("state", "outstanding merge conflicts", { hint: "use 'hg resolve' to resolve" });
  }
}

/** Files that are gone from the working copy and from the other side need no further record. */
function dropVanished(
  plan: MergePlan,
  { status }: LocalSide,
  other: Changeset,
  isBranchMerge: boolean,
): void {
  for (const path of isBranchMerge ? status.deleted : [...status.deleted, ...status.removed]) {
    if (!other.has(path))
      plan.actions.set(path, { kind: isBranchMerge ? "remove" : "forget", reason: "forget deleted" });
  }
}

export interface Application {
  readonly local: LocalSide;
  readonly other: Changeset;
  readonly isBranchMerge: boolean;
  readonly untracked: UntrackedRule;
  readonly labels?: MergeLabels;
  readonly recordsNoSizes?: boolean;
  readonly discardsChanges?: boolean;
  /** `carry` by default. */
  readonly nestedEdits?: NestedMove["edits"];
  /** What prompts about nested repositories call the sides, where there are no `labels`. */
  readonly nestedLabels?: readonly string[];
  /** Sees the final plan before anything happens, and may throw. */
  check?(plan: MergePlan): void;
  beforeWriting?(): void;
}

function changeFiles(
  execution: PlanExecution,
  state: MergeState,
  plan: MergePlan,
  disk: DiskTarget,
): MergeCounts {
  const { repo } = disk.tree;
  const { ui } = repo;
  const actions = [...plan.actions.values()];
  const total = actions.filter(({ kind }) => !kind.startsWith("keep")).length;
  const progress = ui.progress("updating", { unit: "files", total });
  const hadFolder = statIfExists(ui.cwd) !== undefined;
  try {
    execution.preserveLocalVersions(() => state.save());
    const taken = actions.filter(({ kind }) => kind === "get").length;
    disk.takingFiles(taken, () => execution.applySimpleActions((path) => progress.increment(1, path)));
  } finally {
    progress.done();
  }
  if (hadFolder && !statIfExists(ui.cwd)) {
    ui.warn(`current directory was removed\n(consider changing to repo root: ${repo.root})\n`);
  }
  return execution.mergeFiles(() => state.save());
}

function recordCheckout(disk: DiskTarget, plan: MergePlan, { other, recordsNoSizes }: Application): void {
  const { dirstate, files } = disk.tree;
  const clock = disk.taken.size > 0 ? files.readClock() : undefined;
  for (const [path, stats] of disk.taken) {
    if (plan.actions.get(path)?.kind !== "get") continue;
    if (recordsNoSizes) dirstate.setState(path, { tracked: true, inParent1: true });
    else dirstate.markClean(path, stats, clock);
  }
  disk.tree.setBranch(other.branch);
}

function announceCheckout(plan: MergePlan, { local, other, isBranchMerge }: Application): void {
  const { beforeCheckout } = other.repo.hooks;
  if (!beforeCheckout.isUsed()) return;
  const { modified, added, removed, deleted } = local.status;
  const uncommitted = new Set([...modified, ...added, ...removed, ...deleted]);
  const affected: string[] = [];
  plan.actions.forEach((action, path) => {
    if (action.kind.startsWith("keep")) return;
    const isPlain = action.kind === "get" || action.kind === "remove" || action.kind === "set-flag";
    if (isBranchMerge || !isPlain || uncommitted.has(path)) affected.push(path);
    if ("localPath" in action && action.localPath) affected.push(action.localPath);
    if ("from" in action) affected.push(action.from);
  });
  beforeCheckout.call({ target: other, isMerge: isBranchMerge, uncommitted: [...uncommitted], affected });
}

/** Changes the files, the dirstate and the merge state, between the `preupdate` and `update` hooks. */
export function applyToWorkingCopy(
  repo: WorkingRepository,
  plan: MergePlan,
  application: Application,
): MergeCounts {
  const { local, other, isBranchMerge, labels } = application;
  const { workingCopy } = repo;
  const [parent] = local.parents;
  dropVanished(plan, local, other, isBranchMerge);
  if (workingCopy.scope) fitPlan(workingCopy, workingCopy.scope, plan, application);
  const { standIns } = workingCopy;
  const clashes = standIns && !application.discardsChanges ? kindClashes(workingCopy, plan, local) : [];
  if (clashes.length > 0) application.check?.(plan);
  const recordKinds =
    clashes.length > 0 ? settleKindClashes(workingCopy, plan, clashes, application) : undefined;
  const clearance = preflightMerge(repo, plan, other, local.presentFiles, application.untracked);
  application.check?.(plan);
  const nested = planNestedMove(workingCopy, plan, {
    other,
    isBranchMerge,
    edits: application.nestedEdits ?? "carry",
    labels: labels ?? application.nestedLabels,
  });
  clearance.announce();
  plan.warnOfRenames(repo.ui);
  const parents = isBranchMerge
    ? { parent1: parent.shortId, parent2: other.shortId }
    : { parent1: other.shortId, parent2: "" };
  repo.hooks.ask("preupdate", parents);
  application.beforeWriting?.();
  announceCheckout(plan, application);

  standIns?.refresh(local.status.modified);
  markInterrupted(other);
  MergeState.clear(repo);
  const state = new MergeState(repo, parent.id, other.id, labels);
  const disk = new DiskTarget(repo, !isBranchMerge, clearance);
  const execution = new PlanExecution(plan, disk, other, state, repo.ui);
  nested?.beforeFiles();
  const counts = workingCopy.files.checkingOut(() => changeFiles(execution, state, plan, disk));
  clearance.settleCopies(state.unresolved(), application.untracked === "force");
  nested?.afterFiles();
  workingCopy.setParents(isBranchMerge ? parent.id : other.id, isBranchMerge ? other.id : NULL_ID);
  if (isBranchMerge) execution.recordBranchMerge();
  else {
    execution.recordUpdate();
    recordCheckout(disk, plan, application);
  }
  nested?.record();
  recordKinds?.();
  workingCopy.save();
  clearInterruptionMark(repo);
  if (isBranchMerge || application.discardsChanges) standIns?.awaitMissing();
  standIns?.deliver(true);
  repo.hooks.notify("update", { ...parents, error: counts.unresolved });
  return counts;
}
