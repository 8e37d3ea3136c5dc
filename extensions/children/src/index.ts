import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "children",
  summary: "show the children of a changeset",
  setup(host) {
    host.commands.addLazy({ name: "children", load: () => import("./command.ts") });
  },
});
