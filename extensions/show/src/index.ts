import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "show",
  summary: "show unfinished work, the current stack or the bookmarks",
  description: `Each prefix in commands.show.aliasprefix makes an alias for every view: with 's', 'hg swork' is 'hg show work'.`,
  setup(host) {
    host.commands.addLazy({ name: "show", load: () => import("./command.ts") });
    for (const prefix of host.config.list("commands", "show.aliasprefix"))
      for (const view of ["bookmarks", "stack", "work"])
        host.commands.addAlias?.(prefix + view, `show ${view}`);
  },
});
