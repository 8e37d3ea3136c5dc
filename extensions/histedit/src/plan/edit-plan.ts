// `hg histedit --edit-plan`.
import { HgError, type Repository } from "amalgam-hg";
import { type Histedit, withRules } from "./plan.ts";
import { formatState, type HisteditState, readState, STATE_FILE } from "./state.ts";

/** What the working copy holds of the stopped rule would otherwise be taken for another changeset's. */
function requireNothingOfFirstRule({ workingCopy }: Repository, { parent, rules }: HisteditState): void {
  if (!workingCopy.isDirty() && workingCopy.parent.id === parent) return;
  throw new HgError("state", `the working copy holds the changes of ${rules[0].id.slice(0, 12)}`, {
    hint: "keep its rule first, or revert them",
  });
}

export function editPlan(histedit: Histedit, file: string | undefined): void {
  const { repo } = histedit;
  const state = readState(repo);
  if (state.rules.length === 0) throw new HgError("state", "the plan has no rules left to edit");
  const contents = () => formatState(state);
  withRules(histedit, state.rules, file, (rules) =>
    repo.rewrite({ operation: "histedit", state: { file: STATE_FILE, contents } }, (rewrite) => {
      if (rules[0]?.id !== state.rules[0].id) {
        requireNothingOfFirstRule(repo, state);
        rewrite.checkpoint();
      }
      state.rules = rules;
      rewrite.pause();
    }),
  );
}
