import { allExtensions } from "../../extensions/list.ts";
import { entries, type Topic } from "./topic.ts";

const extensions = `
An extension adds commands, or takes part in those that exist. Turn one on with 'hg extensions --enable NAME', or
with a line in an hgrc:

  [extensions]
  rebase =
  review = ~/hg/review.ts
  keyword = !

A name alone is a bundled extension, or else the npm package amalgam-hg-NAME or NAME, installed globally or in a
node_modules folder beside that hgrc. A path is a JavaScript or TypeScript file, or a package's folder. ! turns an
extension off. Extensions written in Python cannot be loaded.

An extension that fails to load gives one warning and is left out. 'hg extensions --new NAME' starts a new one, and
docs/tutorial.md in the amalgam-hg package walks through it.

# Available
`;

const environment = `
HGUSER :: The committer, above ui.username. EMAIL is used if neither is set.
HGEDITOR :: The editor, above ui.editor. VISUAL and then EDITOR are used if your hgrc names none.
HGMERGE :: The merge tool, above the settings.
PAGER :: The pager, unless your hgrc names one.
HGRCPATH :: The hgrc files and folders to read instead of the system's and yours. Empty means none.
HGRCSKIPREPO :: If set, no repository's hgrc is read.
HGPLAIN :: If set, settings that change the output are ignored. See 'hg help scripting'.
HGPLAINEXCEPT :: Like HGPLAIN, but keeps these: alias, color, progress, revsetalias, templatealias.
HGENCODING :: The encoding of what you type and read, instead of the locale's.
HGCODEPAGE :: On Windows, the code page of file names in place of the system's. 65001 is UTF-8.
HGENCODINGMODE :: strict, replace or ignore: what to do with input that is not in that encoding.
HGENCODINGAMBIGUOUS :: wide, if your terminal gives ambiguous East Asian characters two columns.
HGMODULEPOLICY :: Chooses between accelerated and pure JavaScript code. 'hg debuginstall' shows which is in use.
HGRESIDENT :: yes or no, above cmdserver.resident.
HGRESIDENTDIR :: The private folder through which hgc reaches the resident server.
HG :: Set for hooks, aliases and editors: the program that started them.
`;

const flags = `
Options may come before, between or after the arguments, and -- ends them. A long option can be cut to any unique
prefix. Its value follows a space or an equals sign. Short options can be joined, as in -vp, with a value last.

--no-NAME turns a flag off again, which helps with aliases. Of two values for one option the last wins, unless help
marks the option with [+].

-R, --repository, --cwd, --config and --config-file are read first, so they cannot be shortened or joined, nor be
part of an alias. 'hg help -v' lists the options that every command takes.
`;

const mergeTools = `
When both sides of a merge have changed a file, a merge tool combines them. It is the first of these that applies:
--tool, HGMERGE, a match in [merge-patterns], ui.merge, the installed tool of [merge-tools] with the highest
priority, :merge for text, and :prompt for the rest.

  [merge-tools]
  mine.args = $local $base $other -o $output
  [merge-patterns]
  **.lock = :other

# Settings

TOOL.executable :: The program, if it is not named as the tool is.
TOOL.args :: Its arguments, with $local, $base, $other, $output, $labellocal, $labelbase and $labelother.
TOOL.priority :: Higher is tried first.
TOOL.premerge :: Whether to try :merge first. keep and keep-merge3 leave its markers for the tool.
TOOL.binary, TOOL.symlink, TOOL.gui :: It can merge binary files, can merge links, or needs a display.
TOOL.check :: changed, conflicts or prompt: how to doubt a tool that reports success.
TOOL.fixeol :: Restore the line ends afterwards.
TOOL.disabled :: Never choose it unasked.

# Internal tools

:merge :: Merge by lines, and leave markers with both sides where they conflict.
:merge3 :: The same, with the base in the markers too.
:mergediff :: The same, with one side shown as a diff from the base.
:merge-local, :merge-other :: Merge by lines, and let one side win each conflict.
:union :: Merge by lines, and keep both sides of each conflict.
:union-other-first :: The same, with the other side first.
:local, :other :: Take one side's whole file.
:prompt :: Ask which side to take.
:fail :: Leave the file unresolved.
:dump, :forcedump :: Write the three versions beside the file, for you to merge. :dump tries :merge first.
:tagmerge :: Merge .hgtags by its meaning.
`;

const hgweb = `
'hg serve' offers a repository over HTTP or HTTPS for browsing, cloning, pulling and pushing. Pushing is off
until web.allow-push names who may. 'hg help config.web' has the settings.

With --web-conf FILE it serves many, with an index. The file's [web] section gives them defaults, and its
[paths] section maps URL paths to folders. A final * takes every repository under a folder, and ** also those
inside their working copies:

  [paths]
  tools/deploy = /srv/deploy
  / = /srv/projects/*

A page's URL is /COMMAND/REVISION/PATH under its repository's. The commands are summary, shortlog, log, graph,
rev, file, annotate, diff, comparison, branches, tags, bookmarks, archive and help. Put json-, raw-, atom- or
rss- before one for another style, as in /json-log/tip or /raw-file/tip/README.
`;

export const SETUP_TOPICS: readonly Topic[] = [
  {
    names: ["extensions"],
    title: "Using extensions",
    text: (session) =>
      `${extensions}\n${entries(
        allExtensions(session).map(({ name, status, summary, failure }) => [
          `${name} (${status})`,
          failure ?? summary ?? "",
        ]),
      )}`,
  },
  { names: ["environment", "env"], title: "Environment variables", text: environment },
  { names: ["flags"], title: "Writing options", text: flags },
  { names: ["merge-tools", "mergetools", "mergetool"], title: "Merge tools", text: mergeTools },
  { names: ["hgweb"], title: "Serving over HTTP", text: hgweb },
];
