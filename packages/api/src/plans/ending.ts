// The ways out of a stopped plan, other than going on with it.
import type { Changeset } from "../interfaces/changeset.ts";
import type { Plan, PlanEnding } from "../interfaces/plan.ts";
import type { Repository } from "../interfaces/repository.ts";
import { DamagedPlan } from "./plan-file.ts";
import { Results } from "./results.ts";
import type { Engine } from "./steps.ts";

function canStrip(
  repo: Repository,
  created: readonly Changeset[],
  wording = (text: string) => `warning: ${text}`,
) {
  const published = created.filter(({ phase }) => phase === "public").map(({ shortId }) => shortId);
  const warnings = published.length > 0 ? [`can't clean up public changesets ${published.join(", ")}`] : [];
  if (repo.query`descendants(${created}) - ${created}`.length > 0)
    warnings.push("new changesets detected on destination branch, can't strip");
  for (const warning of warnings) repo.ui.warn(`${wording(warning)}\n`);
  return warnings.length === 0;
}

export function endingOn<Step, Data>(
  { repo, rewriter, tracker, rewrite }: Engine,
  read: () => Plan<Step, Data>,
): PlanEnding<Step, Data> {
  return {
    repo,
    rewrite,
    read,
    discard(returnTo, { report } = {}) {
      const counts = tracker.discard(returnTo.id);
      if (report && Object.values(counts).some((count) => count > 0)) repo.printCounts(counts);
    },
    newAmong: (results) => results.filter(({ id }) => !rewriter.record.current.existing.has(id)),
    canStrip: (created, wording) => canStrip(repo, created, wording),
  };
}

/** A user who has gone elsewhere in the meantime keeps their checkout and its changes. */
function holdsCheckout(
  { workingCopy }: Repository,
  { origin, parent, created }: Plan<unknown, unknown>,
): boolean {
  return [origin, parent, ...created].includes(workingCopy.parent.id);
}

export function abortByDefault<Step, Data>(ending: PlanEnding<Step, Data>): void {
  const { repo } = ending;
  let plan: Plan<Step, Data>;
  try {
    plan = ending.read();
  } catch (error) {
    if (!(error instanceof DamagedPlan)) throw error;
    repo.ui.warn(`${error.message}: it is cleared, and no changeset is removed\n`);
    return;
  }
  // An abort that was cut short may have stripped them already.
  const created = ending.newAmong([...new Set(plan.created)].flatMap((id) => repo.find(id) ?? []));
  // Once an original is gone, its successor is the only copy.
  const isLastCopy = plan.replacements.some(({ old }) => !repo.find(old) && !plan.created.includes(old));
  if (isLastCopy) repo.ui.warn("warning: some of the original changesets are gone, so the new ones stay\n");
  const origin = repo.find(plan.origin);
  const strips = origin !== undefined && !isLastCopy && ending.canStrip(created);
  if (holdsCheckout(repo, plan)) ending.discard(strips ? origin : repo.workingCopy.parent);
  if (strips) repo.strip(created);
}

export function stopByDefault<Step, Data>(ending: PlanEnding<Step, Data>): void {
  const { repo, rewrite } = ending;
  const plan = ending.read();
  if (holdsCheckout(repo, plan)) ending.discard(repo.workingCopy.parent);
  new Results(repo, plan).finish(rewrite);
}
