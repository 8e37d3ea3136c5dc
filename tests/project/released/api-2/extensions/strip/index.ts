import { defineExtension, renamedBuiltin } from "amalgam-hg";

export default defineExtension({
  name: "strip",
  summary: "remove changesets and their descendants from the repository",
  setup(host) {
    host.commands.addLazy(renamedBuiltin("debugstrip", "strip"));
  },
});
