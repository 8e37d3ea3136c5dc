// Names that are a file on one side and a directory on the other.

import { ancestorsOf } from "@amalgam/match/paths";
import type { Changeset } from "../../history/changeset.ts";
import type { Tree } from "../../history/tree.ts";
import type { RepositoryStorage } from "../../storage/repository-storage.ts";
import type { Action, MergePlan } from "./plan.ts";

export function checksPathConflicts(repo: RepositoryStorage): boolean {
  return repo.config.boolean("experimental", "merge.checkpathconflicts");
}

function departingPaths(plan: MergePlan): Set<string> {
  return new Set([
    ...plan.select("remove").map(([path]) => path),
    ...plan.select("merge").flatMap(([, { move, localPath }]) => (move && localPath ? localPath : [])),
    ...plan.select("move-local").map(([, { from }]) => from),
  ]);
}

/** Gives each file that is in a directory's way another name, and leaves a conflict for the user. */
export function planPathConflicts(plan: MergePlan, local: Tree, other: Changeset): void {
  const arriving = new Map<string, Action>([
    ...plan.select("get").filter(([path]) => !local.has(path)),
    ...plan.select("deleted-changed", "merge"),
  ]);
  const departing = departingPaths(plan);
  const rename = (path: string, owner: Changeset, origin: "l" | "r") => {
    let renamedTo = `${path}~${owner.shortId}`;
    for (let count = 1; local.has(renamedTo) || plan.actions.has(renamedTo); count++) {
      renamedTo = `${path}~${owner.shortId}~${count}`;
    }
    plan.actions.set(path, { kind: "path-conflict", renamedTo, origin, reason: "path conflict" });
    return renamedTo;
  };
  for (const from of new Set([...arriving.keys()].flatMap(ancestorsOf))) {
    if (!local.has(from) || departing.has(from)) continue;
    const copySource = local.copySource(from) ?? from;
    const renamedTo = rename(from, local.parents[0], "l");
    plan.actions.set(renamedTo, { kind: "move-aside", from, copySource, reason: "local path conflict" });
  }
  for (const [from, action] of arriving) {
    const inside = local.manifest.under(from).paths();
    if (inside.every((path) => departing.has(path))) continue;
    const reason = "remote path conflict";
    const moved =
      action.kind === "get" ? { kind: "get-moved" as const, from, flag: action.flag, reason } : action;
    plan.actions.set(rename(from, other, "r"), moved);
  }
}
