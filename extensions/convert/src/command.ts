import {
  type CommandCall,
  defineCommand,
  HgError,
  type OptionValues,
  platform,
  type Repositories,
} from "amalgam-hg";
import { Conversion } from "./conversion.ts";
import { formatAuthors, readAuthors } from "./maps/authors.ts";
import { FileMap } from "./maps/files.ts";
import { Filter } from "./maps/filtering.ts";
import { parsePairs, RevisionMap } from "./maps/revisions.ts";
import { readSplices } from "./maps/splices.ts";
import type { SortMode } from "./order.ts";
import { GitSource } from "./sources/git.ts";
import { gitFolder, sourceKind } from "./sources/kinds.ts";
import { MercurialSource } from "./sources/mercurial.ts";
import type { Source } from "./sources/source.ts";

const options = {
  authors: { type: "string", valueName: "FILE", advanced: true, help: "the same as --authormap" },
  sourceType: { short: "s", type: "string", valueName: "TYPE", help: "what the source is: git or hg" },
  destType: {
    short: "d",
    type: "string",
    valueName: "TYPE",
    help: "what the destination is, which can only be hg",
  },
  rev: { short: "r", type: "list", valueName: "REV", help: "convert only this commit and its ancestors" },
  authormap: { short: "A", type: "string", valueName: "FILE", help: "rename users as this file says" },
  filemap: { type: "string", valueName: "FILE", help: "choose and rename files as this file says" },
  full: { type: "boolean", help: "put every file through the file map, and not only changed ones" },
  splicemap: { type: "string", valueName: "FILE", help: "give commits the parents that this file names" },
  branchmap: { type: "string", valueName: "FILE", help: "rename branches as this file says" },
  branchsort: { type: "boolean", help: "follow each line of history as far as it goes" },
  datesort: { type: "boolean", help: "take commits in the order of their dates" },
  sourcesort: { type: "boolean", help: "keep the order of a Mercurial source" },
  closesort: { type: "boolean", help: "the same, but close each branch as early as possible" },
} as const;

type Call = CommandCall<OptionValues<typeof options>, "none"> & { readonly repositories: Repositories };

const SORT_MODES: readonly SortMode[] = ["branchsort", "datesort", "sourcesort", "closesort"];

function sortMode({ options }: Call, kind: "git" | "hg"): SortMode {
  const [mode = kind === "hg" ? "sourcesort" : "branchsort", another] = SORT_MODES.filter(
    (each) => options[each],
  );
  if (another) throw new HgError("abort", "more than one sort mode specified");
  if (kind === "git" && (mode === "sourcesort" || mode === "closesort"))
    throw new HgError("abort", `--${mode} is not supported by this data source`);
  return mode;
}

/** Nothing is made until the source and the maps have been found sound. */
function chooseDestination({ ui, options, args }: Call): { name: string; path: string; isNew: boolean } {
  const { basename, join, resolve } = platform.paths;
  const name = args[1] || `${basename(resolve(ui.cwd, args[0]))}-hg`;
  if (!args[1]) ui.status(`assuming destination ${name}\n`);
  if (options.destType === "svn") throw new HgError("abort", "converting to svn is not supported");
  if (options.destType && options.destType !== "hg")
    throw new HgError("abort", `${options.destType}: invalid destination repository type`);
  const path = resolve(ui.cwd, name);
  const isNew = !platform.files.exists(join(path, ".hg"));
  const kind = platform.files.info(path, { followLink: true })?.kind;
  if (isNew && kind && (kind !== "folder" || platform.files.list(path).length > 0))
    throw new HgError("abort", `${name}: unknown repository type`, {
      hint: "the destination must be a repository, or new",
    });
  if (isNew) ui.status(`initializing destination ${name} repository\n`);
  return { name, path, isNew };
}

