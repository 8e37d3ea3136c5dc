import type { Extension } from "amalgam-hg";

export default {
  name: "share",
  setup(host) {
    host.commands.addLazy({ name: "debugshare", load: () => import("./share.ts") });
    host.commands.addLazy({ name: "debugunshare", load: () => import("./unshare.ts") });
  },
} satisfies Extension;
