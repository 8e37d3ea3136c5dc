import type { Extension } from "amalgam-hg";

export default {
  name: "graft",
  // Of the two, a graft is the one to report.
  after: ["shelve"],
  setup(host) {
    host.commands.addLazy({ name: "graft", load: () => import("./command.ts") });
    host.unfinishedStates.add({
      name: "graft",
      file: "graftstate",
      clearable: true,
      stoppable: true,
      hint: "use 'hg graft --continue' or 'hg graft --stop' to stop",
      continue: ({ runCommand }) => runCommand(["graft", "--continue"]),
      abort: ({ runCommand }) => runCommand(["graft", "--abort"]),
    });
  },
} satisfies Extension;
