import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "fetch",
  summary: "pull, and then update or merge and commit",
  setup(host) {
    host.commands.addLazy({ name: "fetch", load: () => import("./command.ts") });
  },
});
