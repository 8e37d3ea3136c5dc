// `hg histedit --edit-plan`.
import { HgError, type Repository } from "amalgam-hg";
import { type Histedit, withRules } from "../plan/plan.ts";
import type { HisteditPlan } from "../plan/state.ts";
import { runnerFor } from "./run.ts";

/** What the working copy holds of the stopped rule would otherwise be taken for another changeset's. */
function requireNothingOfFirstRule({ workingCopy }: Repository, { data, steps }: HisteditPlan): void {
  if (!workingCopy.isDirty() && workingCopy.parent.id === data.parent) return;
  throw new HgError("state", `the working copy holds the changes of ${steps[0].id.slice(0, 12)}`, {
    hint: "keep its rule first, or revert them",
  });
}

export function editPlan(histedit: Histedit, file: string | undefined): void {
  const runner = runnerFor(histedit);
  const plan = runner.read();
  if (plan.steps.length === 0) throw new HgError("state", "the plan has no rules left to edit");
  const messages = new Map(plan.steps.map(({ id, message }) => [id, message]));
  withRules(histedit, plan.steps, file, (rules) => {
    const restartsStep = rules[0]?.id !== plan.steps[0].id;
    if (restartsStep) requireNothingOfFirstRule(histedit.repo, plan);
    const steps = rules.map((rule) => ({ ...rule, message: messages.get(rule.id) }));
    runner.revise({ ...plan, steps }, { restartsStep });
  });
}
