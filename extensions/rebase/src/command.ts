import { atMostOneOf, type CommandCall, defineCommand, HgError, type OptionValues } from "amalgam-hg";
import { rebaseAllStacks } from "./all-stacks.ts";
import { abortRebase, continueRebase, stopRebase } from "./interrupted.ts";
import { startRebase } from "./start.ts";

const OPTIONS = {
  source: {
    short: "s",
    type: "list",
    valueName: "REV",
    help: "move these changesets and all that follow them",
  },
  base: { short: "b", type: "list", valueName: "REV", help: "move the whole line of work that holds REV" },
  rev: { short: "r", type: "list", valueName: "REV", help: "move exactly these changesets" },
  allStacks: { type: "boolean", help: "move every unpublished stack that would not conflict" },
  dest: { short: "d", type: "string", valueName: "REV", help: "the new parent" },
  collapse: { type: "boolean", help: "make one changeset of them all" },
  message: { short: "m", type: "string", valueName: "TEXT", help: "the message of the collapsed changeset" },
  edit: { short: "e", type: "boolean", help: "edit each message" },
  logfile: { short: "l", type: "string", valueName: "FILE", help: "take the collapsed message from a file" },
  keep: { short: "k", type: "boolean", help: "leave the originals in place" },
  keepbranches: { type: "boolean", help: "keep each changeset on its named branch" },
  preserveEmpty: {
    type: "boolean",
    advanced: true,
    help: "keep changesets that change no file, and leave closed branches closed",
  },
  detach: {
    short: "D",
    type: "boolean",
    advanced: true,
    help: "detach from the old parent, as always happens",
  },
  interactive: { short: "i", type: "boolean", advanced: true, help: "refused: use histedit" },
  tool: { short: "t", type: "string", valueName: "TOOL", help: "merge tool to use" },
  stop: { type: "boolean", help: "end an interrupted rebase, keeping what is done" },
  continue: { short: "c", type: "boolean", help: "go on with an interrupted rebase" },
  abort: { short: "a", type: "boolean", help: "undo an interrupted rebase" },
  autoOrphans: {
    type: "string",
    valueName: "REV",
    advanced: true,
    help: "move orphans to their new parents",
  },
  replaces: {
    type: "string",
    valueName: "REV",
    advanced: true,
    help: "also remove REV, whose place the destination takes",
  },
  dryRun: { short: "n", type: "boolean", help: "try the rebase and change nothing" },
  template: { short: "T", type: "string", valueName: "TEMPLATE", help: "show the result through a template" },
  confirm: { type: "boolean", help: "try the rebase, then ask whether to keep it" },
} as const;

type Options = OptionValues<typeof OPTIONS>;
type OptionName = keyof Options;

const WITH_ALL_STACKS: readonly OptionName[] = ["allStacks", "dest", "tool", "dryRun", "keepbranches"];

const DESCRIPTION = `Merges each changeset into a new parent, oldest first, and then removes the originals: \
they are stripped into a backup bundle, or marked obsolete where markers are enabled. Bookmarks follow, and \
public changesets are refused unless --keep is given.

Without --source, --base or --rev, the line of work that is checked out moves. Without --dest, it moves to the \
other head of its branch. The destination revset may use SRC, the changeset being moved, and ALLSRC, all of \
them, to send changesets to different places.

With --all-stacks, each stack of unpublished changesets moves to the newest public changeset of the branch that it \
grew from, or to --dest if it grew from that one's branch. A stack that would conflict stays where it is, and is listed.

The work is done in memory, and the working copy is updated once. At a conflict the rebase stops with the \
conflict in the working copy: resolve it and run --continue, or run --abort or --stop.

Settings: commands.rebase.requiredest insists on --dest. rewrite.empty-successor = keep keeps changesets that \
have become empty. rebase.experimental.inmemory allows uncommitted changes while other changesets move. \
rebase.singletransaction uses one transaction even when hooks need the working copy.

Returns 0 on success, and 1 if there is nothing to rebase or a conflict is left to resolve.`;

function checkOptions({ options, config }: CommandCall<Options>): void {
  const action = atMostOneOf(options, "abort", "stop", "continue");
  for (const other of ["confirm", "dryRun", "rev", "source", "base", "dest", "replaces"] as const) {
    if (action) atMostOneOf(options, action, other);
  }
  atMostOneOf(options, "confirm", "dryRun");
  atMostOneOf(options, "rev", "source", "base");
  for (const other of Object.keys(OPTIONS) as OptionName[]) {
    if (other !== "autoOrphans") atMostOneOf(options, "autoOrphans", other);
    if (!WITH_ALL_STACKS.includes(other)) atMostOneOf(options, "allStacks", other);
  }
  atMostOneOf(options, "replaces", "collapse");
  atMostOneOf(options, "message", "logfile");
  if (options.interactive) {
    const enable = config.has("extensions", "histedit") ? "" : " --config extensions.histedit=";
    throw new HgError(
      "input",
      `interactive history editing is supported by the 'histedit' extension (see "hg${enable} help -e histedit")`,
    );
  }
  if ((options.message || options.logfile) && !options.collapse) {
    throw new HgError("input", "message can only be specified with collapse");
  }
  if (options.collapse && action) throw new HgError("input", "cannot use collapse with continue or abort");
}

export default defineCommand({
  name: "rebase",
  summary: "move changesets onto another parent",
  usage: "[[-s REV]... | [-b REV]... | [-r REV]...] [-d REV] [OPTION]...",
  examples: {
    "hg rebase -d default": "move the line of work that you are on",
    "hg rebase -s 42 -d stable": "move 42 and its descendants",
    "hg rebase --all-stacks": "bring all your work up to date after a pull",
  },
  description: DESCRIPTION,
  options: OPTIONS,
  arguments: { max: 0 },
  run(call) {
    const { options, ui } = call;
    checkOptions(call);
    if (options.allStacks) return rebaseAllStacks(call, options);
    if (options.continue) return continueRebase(call, options);
    if (options.stop) return stopRebase(call, options);
    if (options.abort) {
      if (options.tool) ui.warn("tool option will be ignored\n");
      return abortRebase(call);
    }
    const message = options.logfile ? ui.readTextFile(options.logfile) : options.message;
    return startRebase(call, { ...options, collapseMessage: message ? ui.fromLocal(message) : undefined });
  },
});
