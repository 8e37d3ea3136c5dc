import { defineExtension, HgError } from "amalgam-hg";
import { extendClone } from "./clone.ts";

const NAME = "narrow";

export default defineExtension({
  name: NAME,
  apiVersion: 3,
  after: ["sparse"],
  summary: "clone the history of only some files",
  description: `'hg clone --narrow --include FOLDER' fetches every changeset, and the history of just the chosen files. \
'hg tracked' changes the choice later. The server needs this extension too, unless it is a local path.

Commits, merges and rewrites keep the files that the clone lacks. What would need their contents is refused.`,
  setup(host) {
    host.requirements.add("narrowhg-experimental");
    host.commands.addLazy({ name: "tracked", load: () => import("./tracked.ts") });
    extendClone(host);
    host.hooks.repositoryOpened.tap(NAME, (repo) => {
      repo.hooks.capabilities.tap(NAME, (names) => [...names, "exp-narrow-1"]);
      // Mercurial keeps files from some users by this section, and ignoring it would hand those out.
      if (repo.config.items("narrowacl").length > 0) {
        repo.hooks.eventNamed("preoutgoing").tap(NAME, ({ source }) => {
          if (source === "serve" || source === "pull")
            throw new HgError("abort", "the [narrowacl] section is not supported, so nothing is served");
        });
      }
    });
  },
});
