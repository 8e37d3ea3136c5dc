import { defineExtension } from "amalgam-hg";
import { DATE_FILTERS } from "./dates.ts";
import { followWorkingCopy } from "./hooks.ts";

const DESCRIPTION = `Turns $Id$ and the like into the details of each file's last change, in the working copy, in 'hg cat'
and in archives. The history, diffs, patches and merges only ever have the bare keyword. Binary files and
symbolic links are left alone.

    [keyword]
    # which files: patterns to take in, and patterns to leave out
    **.py =
    tests/** = ignore

    [keywordset]
    # Subversion's keywords instead of those of CVS
    svn = True

    [keywordmaps]
    # keywords of your own, which replace the usual ones
    Changed = {date|utcdate} by {author|user}

Templates can use {file} and {root}, and only their first line counts. 'hg kwdemo' shows the result.

Run 'hg kwshrink' before you change these settings or turn the extension off, or the old expansions would be
committed. Run 'hg kwexpand' afterwards.`;

export default defineExtension({
  name: "keyword",
  summary: "expand RCS-style keywords in the working copy",
  description: DESCRIPTION,
  setup(host) {
    host.configItems.add(
      { section: "keyword", name: "*", type: "string" },
      { section: "keywordmaps", name: "*", type: "string" },
      { section: "keywordset", name: "svn", type: "boolean", default: false },
    );
    for (const filter of DATE_FILTERS) host.templates.addFilter(filter);
    host.commands.addLazy({ name: "kwdemo", load: () => import("./kwdemo.ts") });
    host.commands.addLazy({ name: "kwexpand", load: () => import("./kwexpand.ts") });
    host.commands.addLazy({ name: "kwfiles", load: () => import("./kwfiles.ts") });
    host.commands.addLazy({ name: "kwshrink", load: () => import("./kwshrink.ts") });
    followWorkingCopy(host);
  },
});
