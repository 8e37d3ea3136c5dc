import type { Extension } from "amalgam-hg";

export default {
  name: "shelve",
  lastingFiles: ["shelved", "shelve-backup"],
  setup(host) {
    host.commands.addLazy({ name: "shelve", load: () => import("./shelve/command.ts") });
    host.commands.addLazy({ name: "unshelve", load: () => import("./unshelve/command.ts") });
    host.unfinishedStates.add({
      name: "unshelve",
      file: "shelvedstate",
      message: "unshelve already in progress",
      continue: ({ runCommand }) => runCommand(["unshelve", "--continue"]),
      abort: ({ runCommand }) => runCommand(["unshelve", "--abort"]),
    });
  },
} satisfies Extension;
