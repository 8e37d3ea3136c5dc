import {
  atMostOneOf,
  type Changes,
  type Changeset,
  COMMIT_FLAGS,
  type CommandCall,
  defineCommand,
  HgError,
  type NewFile,
  type OptionValues,
  platform,
  toBytes,
} from "amalgam-hg";
import { filesOf, replaceParent, rewritableParent } from "./replace-parent.ts";

const OPTIONS = {
  all: { short: "a", type: "boolean", help: "take out all changes, which needs saying under evolve" },
  interactive: { short: "i", type: "boolean", help: "choose the changes hunk by hunk" },
  rev: {
    short: "r",
    type: "string",
    valueName: "REV",
    help: "give the files the contents that they have in REV",
  },
  revert: { type: "boolean", help: "discard the changes from the working copy too" },
  keep: { type: "boolean", help: "keep the changeset even if nothing is left in it" },
  allowDirtyWorkingCopy: { type: "boolean", help: "go ahead in spite of uncommitted changes" },
  note: { short: "n", type: "string", valueName: "TEXT", help: "a note for the obsolescence marker" },
  include: { short: "I", type: "list", valueName: "PATTERN", help: "take out only files that match" },
  exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave in files that match" },
  ...COMMIT_FLAGS,
  message: { ...COMMIT_FLAGS.message, help: "the message of what is left" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

const PATTERN_KIND =
  /^(re|glob|(file)?path|rel(glob|path|re)|root(glob|filesin)|listfile0?|set|(sub)?include):/;
const allOf = ({ modified, added, removed }: Changes) => [...modified, ...added, ...removed];

function followsEvolve({ config }: Call): boolean {
  return config.boolean("evolve", "conventions");
}

function checkOptions({ options }: Call): void {
  atMostOneOf(options, "interactive", "rev");
  atMostOneOf(options, "date", "currentdate");
  atMostOneOf(options, "user", "currentuser");
  atMostOneOf(options, "message", "logfile");
  const { note = "" } = options;
  if (toBytes(note).length > 255) throw new HgError("input", "cannot store a note of more than 255 bytes");
  if (note.includes("\n")) throw new HgError("input", "note cannot contain a newline");
}

/** The arguments that are plain names, as paths from the root. */
function namedPaths({ repo, ui, args }: Call): string[] {
  const names = args.filter((argument) => !PATTERN_KIND.test(argument));
  return names.map((name) => platform.paths.relative(repo.root, platform.paths.resolve(ui.cwd, name))).sort();
}

/** Refuses a name that the changeset has no change for. */
function checkNamedFiles(call: Call, old: Changeset, chosen: readonly string[]): void {
  // The history has a large file under the name of its stand-in.
  const names = chosen.flatMap((file) => [file, file.replace(/^\.hglf\//, "")]);
  for (const path of namedPaths(call)) {
    if (path === "" || names.some((file) => file === path || file.startsWith(`${path}/`))) continue;
    let hint = platform.files.exists(platform.paths.resolve(call.repo.root, path))
      ? "file was untracked in working directory parent"
      : "file does not exist";
    if (old.file(path)) hint = "file was not changed in working directory parent";
    throw new HgError(followsEvolve(call) ? "abort" : "input", `cannot uncommit "${path}"`, { hint });
  }
}

/** Changes that are already uncommitted would be mixed up with those that are taken out. */
function checkWorkingCopy(call: Call, taken: ReadonlySet<string>): void {
  const { repo, config, options, args } = call;
  if (options.allowDirtyWorkingCopy || config.boolean("experimental", "uncommitondirtywdir")) return;
  if (followsEvolve(call)) return;
  const status = repo.workingCopy.status();
  if (args.length === 0 || [...allOf(status), ...status.deleted].some((path) => taken.has(path))) {
    repo.workingCopy.requireClean({ hint: "requires --allow-dirty-working-copy to uncommit" });
  }
}

function metadataOf({ repo, options }: Call, old: Changeset) {
  const { message, user, date } = repo.parseCommitFlags(options);
  return {
    message: message || old.message,
    user: user ?? old.user,
    date: date ?? old.date,
    extra: options.interactive ? { ...old.extra, uncommit_source: old.shortId } : old.extra,
  };
}

/** What the changeset is to have for each file that something is taken out of. Undefined is as its parent has it. */
function remainsOf(call: Call, old: Changeset): Map<string, NewFile | null | undefined> {
  const { repo, options, args } = call;
  const selection = { patterns: args, include: options.include, exclude: options.exclude };
  const model = options.rev ? repo.changeset(options.rev) : undefined;
  if (model?.id === old.id) throw new HgError("abort", "cannot uncommit to parent changeset");
  const chosen = allOf(
    repo.compare({ ...selection, from: model ?? old.parents[0] ?? repo.nullChangeset, to: old }),
  );
  checkWorkingCopy(call, new Set([...chosen, ...namedPaths(call)]));
  checkNamedFiles(call, old, chosen);
  if (!options.interactive)
    return model ? filesOf(model, chosen) : new Map(chosen.map((path) => [path, undefined]));
  const discards = repo.patches.chooseDiscards(old, selection);
  if (discards.size === 0) throw new HgError("abort", "nothing selected to uncommit");
  const rest = (path: string, contents: Uint8Array) => {
    const { flag, copySource } = old.file(path) ?? {};
    return { contents, flag, copySource };
  };
  return new Map([...discards].map(([path, contents]) => [path, contents && rest(path, contents)]));
}

function reportEmptied(call: Call): void {
  const lines = followsEvolve(call)
    ? "new changeset is empty\n(use 'hg prune .' to remove it)"
    : "note: keeping empty commit";
  call.ui.status(`${lines}\n`);
}

function uncommit(call: Call): number {
  const { repo, ui, config, options, args } = call;
  const old = rewritableParent(repo, "uncommit");
  const selectsSome = [args, options.include, options.exclude].some(({ length }) => length > 0);
  if (followsEvolve(call) && !(selectsSome || options.all || options.interactive))
    throw new HgError("abort", "nothing to uncommit", { hint: "use --all to uncommit all files" });
  const remains = remainsOf(call, old);
  if (remains.size === 0) {
    if (followsEvolve(call)) throw new HgError("abort", "nothing to uncommit");
    ui.status("nothing to uncommit\n");
    return 1;
  }

  const files = filesOf(
    old,
    old.files.filter((path) => !remains.has(path)),
  );
  for (const [path, file] of remains) if (file !== undefined) files.set(path, file);
  const keepsByDefault = followsEvolve(call) || config.boolean("experimental", "uncommit.keep");
  const keepsEmpty = args.length > 0 || (options.keep ?? keepsByDefault);
  if (files.size === 0 && keepsEmpty) reportEmptied(call);
  const remainder = { ...metadataOf(call, old), parents: old.parents, files };
  if (options.revert) {
    const status = repo.workingCopy.status();
    if (allOf(status).some((path) => remains.has(path)))
      repo.workingCopy.requireClean({ hint: "--revert would discard them" });
  }
  replaceParent(repo, "uncommit", files.size > 0 || keepsEmpty ? remainder : undefined, {
    note: ui.fromLocal(options.note ?? ""),
    keepFiles: !options.revert,
  });
  return 0;
}

export default defineCommand({
  name: "uncommit",
  summary: "take changes back out of the working copy's parent",
  usage: "[OPTION]... [FILE]...",
  examples: { "hg uncommit notes.txt": "take one file out of the last commit" },
  description: `The changes to the named files, or to all files, become uncommitted changes again. No file on disk \
changes. With no names and without --keep, the emptied changeset is removed.

Under the evolve extension, all files have to be asked for with --all, the emptied changeset stays, and the working copy \
need not be clean.

Returns 0 on success, and 1 if there is nothing to uncommit.`,
  options: OPTIONS,
  run(call) {
    checkOptions(call);
    return call.repo.withLock(() => uncommit(call));
  },
});
