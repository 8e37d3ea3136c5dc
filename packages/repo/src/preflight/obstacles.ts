// Before the first working file changes, one pass finds every obstacle and plans every backup. `preflight/` has
// that pass for merges, reverts and patches, on one survey of the disk. These ask it ahead of time.
import { isHgError } from "@amalgam/base/errors";
import type { Changeset } from "../history/changeset.ts";
import { checksPathConflicts } from "../merge/plan/path-conflicts.ts";
import { MergePlan } from "../merge/plan/plan.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { preflightMerge, untrackedPolicy } from "./merges.ts";
import { DiskSurvey } from "./survey.ts";

/**
 * Throws what an update of a clean working copy to `target` would. It changes nothing, and prints only the
 * `PATH: untracked file differs` lines that belong to its error. It costs by the difference of the manifests.
 *
 * @param only The files that will be written, where that is not all of them, as in a graft.
 */
export function requireNoObstacles(
  repo: WorkingRepository,
  target: Changeset,
  only?: readonly string[],
): void {
  const wanted = only && new Set(only);
  const { parent1, wasFoundClean, scope, dirstate } = repo.workingCopy;
  const held = scope?.at([target]);
  const plan = new MergePlan();
  const reason = "differs";
  for (const [path, { before, after }] of parent1.manifest.diff(target.manifest)) {
    if (held && !held.matches(path)) continue;
    if (!after) plan.actions.set(path, { kind: "remove", reason });
    else if (before?.id !== after.id && (wanted?.has(path) ?? true))
      plan.actions.set(path, { kind: "get", flag: after.flag, reason });
  }
  const present = {
    has: (path: string) => wasFoundClean && (held ? dirstate.isTracked(path) : parent1.has(path)),
    paths: () => parent1.manifest.paths(),
  };
  preflightMerge(repo, plan, target, present, "refuse");
}

/** Whether something untracked would stop an update from writing a file with these contents. */
export function blocksCheckoutOf(repo: WorkingRepository, path: string, read: () => Uint8Array): boolean {
  const { workingCopy } = repo;
  if (workingCopy.dirstate.get(path)) return false;
  const survey = new DiskSurvey(workingCopy, { arriving: new Map(), leaving: new Set() });
  try {
    const obstacle = survey.obstacleTo(path);
    if (!obstacle || !survey.isUntracked(obstacle)) return false;
    const { kind } = obstacle;
    if (kind === "file" && workingCopy.read(path).equals(read())) return false;
    const isMovable = kind === "file" || (kind !== "repository above" && checksPathConflicts(repo));
    return !isMovable || untrackedPolicy(workingCopy)(obstacle.path) === "abort";
  } catch (error) {
    // A name that cannot be written is not an untracked file's fault.
    if (isHgError(error, "abort") || isHgError(error, "input")) return false;
    throw error;
  }
}
