import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "split",
  summary: "split a changeset into smaller ones",
  requires: ["rebase"],
  setup(host) {
    host.commands.addLazy({ name: "split", load: () => import("./command.ts") });
  },
});
