import type { Extension } from "amalgam-hg";

export default {
  name: "backout",
  setup(host) {
    host.commands.addLazy({ name: "backout", load: () => import("./command.ts") });
  },
} satisfies Extension;
