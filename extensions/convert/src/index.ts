import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "convert",
  summary: "convert a Git or Mercurial history into a Mercurial one",
  setup(host) {
    host.commands.addLazy({ name: "convert", load: () => import("./command.ts") });
  },
});
