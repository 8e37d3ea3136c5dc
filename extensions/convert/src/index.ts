import { defineExtension } from "amalgam-hg";

/** Of an extra `convert_revision` that Mercurial wrote as `svn:UUID/PATH@NUMBER`. */
const SUBVERSION_PARTS = { svnuuid: "repository's UUID", svnpath: "path", svnrev: "revision number" };

export default defineExtension({
  name: "convert",
  summary: "convert a Git or Mercurial history into a Mercurial one",
  setup(host) {
    host.commands.addLazy({ name: "convert", load: () => import("./command.ts") });
    for (const [index, [name, what]] of Object.entries(SUBVERSION_PARTS).entries()) {
      host.templates.addKeyword({
        name,
        help: `The Subversion ${what} that it was converted from, or else the whole of convert_revision.`,
        value: ({ extra: { convert_revision: origin = "" } }) =>
          /^svn:([^/]*)(.*)@(\d+)$/s.exec(origin)?.[index + 1] ?? origin,
      });
    }
  },
});
