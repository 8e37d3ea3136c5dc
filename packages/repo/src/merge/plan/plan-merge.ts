import { MergeCopies, mergeCopies } from "../../copies/merge-copies.ts";
import { CopyTracer } from "../../copies/path-copies.ts";
import type { Changeset } from "../../history/changeset.ts";
import type { Tree } from "../../history/tree.ts";
import { holdAuction } from "./bids.ts";
import { compareManifests } from "./compare-manifests.ts";
import { checksPathConflicts, planPathConflicts } from "./path-conflicts.ts";
import type { MergePlan, Reporter } from "./plan.ts";
import { setAsideUnseen } from "./unseen.ts";

export interface PlanOptions {
  readonly reporter: Reporter;
  /** Whether the result has both sides as parents, as opposed to moving local changes onto the other. */
  readonly isBranchMerge: boolean;
  /** The other side is not going to be a parent, so a change of its that is passed over is gone. */
  readonly isGraft?: boolean;
  /** Settles a file that one side changed and the other deleted in favour of the other side. */
  readonly preferOther?: boolean;
  /** False when the caller knows that there can be no copies to follow. */
  readonly followCopies?: boolean;
  readonly tracer?: CopyTracer;
}

function planAgainst(
  local: Tree,
  other: Changeset,
  ancestor: Changeset,
  options: PlanOptions,
  exhaustive: boolean,
): MergePlan {
  const { repo } = other;
  const {
    isBranchMerge,
    isGraft = false,
    preferOther = false,
    followCopies = true,
    tracer = new CopyTracer(repo),
  } = options;
  const follows = followCopies && !ancestor.isNull && repo.config.boolean("merge", "followcopies");
  const copies = follows ? mergeCopies(tracer, local, other, ancestor) : new MergeCopies();
  for (const notice of copies.notices) options.reporter.status(notice);
  options.reporter.note("resolving manifests\n");
  const plan = compareManifests({
    local,
    other,
    ancestor,
    copies,
    isBranchMerge,
    isGraft,
    preferOther,
    exhaustive,
  });
  if (checksPathConflicts(repo)) planPathConflicts(plan, local, other);
  return plan;
}

/** A file that was changed and then changed back does not conflict with its deletion. */
function dropTrivialConflicts(plan: MergePlan, local: Tree, other: Changeset, ancestor: Changeset): void {
  const isUnchanged = (tree: Tree, path: string) =>
    ancestor.has(path) && tree.has(path) && tree.read(path).equals(ancestor.read(path));
  for (const [path] of plan.select("changed-deleted")) {
    if (isUnchanged(local, path)) plan.actions.set(path, { kind: "remove", reason: "prompt same" });
  }
  for (const [path] of plan.select("deleted-changed"))
    if (isUnchanged(other, path)) plan.actions.delete(path);
}

/** Works out what merging `other` into the uncommitted tree `local` does to each file. It changes nothing. */
export function planMerge(
  local: Tree,
  other: Changeset,
  ancestors: readonly Changeset[],
  options: PlanOptions,
): MergePlan {
  const { reporter } = options;
  let plan: MergePlan;
  if (ancestors.length === 1) plan = planAgainst(local, other, ancestors[0], options, false);
  else {
    const names = ancestors.map(({ shortId }) => shortId).join(" and ");
    reporter.note(
      `note: merging ${local.parents[0].shortId}+ and ${other.shortId} using bids from ancestors ${names}\n`,
    );
    const bids = ancestors.map((ancestor) => {
      reporter.note(`\ncalculating bids for ancestor ${ancestor.shortId}\n`);
      return planAgainst(local, other, ancestor, options, true);
    });
    plan = holdAuction(bids, reporter);
  }
  const { narrowing } = other.repo.store;
  if (narrowing) setAsideUnseen(plan, narrowing, { ...options, local, other });
  dropTrivialConflicts(plan, local, other, ancestors[0]);
  return plan;
}
