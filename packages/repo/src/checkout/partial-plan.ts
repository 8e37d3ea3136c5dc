// Fits the plan of an update or a merge to a working copy that holds only some files.
import type { Matcher } from "@amalgam/match/matcher";
import type { Changeset } from "../history/changeset.ts";
import { changedFiles } from "../history/status.ts";
import type { Action, MergePlan } from "../merge/plan/plan.ts";
import { borrow, pathsToHold } from "../working-copy/partial.ts";
import type { CheckoutScope } from "../working-copy/scope.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import type { LocalSide } from "./local-side.ts";

const REASON = "sparse";

function isPlain({ kind }: Action): boolean {
  return kind === "get" || kind === "set-flag" || kind === "remove";
}

/** The files that an action has to find in the working copy or to leave there. A merged one is both. */
function filesUsedBy(path: string, action: Action): string[] {
  if (action.kind.startsWith("keep") || action.kind === "forget") return [];
  if (action.kind === "merge") return [path, action.localPath ?? path];
  return action.kind === "move-local" || action.kind === "move-aside" ? [path, action.from] : [path];
}

/** Writes just what the rules choose, and removes what they no longer do. A file with changes stays. */
function fitUpdate(
  workingCopy: WorkingCopy,
  { actions }: MergePlan,
  { status }: LocalSide,
  target: Changeset,
  chosen: Matcher | undefined,
  hasNewRules: boolean,
): void {
  const { dirstate } = workingCopy;
  const uncommitted = new Set([...changedFiles(status), ...status.deleted]);
  const fit = (path: string) => {
    const action = actions.get(path);
    if (uncommitted.has(path) || (action && !isPlain(action))) return;
    const isWanted = target.has(path) && chosen?.matches(path) !== false;
    if (dirstate.get(path)) {
      if (!isWanted) actions.set(path, { kind: "remove", reason: REASON });
    } else if (!isWanted) actions.delete(path);
    else if (action?.kind !== "get")
      actions.set(path, { kind: "get", flag: target.flag(path), reason: REASON });
  };
  for (const path of [...actions.keys()]) fit(path);
  for (const path of hasNewRules ? [...dirstate.entries.keys(), ...pathsToHold(workingCopy, target)] : [])
    fit(path);
}

/** Takes out of the plan what the rules leave out, and checks out what it cannot do without. */
export function fitPlan(
  workingCopy: WorkingCopy,
  scope: CheckoutScope,
  plan: MergePlan,
  { local, other, isBranchMerge }: { local: LocalSide; other: Changeset; isBranchMerge: boolean },
): void {
  const chosen = scope.at([isBranchMerge ? local.parents[0] : other]);
  if (!chosen && !scope.current) return;
  if (!isBranchMerge)
    fitUpdate(workingCopy, plan, local, other, chosen, scope.differsBetween(local.parents, other));
  const needed = [...plan.actions].filter(([, action]) => isBranchMerge || !isPlain(action));
  borrow(
    workingCopy,
    needed.flatMap(([path, action]) => filesUsedBy(path, action)),
    chosen,
  );
}
