// Up and down the stack.
import { type CommandCall, defineCommand, type OptionValues } from "amalgam-hg";
import { changeQueue } from "../queue/changing.ts";
import { lookUp } from "../queue/names.ts";
import { Queue } from "../queue/queue.ts";
import { pop } from "../stack/pop.ts";
import { push } from "../stack/push.ts";
import type { LocalChangeOptions } from "../stack/working-copy.ts";
import { lastSavedNumber } from "./saving.ts";

const LOCAL_CHANGE_OPTIONS = {
  keepChanges: { type: "boolean", help: "allow uncommitted changes to files that the patches leave alone" },
  force: { short: "f", type: "boolean", help: "go ahead despite uncommitted changes" },
  backup: { type: "boolean", default: true, help: "with --force, copy edited files to .orig first" },
} as const;

function localChanges(
  { config, options }: CommandCall<OptionValues<typeof LOCAL_CHANGE_OPTIONS>>,
  exact = false,
): LocalChangeOptions {
  const { force, backup, keepChanges = !force && !exact && config.boolean("mq", "keepchanges") } = options;
  return { force, backup, keepChanges };
}

export const qpush = defineCommand({
  name: "qpush",
  summary: "apply the next patch",
  usage: "[-f] [-l] [-a] [--move] [PATCH | INDEX]",
  description: `With a patch, applies all up to that one. A patch that does not fit is applied as far as it goes, and
leaves .rej files: mend the files, then run 'hg qrefresh'.

With --force, uncommitted changes to a patched file become part of the changeset. The exit code is 2 after rejects.`,
  options: {
    ...LOCAL_CHANGE_OPTIONS,
    exact: { short: "e", type: "boolean", help: "update to the parent that the patch records first" },
    list: { short: "l", type: "boolean", help: "add the patch's name to the message" },
    all: { short: "a", type: "boolean", help: "apply every patch" },
    merge: { short: "m", type: "boolean", advanced: true, help: "merge with a queue that qsave has copied" },
    name: { short: "n", type: "string", valueName: "NAME", advanced: true, help: "the queue to merge with" },
    move: { type: "boolean", help: "move the patch up in the series, and apply only that" },
  },
  arguments: { max: 1 },
  run: (call) =>
    changeQueue(call, (queue) => {
      const { repo, ui, options, args } = call;
      const number = options.merge ? lastSavedNumber(queue) : 0;
      const folder = options.merge
        ? options.name || (number > 0 ? `${queue.folder}.${number}` : "")
        : undefined;
      if (folder === "") {
        ui.warn("no saved queues found, please use -n\n");
        return 1;
      }
      const mergeWith = folder ? new Queue(repo, folder) : undefined;
      if (mergeWith) ui.warn(`merging with queue at: ${mergeWith.path}\n`);
      return push(queue, args[0], { ...options, ...localChanges(call, options.exact), mergeWith });
    }),
});

export const qpop = defineCommand({
  name: "qpop",
  summary: "take the top patch off",
  usage: "[-a] [-f] [PATCH | INDEX]",
  description: `With a patch, takes off all above that one. Their changesets are stripped, and their files stay.

With --force, uncommitted changes to the patches' files are thrown away.`,
  options: {
    all: { short: "a", type: "boolean", help: "take every patch off" },
    name: {
      short: "n",
      type: "string",
      valueName: "NAME",
      advanced: true,
      help: "pop a queue that qsave has copied",
    },
    ...LOCAL_CHANGE_OPTIONS,
  },
  arguments: { max: 1 },
  run: (call) =>
    changeQueue(call, (active) => {
      const { repo, ui, options, args } = call;
      const queue = options.name ? new Queue(repo, options.name) : active;
      if (options.name) ui.warn(`using patch queue: ${queue.path}\n`);
      return pop(queue, args[0], { all: options.all, ...localChanges(call) });
    }),
});

export const qgoto = defineCommand({
  name: "qgoto",
  summary: "push or pop until a patch is on top",
  usage: "[OPTION]... PATCH",
  options: LOCAL_CHANGE_OPTIONS,
  arguments: { min: 1, max: 1 },
  run: (call) =>
    changeQueue(call, (queue) => {
      const name = lookUp(queue, call.args[0]);
      return (queue.isApplied(name) ? pop : push)(queue, name, localChanges(call));
    }),
});
