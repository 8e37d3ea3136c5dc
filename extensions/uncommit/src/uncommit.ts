import {
  atMostOneOf,
  type Changes,
  type Changeset,
  type CommandCall,
  defineCommand,
  HgError,
  type OptionValues,
  platform,
  toBytes,
} from "amalgam-hg";
import { filesOf, replaceParent, rewritableParent } from "./replace-parent.ts";

const OPTIONS = {
  keep: { type: "boolean", help: "keep the changeset even if nothing is left in it" },
  allowDirtyWorkingCopy: { type: "boolean", help: "go ahead in spite of uncommitted changes" },
  note: { short: "n", type: "string", valueName: "TEXT", help: "a note for the obsolescence marker" },
  include: { short: "I", type: "list", valueName: "PATTERN", help: "take out only files that match" },
  exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave in files that match" },
  message: { short: "m", type: "string", valueName: "TEXT", help: "the message of what is left" },
  logfile: { short: "l", type: "string", valueName: "FILE", help: "take that message from this file" },
  date: { short: "d", type: "string", valueName: "DATE", help: "the date to record" },
  user: { short: "u", type: "string", valueName: "USER", help: "the committer to record" },
  currentdate: { short: "D", type: "boolean", help: "record the present time as the date" },
  currentuser: { short: "U", type: "boolean", help: "record yourself as the committer" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

const PATTERN_KIND =
  /^(re|glob|(file)?path|rel(glob|path|re)|root(glob|filesin)|listfile0?|set|(sub)?include):/;
const allOf = ({ modified, added, removed }: Changes) => [...modified, ...added, ...removed];

function checkOptions({ options }: Call): void {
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
  for (const path of namedPaths(call)) {
    if (path === "" || chosen.some((file) => file === path || file.startsWith(`${path}/`))) continue;
    let hint = platform.files.exists(platform.paths.resolve(call.repo.root, path))
      ? "file was untracked in working directory parent"
      : "file does not exist";
    if (old.file(path)) hint = "file was not changed in working directory parent";
    throw new HgError("input", `cannot uncommit "${path}"`, { hint });
  }
}

/** Changes that are already uncommitted would be mixed up with those that are taken out. */
function checkWorkingCopy({ repo, config, options, args }: Call, taken: ReadonlySet<string>): void {
  if (options.allowDirtyWorkingCopy || config.boolean("experimental", "uncommitondirtywdir")) return;
  const status = repo.workingCopy.status();
  if (args.length === 0 || [...allOf(status), ...status.deleted].some((path) => taken.has(path))) {
    repo.workingCopy.requireClean({ hint: "requires --allow-dirty-working-copy to uncommit" });
  }
}

function metadataOf({ ui, options }: Call, old: Changeset) {
  const message = options.logfile ? ui.readTextFile(options.logfile) : options.message;
  const user = options.currentuser ? ui.username() : options.user && ui.fromLocal(options.user);
  const date = options.date ? ui.parseDate(options.date) : old.date;
  return {
    message: message ? ui.fromLocal(message) : old.message,
    user: user || old.user,
    date: options.currentdate ? undefined : date,
    extra: old.extra,
  };
}

function uncommit(call: Call): number {
  const { repo, ui, config, options, args } = call;
  const old = rewritableParent(repo, "uncommit");
  const selection = { patterns: args, include: options.include, exclude: options.exclude };
  const chosen = allOf(repo.compare({ ...selection, from: old.parents[0] ?? repo.nullChangeset, to: old }));
  const taken = new Set(chosen);
  checkWorkingCopy(call, new Set([...chosen, ...namedPaths(call)]));
  checkNamedFiles(call, old, chosen);
  if (chosen.length === 0) {
    ui.status("nothing to uncommit\n");
    return 1;
  }

  const files = filesOf(
    old,
    old.files.filter((path) => !taken.has(path)),
  );
  const keepsEmpty = args.length > 0 || (options.keep ?? config.boolean("experimental", "uncommit.keep"));
  if (files.size === 0 && keepsEmpty) ui.status("note: keeping empty commit\n");
  const remainder = { ...metadataOf(call, old), parents: old.parents, files };
  replaceParent(
    repo,
    "uncommit",
    files.size > 0 || keepsEmpty ? remainder : undefined,
    ui.fromLocal(options.note ?? ""),
  );
  return 0;
}

export default defineCommand({
  name: "uncommit",
  summary: "take changes back out of the working copy's parent",
  usage: "[OPTION]... [FILE]...",
  description: `The changes to the named files, or to all files, become uncommitted changes again. No file on disk \
changes. With no names and without --keep, the emptied changeset is removed.

Returns 0 on success, and 1 if there is nothing to uncommit.`,
  options: OPTIONS,
  run(call) {
    checkOptions(call);
    return call.repo.withLock(() => uncommit(call));
  },
});
