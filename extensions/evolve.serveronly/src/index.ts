import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "evolve.serveronly",
  summary: "exchange obsolescence markers as evolve does, without its commands",
  settings: {
    "experimental.evolution": "all",
    "experimental.obshashrange": "true",
    "server.bundle1": "false",
  },
  setup() {},
});
