import { type CommandCall, defineCommand, HgError, type OptionValues } from "amalgam-hg";
import { Shelves } from "../storage/shelves.ts";
import { shelve } from "./create.ts";
import { listShelves } from "./listing.ts";

const OPTIONS = {
  addremove: { short: "A", type: "boolean", help: "first add unknown files and remove missing ones" },
  unknown: { short: "u", type: "boolean", help: "shelve unknown files too" },
  cleanup: { type: "boolean", help: "delete every shelf" },
  date: { type: "string", valueName: "DATE", help: "the date to record" },
  delete: { short: "d", type: "boolean", help: "delete the named shelves" },
  edit: { short: "e", type: "boolean", help: "write the description in an editor" },
  keep: { short: "k", type: "boolean", help: "leave the changes in the working copy as well" },
  list: { short: "l", type: "boolean", help: "list the shelves" },
  message: { short: "m", type: "string", valueName: "TEXT", help: "a description of the changes" },
  name: { short: "n", type: "string", valueName: "NAME", help: "a name for the shelf" },
  patch: { short: "p", type: "boolean", help: "show the changes of the named shelves, or of the newest" },
  interactive: { short: "i", type: "boolean", help: "choose the changes one by one" },
  stat: { type: "boolean", help: "summarize the changes of the named shelves, or of the newest" },
  include: { short: "I", type: "list", valueName: "PATTERN", help: "act only on files that match" },
  exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave out files that match" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

const ACTIONS = ["cleanup", "delete", "list", "patch", "stat"] as const;
const EXCLUSIVE = [
  "addremove",
  "unknown",
  "cleanup",
  "delete",
  "edit",
  "keep",
  "list",
  "message",
  "name",
  "patch",
  "stat",
] as const;

/** Undefined stands for making a shelf. */
function chosenAction({ options }: Call): (typeof ACTIONS)[number] | undefined {
  const action = ACTIONS.find((name) => options[name]);
  const allowed: unknown[] = action === "list" ? ["list", "patch", "stat"] : [action];
  const clash = action && EXCLUSIVE.find((name) => options[name] && !allowed.includes(name));
  if (clash) throw new HgError("input", `options '--${action}' and '--${clash}' may not be used together`);
  return action;
}

function create({ repo, ui, options, args }: Call): number {
  const files = { patterns: args, include: options.include, exclude: options.exclude };
  const wasShelved = shelve(repo, {
    name: options.name,
    message: ui.fromLocal(options.message ?? ""),
    date: options.date ? ui.parseDate(options.date) : undefined,
    isWhole: args.length + options.include.length + options.exclude.length === 0 && !options.interactive,
    includeUnknown: options.unknown && !options.addremove,
    keep: options.keep,
    edit: options.edit,
    addRemove: options.addremove && !options.interactive,
    interactive: options.interactive,
    files,
  });
  if (wasShelved) return 0;
  const missing = repo.workingCopy.status(files).deleted.length;
  ui.status(
    missing > 0 ? `nothing changed (${missing} missing files, see 'hg status')\n` : "nothing changed\n",
  );
  return 1;
}

function remove({ repo, options, args }: Call, shelves: Shelves): void {
  if (options.cleanup && args.length > 0)
    throw new HgError("input", "cannot specify names when using '--cleanup'");
  if (options.delete && args.length === 0) throw new HgError("input", "no shelved changes specified!");
  repo.workingCopy.withLock(() => {
    for (const name of args) shelves.require(name);
    for (const name of options.cleanup ? shelves.names() : args) shelves.retire(name);
  });
}

function show({ repo, options, args }: Call, shelves: Shelves): void {
  const all = shelves.list();
  if (!options.list) {
    if (args.length === 0 && all.length === 0) throw new HgError("abort", "there are no shelves to show");
    const unknown = args.find((name) => !shelves.has(name));
    if (unknown !== undefined) throw new HgError("abort", `cannot find shelf ${unknown}`);
  }
  const named = all.filter(({ name }) => args.includes(name));
  listShelves(repo, args.length > 0 ? named : all.slice(0, options.list ? undefined : 1), options);
}

export default defineCommand({
  name: "shelve",
  summary: "put uncommitted changes aside for later",
  usage: "[OPTION]... [FILE]...",
  description: `Saves the changes to the named files, or to all, and takes them out of the working copy. 'hg unshelve'
brings them back, on this changeset or any other. When everything is shelved, a branch name that has no
commit yet is shelved too.

A shelf is named after the active bookmark or the branch, unless --name is given. With --list, --patch, --stat
or --delete, the arguments are names of shelves. Deleted shelves are kept for a while in .hg/shelve-backup.

Exits with 1 if there is nothing to shelve.`,
  options: OPTIONS,
  complete: (repo, { option, given }) =>
    !option && ACTIONS.some((action) => given.has(action)) ? new Shelves(repo).names() : undefined,
  run(call) {
    const action = chosenAction(call);
    if (!action) return create(call);
    return (action === "cleanup" || action === "delete" ? remove : show)(call, new Shelves(call.repo));
  },
});
