import { findChangesets, type PlanEnding, type PlanRunner, type Repository } from "amalgam-hg";
import type { Histedit } from "../plan/plan.ts";
import { DamagedState, type HisteditData, type HisteditPlan, type Rule } from "../plan/state.ts";
import { outcomeOf } from "./outcome.ts";

export function undoWork({ repo, read, discard, newAmong }: PlanEnding<Rule, HisteditData>): void {
  const { origin, replacements, data } = read();
  const { created, temporary } = outcomeOf(repo, replacements);
  if (!repo.find(origin) && data.backup) {
    repo.restoreBackup(data.backup, "histedit.abort");
    repo.metadata.remove(data.backup);
  }
  // A user who has gone elsewhere in the meantime keeps their checkout and its changes.
  const { parent } = repo.workingCopy;
  const made = findChangesets(repo, [...created, ...temporary]);
  // Mercurial can fail halfway through its first checkout.
  const isHalfLeft = parent.id === origin && repo.metadata.exists("updatestate");
  if (isHalfLeft || parent.id === data.parent || made.some((changeset) => changeset.isAncestorOf(parent)))
    discard(repo.find(origin) ?? repo.changeset(origin), { report: true });
  for (const ids of [created, temporary])
    repo.strip(repo.query`roots(${newAmong(findChangesets(repo, ids))})`);
}

/** Whether a second try could get further: not if the changesets to return to are nowhere to be found. */
function canBeRepeated(repo: Repository, { origin, data: { backup } }: HisteditPlan): boolean {
  return repo.find(origin) !== undefined || (backup !== undefined && repo.metadata.exists(backup));
}

export function abortHistedit({ repo, ui }: Histedit, runner: PlanRunner<Rule, HisteditData>): void {
  let plan: HisteditPlan;
  try {
    plan = runner.read();
  } catch (error) {
    if (!(error instanceof DamagedState)) throw error;
    runner.clear();
    ui.warn("histedit aborted (no revision is removed, only broken state is cleared)\n");
    return;
  }
  try {
    runner.abort();
  } catch (error) {
    ui.warn(
      "warning: encountered an exception during histedit --abort; " +
        "the repository may not have been completely cleaned up\n",
    );
    if (!canBeRepeated(repo, plan)) runner.clear();
    throw error;
  }
}
