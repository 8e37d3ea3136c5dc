import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "closehead",
  summary: "close heads without checking them out",
  setup(host) {
    host.commands.addLazy({
      name: "close-head",
      aliases: ["close-heads", "closehead", "closeheads"],
      load: () => import("./command.ts"),
    });
  },
});
