import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "uncommit",
  summary: "take changes back out of a changeset, or reverse an amend",
  setup(host) {
    host.configItems.add(
      { section: "experimental", name: "uncommit.keep", type: "boolean", default: false },
      { section: "experimental", name: "uncommitondirtywdir", type: "boolean", default: false },
    );
    host.commands.addLazy({ name: "uncommit", load: () => import("./uncommit.ts") });
    host.commands.addLazy({ name: "unamend", load: () => import("./unamend.ts") });
  },
});
