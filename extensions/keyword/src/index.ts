import { defineExtension, type Host, type Repository, type Ui } from "amalgam-hg";
import { DATE_FILTERS } from "./dates.ts";
import { Expander, hasKeywordPatterns } from "./expander.ts";
import { refresh, refreshAfterMove, shrinkCopies } from "./refresh.ts";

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

function filterContents(repo: Repository, ui: Ui): void {
  const expander = new Expander(repo);
  repo.hooks.expand.tap("keyword", (contents, file) => expander.expand(contents, file));
  repo.hooks.shrink.tap("keyword", (contents, file) => expander.shrink(contents, file));
  repo.hooks.parentsMoved.tap("keyword", (from, to) => refreshAfterMove(expander, ui, from, to));
}

/** Runs a command under the locks. `prepare` looks at the repository first, and gives what to do afterwards. */
function around(
  host: Host,
  commands: readonly string[],
  prepare: (expander: Expander, ui: Ui) => () => void,
): void {
  for (const command of commands) {
    host.wrapCommand(command, (next, call) => {
      const { repo, ui, options } = call;
      if (!repo || !hasKeywordPatterns(repo) || options.dryRun) return next(call);
      return repo.withLock(async () => {
        const finish = prepare(new Expander(repo), ui);
        const exitCode = await next(call);
        finish();
        return exitCode;
      });
    });
  }
}

/** A rollback puts the old dirstate back, so the parents move without a word. */
function undoExpansions(expander: Expander, ui: Ui): () => void {
  const { workingCopy } = expander.repo;
  const { id, files } = workingCopy.parent;
  return () => refresh(expander, ui, workingCopy.parent.id === id ? [] : files);
}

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

    host.hooks.repositoryOpened.tap("keyword", (repo) => {
      if (hasKeywordPatterns(repo)) filterContents(repo, repo.ui);
    });
    around(host, ["rollback"], undoExpansions);
    around(
      host,
      ["copy", "rename"],
      (expander, ui) => () => shrinkCopies(expander, ui, expander.repo.workingCopy.copies()),
    );
  },
});
