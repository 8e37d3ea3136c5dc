// Stops at each changeset of a stack with its changes uncommitted, so that you can alter them.
//
//   hg revisit REV
//   hg revisit --continue     (or hg continue)
//   hg revisit --abort        (or hg abort)
import { defineExtension, HgError, type PlanDefinition, unfinishedStateOf } from "amalgam-hg";

const REVISITING: PlanDefinition<string> = {
  name: "revisit",
  apply(id, { repo, rewrite, successorOf, pause }) {
    const old = repo.lookup(id);
    rewrite.checkout(successorOf(old.parents[0]));
    const conflicts = rewrite.merge(old, { labels: ["revisited", "next", "its parent"] });
    if (conflicts.length === 0) pause(`at ${repo.describe(old, "revisit")}`);
  },
  commit(id, { repo, rewrite, record }) {
    const old = repo.lookup(id);
    const { message, user, date, phase } = old;
    const extra = { ...rewrite.keptExtrasOf(old), branch: old.branch, revisit_source: old.id };
    const altered = rewrite.commit({ message, user, date, phase, extra });
    record({ old: [old], successors: altered ? [altered] : [] });
  },
};

export default defineExtension({
  name: "revisit",
  summary: "alter each changeset of a stack in turn",
  apiVersion: 3,
  setup(host) {
    host.unfinishedStates.add(unfinishedStateOf(REVISITING));
    host.commands.add({
      name: "revisit",
      summary: "alter a changeset and its descendants in turn",
      usage: "REV | --continue | --abort",
      options: {
        continue: { type: "boolean", help: "commit this one, and go on to the next" },
        abort: { type: "boolean", help: "go back to how things were" },
      },
      arguments: { max: 1 },
      run({ repo, options, args }) {
        if ([options.continue, options.abort, args[0]].filter(Boolean).length !== 1)
          throw new HgError("input", "give a revision, --continue or --abort");
        const runner = repo.plan(REVISITING);
        if (options.continue) return runner.continue();
        if (options.abort) return runner.abort();
        const stack = repo.query`${repo.changeset(args[0])}::`;
        if (stack.some(({ parents }) => parents.length !== 1))
          throw new HgError("input", "cannot revisit a root or a merge");
        repo.requireRewritable(stack, "revisit");
        return runner.start({ steps: stack.map(({ id }) => id) });
      },
    });
  },
});
