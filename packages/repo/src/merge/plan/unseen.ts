// The part of a merge that lies outside a narrow clone. What only the other side changed is noted in the merge
// state, where the commit finds it. Anything else cannot be decided without the files.
import { HgError } from "@amalgam/base/errors";
import type { Narrowing } from "@amalgam/store/layout/narrowing";
import type { Changeset } from "../../history/changeset.ts";
import type { Tree } from "../../history/tree.ts";
import { type MergeExtras, setExtra } from "../state/state.ts";
import type { Action, MergePlan } from "./plan.ts";

const NOTE = "outside-narrow-merge-action";

/** The files outside the narrow clone that are to become as the other side has them. */
export function unseenChanges(extras: MergeExtras): string[] {
  return [...extras].flatMap(([path, notes]) => (notes.has(NOTE) ? path : []));
}

function pathsOf(path: string, action: Action): string[] {
  if ("from" in action) return [path, action.from];
  return "localPath" in action
    ? [path, action.localPath ?? path, action.otherPath ?? path, action.ancestorPath ?? path]
    : [path];
}

function takesOtherSide(path: string, action: Action, local: Tree, other: Changeset): boolean {
  if (action.kind === "get") return action.flag === other.flag(path);
  if (action.kind === "set-flag") return local.manifest.find(path)?.id === other.fileId(path);
  return action.kind === "remove";
}

export function setAsideUnseen(
  plan: MergePlan,
  narrowing: Narrowing,
  { local, other, isBranchMerge }: { local: Tree; other: Changeset; isBranchMerge: boolean },
): void {
  for (const [path, action] of plan.actions) {
    const unseen = pathsOf(path, action).find((each) => !narrowing.matches(each));
    if (unseen === undefined) continue;
    plan.actions.delete(path);
    if (action.kind.startsWith("keep")) continue;
    if (!takesOtherSide(path, action, local, other))
      throw new HgError("abort", `conflict in file '${unseen}' is outside narrow clone`);
    const change = action.kind === "remove" ? "removed" : local.has(path) ? "modified" : "added";
    if (isBranchMerge) setExtra(plan.extras, path, NOTE, change);
  }
}
