import { defineExtension } from "amalgam-hg";
import { STATE_FILE } from "./state.ts";

export default defineExtension({
  name: "rebase",
  summary: "move changesets onto another parent",
  lastingFiles: ["last-message.txt"],
  setup(host) {
    host.configItems.add(
      { section: "color", name: "rebase.rebased", type: "string", default: "blue" },
      { section: "color", name: "rebase.remaining", type: "string", default: "red bold" },
      { section: "commands", name: "rebase.requiredest", type: "boolean", default: false },
      { section: "experimental", name: "rebaseskipobsolete", type: "boolean", default: true },
      { section: "rebase", name: "experimental.inmemory", type: "boolean", default: false },
      { section: "rebase", name: "singletransaction", type: "boolean", default: false },
      { section: "rebase", name: "store-source", type: "boolean", default: true },
    );
    host.commands.addLazy({ name: "rebase", load: () => import("./command.ts") });

    host.unfinishedStates.add({
      name: "rebase",
      file: STATE_FILE,
      stoppable: true,
      hint: "use 'hg rebase --continue', 'hg rebase --abort', or 'hg rebase --stop'",
      continue: async (invocation) => (await import("./interrupted.ts")).continueRebase(invocation, {}),
      abort: async (invocation) => (await import("./interrupted.ts")).abortRebase(invocation),
    });
    host.hooks.summary.tap("rebase", async (invocation) => {
      if (invocation.repo.metadata.exists(STATE_FILE))
        (await import("./interrupted.ts")).summarize(invocation);
    });

    const pullOptions = host.commands.addOptions("pull", {
      rebase: { type: "boolean", help: "rebase your work onto what was pulled" },
      tool: { short: "t", type: "string", valueName: "TOOL", help: "merge tool for the rebase" },
    });
    host.wrapCommand("pull", async (next, call) =>
      (await import("./pull.ts")).pullAndRebase(next, call, pullOptions(call)),
    );
  },
});
