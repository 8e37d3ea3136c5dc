// The part that nested repositories take in an update or a merge. Their state file is never merged as text.
import { asBuffer } from "@amalgam/base/bytes";
import type { Changeset } from "../history/changeset.ts";
import { nestingOf, outerTree } from "../history/nested-entries.ts";
import type { NestedMove } from "../history/nesting.ts";
import type { MergePlan } from "../merge/plan/plan.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";

export interface NestedSteps {
  beforeFiles(): void;
  afterFiles(): void;
  /** Once the dirstate has the result. */
  record(): void;
}

interface Request extends Pick<NestedMove, "edits" | "labels"> {
  readonly other: Changeset;
  readonly isBranchMerge: boolean;
}

/** Where only one side still has the state file, the user says whether it stays. */
function settleDeletion({ repo }: WorkingCopy, plan: MergePlan, state: string, labels: Request["labels"]) {
  const kind = plan.actions.get(state)?.kind;
  const [local, other] = [0, 1].map((side) => (labels ? ` [${labels[side]}]` : ""));
  const keeps = (question: string) => repo.ui.choose(question, ["c", "d"], "c") === "c";
  if (kind === "changed-deleted") {
    const question = `local${local} changed ${state} which other${other} deleted\nuse (c)hanged version or (d)elete?`;
    if (keeps(question)) plan.actions.delete(state);
    else plan.actions.set(state, { kind: "remove", reason: "prompt delete" });
    return plan.actions.has(state) ? undefined : "kept";
  }
  if (kind === "deleted-changed") {
    const question = `other${other} changed ${state} which local${local} deleted\nuse (c)hanged version or leave (d)eleted?`;
    if (keeps(question)) plan.actions.set(state, { kind: "get", flag: "", reason: "prompt recreating" });
    else plan.actions.delete(state);
  }
  return undefined;
}

/** Takes the merging of the state file out of the plan. Undefined if no nested repository is concerned. */
export function planNestedMove(
  workingCopy: WorkingCopy,
  plan: MergePlan,
  { other, isBranchMerge, edits, labels }: Request,
): NestedSteps | undefined {
  const state = workingCopy.repo.services.nesting?.state;
  if (!state || !plan.actions.has(state)) return undefined;
  const nesting = nestingOf(workingCopy, other);
  if (!nesting) return undefined;
  const setState = (fromMerge: boolean, inParent1: boolean) =>
    workingCopy.dirstate.setState(state, { tracked: true, inParent1, fromMerge });
  if (settleDeletion(workingCopy, plan, state, labels) === "kept")
    return { beforeFiles() {}, afterFiles() {}, record: () => setState(false, isBranchMerge) };
  const action = plan.actions.get(state);
  if (action?.kind !== "merge" && action?.kind !== "get" && action?.kind !== "remove") return undefined;
  const ancestor = action.kind === "merge" ? outerTree(action.ancestor) : undefined;
  const move = nesting.prepareMove({ target: outerTree(other), ancestor, edits, labels });
  if (action.kind === "remove") return { beforeFiles: move, afterFiles() {}, record() {} };
  if (ancestor) plan.actions.delete(state);
  // This gives its next revision both parents, which is part of the hash.
  if (ancestor && isBranchMerge) plan.extras.set(state, new Map([["merged", "yes"]]));
  let isRewritten = ancestor !== undefined;
  return {
    beforeFiles() {},
    afterFiles() {
      const contents = asBuffer(move());
      isRewritten ||= !contents.equals(other.read(state));
      if (isRewritten) workingCopy.write(state, contents);
    },
    record() {
      if (isRewritten) setState(isBranchMerge, !isBranchMerge || workingCopy.parent1.has(state));
    },
  };
}
