import { defineExtension, OPERATION_HISTORY } from "amalgam-hg";

export default defineExtension({
  name: "interdiff",
  summary: "show what changed between two versions of a changeset or a stack",
  setup(host) {
    host.commands.addLazy({
      name: "interdiff",
      load: async () => ({
        default: (await import("./command.ts")).interdiff(() => host.contributions(OPERATION_HISTORY).at(-1)),
      }),
    });
  },
});