async function convert(
  call: Call,
  source: Source,
  mode: SortMode,
  destination: ReturnType<typeof chooseDestination>,
) {
  const { ui, config, options, args, repositories } = call;
  const { join, resolve } = platform.paths;
  const fileMap = options.filemap ? new FileMap(ui, options.filemap) : undefined;
  const [authorFile, keptAuthors] = [
    options.authormap || options.authors,
    join(destination.path, ".hg", "authormap"),
  ];
  const authors = readAuthors(ui, [
    ...(platform.files.exists(keptAuthors) ? [keptAuthors] : []),
    ...(authorFile ? [authorFile] : []),
  ]);
  const splices = options.splicemap ? readSplices(ui, options.splicemap) : new Map();
  const branches = options.branchmap
    ? parsePairs(ui.readTextFile(options.branchmap), options.branchmap)
    : new Map();
  if (destination.isNew) await call.runCommand(["init", "--", destination.path]);
  await repositories.open(destination.path, ({ repo }) =>
    repo.withLock(async () => {
      const record = args[2] ? resolve(ui.cwd, args[2]) : repo.metadata.pathOf("shamap");
      // Fails now if it cannot be written.
      platform.files.append(record, "");
      const revisions = new RevisionMap(record);
      const filter =
        fileMap && new Filter(source, fileMap, revisions, !config.boolean("convert", "ignoreancestorcheck"));
      const plan = {
        ui,
        config,
        source,
        revisions,
        filter,
        authors,
        branches,
        splices,
        full: Boolean(options.full),
      };
      // Before the first changeset, so that a run which goes on after an interruption has them too.
      if (authorFile) platform.files.write(keptAuthors, formatAuthors(authors));
      await new Conversion(plan, repo, call).run(mode);
      if (authorFile) ui.status(`writing author map file ${keptAuthors}\n`);
    }),
  );
}

export default defineCommand({
  name: "convert",
  summary: "convert a Git or Mercurial history into a Mercurial one",
  usage: "[OPTION]... SOURCE [DEST [REVMAP]]",
  description: `DEST is the source's name with -hg by default, and is made if it is missing. What each commit became is noted in
REVMAP, by default DEST/.hg/shamap, so running it again goes on where it stopped and adds what is new. Git's branches become
bookmarks, and its submodules subrepositories. Tags that DEST lacks get a changeset of their own.

The maps are text files:

  --authormap   OLD NAME = NEW NAME
  --branchmap   OLD NAME NEW-NAME
  --splicemap   HASH PARENT[,PARENT]
  --filemap     include PATH, exclude PATH, rename PATH PATH, source FILE

In a file map the rule with the longest path decides, '.' is the root, and one include leaves out all that is not included.
A commit with nothing left in it is dropped.

Settings in [convert] for a Git source:

  git.similarity        how alike a copy must be, in percent (50)
  git.findcopiesharder  look for sources among unchanged files too
  git.renamelimit       how many files are compared at most (400)
  git.committeractions  messagedifferent[=WORD] (the default) or
                        messagealways[=WORD] add the committer to the
                        message; replaceauthor; dropcommitter
  git.extrakeys         further headers to keep as extras
  git.remoteprefix      what origin's branches are put under (remote)
  git.saverev           keep Git's hash as an extra (true)
  git.skipsubmodules    leave submodules out

For a Mercurial source:

  hg.revs, hg.startrev  convert only this revset, or from here on
  hg.saverev            keep the old hash as an extra
  hg.ignoreerrors       leave out files whose history is damaged
  hg.preserve-hash      keep each list of changed files as it is

For the destination:

  hg.tagsbranch         where tags are committed (default)
  hg.usebranchnames     apply the branch map (true)
  hg.sourcename         an extra, convert_source, for every changeset
  hg.clonebranches      make a repository in DEST for each branch
  skiptags              commit no tags
  ignoreancestorcheck   keep merges that a file map has made needless`,
  options,
  arguments: { min: 1, max: 3 },
  repository: "none",
  async run({ repositories, ...rest }) {
    if (!repositories) throw new HgError("abort", "convert cannot open other repositories here");
    const call = { ...rest, repositories };
    const { ui, config, options, args } = call;
    const destination = chooseDestination(call);
    const path = platform.paths.resolve(
      ui.cwd,
      args[0].startsWith("file:") ? repositories.locate(args[0]).path : args[0],
    );
    const kind = sourceKind(ui, args[0], path, options.sourceType);
    const mode = sortMode(call, kind);
    const request = { ui, config, revs: options.rev, full: Boolean(options.full) };
    if (kind === "git") return convert(call, new GitSource(gitFolder(path), request), mode, destination);
    await repositories.open(path, ({ repo }) =>
      convert(call, new MercurialSource(repo, request), mode, destination),
    );
  },
});
