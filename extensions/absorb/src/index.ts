import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "absorb",
  summary: "fold uncommitted changes into the draft changesets that made those lines",
  setup(host) {
    host.configItems.add(
      { section: "absorb", name: "add-noise", type: "boolean", default: true },
      { section: "absorb", name: "max-stack-size", type: "integer", default: 50 },
      { section: "color", name: "absorb.description", type: "string", default: "yellow" },
      { section: "color", name: "absorb.node", type: "string", default: "blue bold" },
      { section: "color", name: "absorb.path", type: "string", default: "bold" },
    );
    host.commands.addLazy({ name: "absorb", load: () => import("./command.ts") });
  },
});
