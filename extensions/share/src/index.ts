import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "share",
  summary: "let several working copies use one history",
  description: `'hg share' makes a further working copy without copying the history, and 'hg unshare' makes it independent.

With share.pool set to a folder, 'hg clone' keeps the history there, so that clones of one project fetch only
what is new. share.poolnaming says which clones belong together: "identity" (the default) for those with the
same first changeset, or "remote" for those of the same location.`,
  setup(host) {
    host.commands.addLazy({ name: "share", load: () => import("./share.ts") });
    host.commands.addLazy({ name: "unshare", load: () => import("./unshare.ts") });
  },
});
