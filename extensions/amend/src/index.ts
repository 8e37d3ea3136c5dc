import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "amend",
  summary: "change the working copy's parent in place",
  setup(host) {
    host.commands.addLazy({ name: "amend", load: () => import("./command.ts") });
  },
});
