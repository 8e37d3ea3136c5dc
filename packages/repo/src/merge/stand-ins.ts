// Stand-ins in a merge. They are never merged by lines, and a file cannot end up both with and without one.
import type { Tree } from "../history/tree.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import type { MergePlan } from "./plan/plan.ts";
import type { FileMerge, Outcome } from "./tools/file-merge.ts";

/** Undefined unless both sides have the file, and it is a stand-in. */
export function mergeStandIn({
  repo,
  target,
  path: name,
  base,
  local,
  other,
}: FileMerge): Outcome | undefined {
  const { standIns } = repo.workingCopy;
  const path = standIns?.pathOf(name);
  if (!standIns || path === undefined || local.isMissing || other.isMissing) return undefined;
  if (other.contents.equals(base.contents)) return "merged";
  if (!local.contents.equals(base.contents)) {
    if (!target.isOnDisk) return "unresolved";
    const versions = { base: base.contents, local: local.contents, other: other.contents };
    if (standIns.store.chooseVersion(path, versions) === "local") return "merged";
  }
  target.write(name, other.contents, local.flag);
  return "merged";
}

/** The two names of one file: that which the local side keeps, and that which the plan brings. */
export interface KindClash {
  readonly kept: string;
  readonly arriving: string;
}

export function kindClashes({ standIns }: WorkingCopy, plan: MergePlan, local: Tree): KindClash[] {
  if (!standIns) return [];
  return plan.select("get", "deleted-changed").flatMap(([arriving]) => {
    const kept = standIns.pathOf(arriving) ?? standIns.nameOf(arriving);
    return local.has(kept) && plan.actions.get(kept)?.kind !== "remove" ? { kept, arriving } : [];
  });
}

/** Asks about each, and changes the plan. The result records the answers, once the rest has been. */
export function settleKindClashes(
  { standIns, dirstate }: WorkingCopy,
  plan: MergePlan,
  clashes: readonly KindClash[],
  { other, isBranchMerge }: { readonly other: Tree; readonly isBranchMerge: boolean },
): () => void {
  const declined = clashes.filter(({ kept, arriving }) => {
    const real = standIns?.pathOf(kept);
    const hasStandIn = standIns?.store.chooseStandIn(real ?? kept, real === undefined ? "other" : "local");
    const keepsLocal = hasStandIn === (real !== undefined);
    const reason = "kind of file chosen";
    plan.actions.set(kept, { kind: keepsLocal ? "keep" : "remove", reason });
    plan.actions.set(
      arriving,
      keepsLocal ? { kind: "keep-absent", reason } : { kind: "get", flag: other.flag(arriving), reason },
    );
    return keepsLocal;
  });
  return () => {
    for (const { kept, arriving } of isBranchMerge ? [] : declined) {
      dirstate.setState(kept, { tracked: true });
      dirstate.setState(arriving, { inParent1: true });
    }
  };
}
