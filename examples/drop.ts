// Takes a changeset out of the middle of a stack, and moves what follows it down.
//
//   hg drop REV
//   hg drop --continue     (or hg continue)
//   hg drop --abort        (or hg abort)
import {
  defineExtension,
  HgError,
  type PlanDefinition,
  type Repository,
  unfinishedStateOf,
} from "amalgam-hg";

/** A step is the hash of a changeset to move. Stopping, going on and taking back are the runner's business. */
const MOVING: PlanDefinition<string> = {
  name: "drop",
  apply(id, { repo, rewrite, successorOf }) {
    const old = repo.lookup(id);
    repo.ui.status(`moving ${old.shortId}\n`);
    rewrite.checkout(successorOf(old.parents[0]));
    rewrite.merge(old, { labels: ["moved so far", "moving", "its parent"] });
  },
  commit(id, { repo, rewrite, record }) {
    const old = repo.lookup(id);
    const { message, user, date, phase } = old;
    const extra = { ...rewrite.keptExtrasOf(old), branch: old.branch };
    const moved = rewrite.commit({ message, user, date, phase, extra });
    record({ old: [old], successors: moved ? [moved] : [] });
  },
};

function planFor(repo: Repository, revision: string) {
  const dropped = repo.changeset(revision);
  const stack = repo.query`${dropped}::`;
  if (stack.some(({ parents }) => parents.length > 1)) throw new HgError("input", "cannot move a merge");
  repo.requireRewritable(stack, "drop");
  return { steps: stack.slice(1).map(({ id }) => id), replacements: [{ old: dropped.id, successors: [] }] };
}

export default defineExtension({
  name: "drop",
  summary: "take a changeset out of the middle of a stack",
  apiVersion: 3,
  setup(host) {
    host.unfinishedStates.add(unfinishedStateOf(MOVING));
    host.commands.add({
      name: "drop",
      summary: "take a changeset out of the middle of a stack",
      usage: "REV | --continue | --abort",
      options: {
        continue: { type: "boolean", help: "go on after a conflict" },
        abort: { type: "boolean", help: "go back to how things were" },
      },
      arguments: { max: 1 },
      run({ repo, options, args }) {
        if ([options.continue, options.abort, args[0]].filter(Boolean).length !== 1)
          throw new HgError("input", "give a revision, --continue or --abort");
        const runner = repo.plan(MOVING);
        if (options.continue) return runner.continue();
        if (options.abort) return runner.abort();
        return repo.withLock(() => runner.start(planFor(repo, args[0])));
      },
    });
  },
});
