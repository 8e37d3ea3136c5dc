import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "stack",
  summary: "see, walk and amend a stack of draft changesets",
  requires: ["amend", "rebase"],
  setup(host) {
    const { commands } = host;
    commands.addLazy({ name: "smartlog", aliases: ["sl"], load: () => import("./smartlog.ts") });
    commands.addLazy({
      name: "previous",
      aliases: ["prev"],
      load: async () => ({ default: (await import("./walk.ts")).previous }),
    });
    commands.addLazy({ name: "next", load: async () => ({ default: (await import("./walk.ts")).next }) });

    const amendOptions = commands.addOptions("amend", {
      restack: { type: "boolean", help: "rebase the changesets that follow onto the result" },
    });
    host.wrapCommand("amend", async (next, call) => {
      // With --to, what follows is always moved.
      if (!amendOptions(call).restack || call.options.to !== undefined || !call.repo) return next(call);
      return (await import("./restack.ts")).amendAndRestack(next, { ...call, repo: call.repo });
    });
  },
});
