import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "automv",
  summary: "record renames that were made without hg, when they are committed",
  setup(host) {
    host.configItems.add({
      section: "automv",
      name: "similarity",
      type: "integer",
      default: 95,
      help: "How alike, in percent, an added and a removed file must be to count as a rename. 0 finds none.",
    });
    const added = host.commands.addOptions("commit", {
      automv: { type: "boolean", default: true, help: "look for renames that are not recorded" },
    });
    host.wrapCommand("commit", async (next, call) => {
      if (!call.repo || !added(call).automv) return next(call);
      const { repo } = call;
      const { recordRenames } = await import("./detect.ts");
      return repo.workingCopy.withLock(() => {
        recordRenames({ ...call, repo });
        return next(call);
      });
    });
  },
});
