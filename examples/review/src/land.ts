// Stopping at a conflict, going on, taking back and recovering from a kill are the plan runner's business.
import { type Changeset, defineCommand, HgError, type PlanDefinition, type Repository } from "amalgam-hg";
import { isReviewed, reviewersOf } from "./marks.ts";

function signed(repo: Repository, changeset: Changeset): string {
  const lines = reviewersOf(repo, changeset)
    .map((reviewer) => `Reviewed-by: ${reviewer}`)
    .filter((line) => !changeset.message.split("\n").includes(line));
  return [changeset.message, lines.join("\n")].filter(Boolean).join("\n\n");
}

/** A step is the hash of a changeset, and `onto` is where the next one goes. */
export const LANDING: PlanDefinition<string, { onto: string }> = {
  name: "land",
  apply(id, { repo, rewrite, plan }) {
    rewrite.checkout(repo.lookup(plan.data.onto));
    rewrite.merge(repo.lookup(id), { labels: ["landed so far", "landing", "its parent"] });
  },
  commit(id, { repo, rewrite, plan, record }) {
    const old = repo.lookup(id);
    const { user, date, phase } = old;
    const extra = { ...rewrite.keptExtrasOf(old), branch: rewrite.parent.branch };
    const landed = rewrite.commit({ message: signed(repo, old), user, date, phase, extra });
    record({ old: [old], successors: landed ? [landed] : [] });
    plan.data.onto = rewrite.parent.id;
  },
};

function planFor(repo: Repository, destination: Changeset) {
  const stack = repo.query`only(${repo.workingCopy.parent}, ${destination})`;
  if (stack.length === 0) throw new HgError("input", "nothing to land");
  if (stack.some(({ parents }) => parents.length > 1)) throw new HgError("input", "cannot land a merge");
  const waiting = stack.find((changeset) => !isReviewed(repo, changeset));
  if (waiting) throw new HgError("state", `${waiting.shortId} awaits review`, { hint: "use 'hg review'" });
  repo.requireRewritable(stack, "land");
  return { steps: stack.map(({ id }) => id), data: { onto: destination.id } };
}

export const land = defineCommand({
  name: "land",
  summary: "move the reviewed stack onto a changeset, and name its reviewers",
  usage: "DEST | --continue | --abort",
  options: {
    continue: { short: "c", type: "boolean", help: "go on after a conflict" },
    abort: { short: "a", type: "boolean", help: "go back to how things were" },
  },
  arguments: { max: 1 },
  run({ repo, options, args }) {
    if ([options.continue, options.abort, args[0]].filter(Boolean).length !== 1)
      throw new HgError("input", "give a destination, --continue or --abort");
    const runner = repo.plan(LANDING);
    if (options.continue) return runner.continue();
    if (options.abort) return runner.abort();
    return repo.withLock(() => runner.start(planFor(repo, repo.changeset(args[0]))));
  },
});
