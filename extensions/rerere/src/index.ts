import { defineExtension } from "amalgam-hg";
import { record, reuse } from "./resolving.ts";
import { FOLDER } from "./store.ts";

const NAME = "rerere";

export default defineExtension({
  name: NAME,
  summary: "record how conflicts are resolved, and reuse that when they come again",
  description: `A resolution is recorded when you mark the file as resolved or a merge tool settles it, and again when \
it is committed. When the same conflict comes up in the same file, whichever side is which, the resolution is used and \
the command says so. A merge that is given --tool uses that instead. 'hg rerere' lists and forgets resolutions.`,
  lastingFiles: [`store/${FOLDER}`],
  setup(host) {
    host.commands.addLazy({ name: NAME, load: () => import("./command.ts") });
    host.hooks.repositoryOpened.tap(NAME, (repo) => {
      repo.hooks.fileConflict.tap(NAME, (conflict) => reuse(repo, conflict));
      repo.hooks.conflictResolved.tap(NAME, (conflict) => record(repo, conflict));
    });
  },
});
