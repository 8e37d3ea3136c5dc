import { defineExtension } from "amalgam-hg";
import { stripCommand } from "./built-in.ts";

export default defineExtension({
  name: "strip",
  summary: "remove changesets and their descendants from the repository",
  setup(host) {
    host.commands.addLazy(stripCommand("strip"));
  },
});
