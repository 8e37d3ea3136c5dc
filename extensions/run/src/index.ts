import { defineExtension, type Repository } from "amalgam-hg";
import { FOLDER, Results } from "./results.ts";

export default defineExtension({
  name: "run",
  summary: "run a command on each changeset, in scratch checkouts",
  lastingFiles: [FOLDER],
  setup(host) {
    host.configItems.add(
      { section: "color", name: "run.passed", type: "string", default: "green" },
      { section: "color", name: "run.failed", type: "string", default: "red bold" },
    );
    host.commands.addLazy({ name: "run", load: () => import("./command.ts") });
    const opened = new WeakMap<Repository, Results>();
    // A program may go on to ask for the new results.
    host.wrapCommand("run", (next, call) => next(call).finally(() => call.repo && opened.delete(call.repo)));
    host.templates.addKeyword({
      name: "runs",
      help: "What 'hg run' found for these files: a list with command, outcome (passed or failed) and exitcode.",
      value(changeset, repo) {
        const results = opened.get(repo) ?? new Results(repo);
        opened.set(repo, results);
        const rows = results.shownFor(changeset).map(({ command, exitCode }) => ({
          command,
          outcome: exitCode === 0 ? "passed" : "failed",
          exitcode: exitCode,
        }));
        return { rows, shownAs: "outcome" };
      },
    });
  },
});
