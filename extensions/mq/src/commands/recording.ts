// Making patches, and changing the top one.
import { type CommandCall, defineCommand, type OptionValues, optionWords } from "amalgam-hg";
import { backUpAndTell } from "../queue/backups.ts";
import { changeQueue } from "../queue/changing.ts";
import { usesGit } from "../queue/diffs.ts";
import { lookUp } from "../queue/names.ts";
import { Queue } from "../queue/queue.ts";
import { abort, baseOf } from "../queue/status.ts";
import { type Patch, patchFiles, rememberFiles } from "../stack/apply.ts";
import { detailsFrom, newPatch, refresh, requireRefreshable } from "../stack/record.ts";
import { editedFiles, requireUnchanged } from "../stack/working-copy.ts";
import { AUTHOR_OPTIONS, FILE_OPTIONS, GIT_OPTION, MESSAGE_OPTIONS, WHITESPACE_OPTIONS } from "./options.ts";

const RECORD_OPTIONS = {
  ...MESSAGE_OPTIONS,
  ...GIT_OPTION,
  ...AUTHOR_OPTIONS,
  currentuser: { short: "U", type: "boolean", help: "record you as the author" },
  currentdate: { short: "D", type: "boolean", help: "record the present time" },
  ...FILE_OPTIONS,
} as const;

const NEW_OPTIONS = {
  ...RECORD_OPTIONS,
  force: { short: "f", type: "boolean", advanced: true, help: "take uncommitted changes, as is done anyway" },
} as const;

const INTERACTIVE = {
  interactive: { short: "i", type: "boolean", help: "ask which changes to take" },
} as const;

function create(call: CommandCall<OptionValues<typeof NEW_OPTIONS>>, interactive: boolean | undefined) {
  const { repo, options } = call;
  const [name, ...patterns] = call.args;
  const details = detailsFrom(repo, options);
  const editForm = options.edit ? "mq.qnew" : undefined;
  return changeQueue(call, (queue) =>
    newPatch(queue, name, { ...options, details, patterns, interactive, editForm }),
  );
}

export const qnew = defineCommand({
  name: "qnew",
  summary: "start a patch on top of the applied ones",
  usage: "[-e] [-m TEXT] [-l FILE] PATCH [FILE]...",
  description: `The patch takes the uncommitted changes, or those to the named files. Its file records an author and a
date only if you give them.`,
  options: { ...NEW_OPTIONS, ...INTERACTIVE },
  arguments: { min: 1 },
  run: (call) => create(call, call.options.interactive),
});

const WHITESPACE_SETTINGS = [
  ["ignoreAllSpace", "ignorews"],
  ["ignoreSpaceChange", "ignorewsamount"],
  ["ignoreBlankLines", "ignoreblanklines"],
  ["ignoreSpaceAtEol", "ignorewseol"],
] as const;

export const qrecord = defineCommand({
  name: "qrecord",
  summary: "start a patch from the changes that you pick",
  usage: "[OPTION]... PATCH [FILE]...",
  options: { ...NEW_OPTIONS, ...WHITESPACE_OPTIONS },
  arguments: { min: 1 },
  run(call) {
    const settings = WHITESPACE_SETTINGS.filter(([option]) => call.options[option] !== undefined).map(
      ([option, name]) => [`commands.commit.interactive.${name}`, String(call.options[option])],
    );
    return call.config.withOverrides(Object.fromEntries(settings), () => create(call, true));
  },
});

export const qrefresh = defineCommand({
  name: "qrefresh",
  summary: "take the uncommitted changes into the top patch",
  usage: "[-I] [-X] [-e] [-m TEXT] [-l FILE] [-s] [FILE]...",
  examples: { "hg qrefresh -e": "add every change to the top patch, and edit its message" },
  description: `With files or patterns, the patch is left with just those, and its other changes become uncommitted.
If anything fails, the patch stays applied as it was.`,
  options: {
    ...RECORD_OPTIONS,
    short: { short: "s", type: "boolean", help: "take only the files that the patch has, and those named" },
    ...INTERACTIVE,
  },
  run(call) {
    const { repo, ui, options, args } = call;
    const details = detailsFrom(repo, options);
    if (options.short && options.interactive) abort("cannot specify both --short and --interactive");
    return changeQueue(call, (queue) => {
      if (!queue.top) {
        ui.write("no patches applied\n");
        return 1;
      }
      const editForm = options.edit ? "mq.qrefresh" : undefined;
      return refresh(queue, queue.top, { ...options, details, patterns: args, editForm });
    });
  },
});

/** Changes in a form that mq takes for part of the message, such as a context diff. */
const HUNK = /^(?:\*{15}|@@ -\d)/m;

function patchesToFold(queue: Queue, typed: readonly string[]): Patch[] {
  const patches: Patch[] = [];
  for (const name of typed.map((each) => lookUp(queue, each))) {
    if (name === queue.top?.name || patches.some((patch) => patch.name === name))
      queue.repo.ui.warn(`skipping already folded patch ${name}\n`);
    else if (queue.isApplied(name)) abort(`qfold cannot fold already applied patch ${name}`);
    else patches.push({ name, file: queue.read(name) ?? abort(`unable to read ${name}`) });
  }
  return patches;
}

export const qfold = defineCommand({
  name: "qfold",
  summary: "take unapplied patches into the top one",
  usage: "[-e] [-k] [-m TEXT] [-l FILE] PATCH...",
  examples: { "hg qfold tests.patch": "merge an unapplied patch into the top one" },
  description:
    "The patches are applied in the order given, and then deleted. Their messages are joined with '* * *'.",
  options: {
    ...MESSAGE_OPTIONS,
    keep: { short: "k", type: "boolean", help: "keep the folded patches' files" },
  },
  run: (call) =>
    changeQueue(call, (queue) => {
      const { repo, ui, options, args } = call;
      if (args.length === 0) abort("qfold requires at least one patch name");
      const top = queue.top ?? abort("no patches applied");
      requireRefreshable(queue, top);
      requireUnchanged(queue, editedFiles(repo));
      const patches = patchesToFold(queue, args);
      const messages = [queue.read(top.name), ...patches.map(({ file }) => file)].flatMap(
        (file) => file?.message || [],
      );
      const message = detailsFrom(repo, options).message || ui.fromLocal(messages.join("\n* * *\n"));
      const restore = rememberFiles(repo, patches);
      for (const patch of patches)
        if (patchFiles(repo, patch).failed) abort(`error folding patch ${patch.name}`);
      try {
        refresh(queue, top, {
          details: { message },
          editForm: options.edit ? "mq.qfold" : undefined,
          wasGit: patches.some(({ file }) => file.isGit),
          alongside(wasEmptied) {
            for (const { name, file } of patches) {
              const losesText = wasEmptied ? file.message !== "" : HUNK.test(file.message);
              if (losesText && !options.keep) backUpAndTell(queue, name);
              queue.delete(name, { keepFile: options.keep });
            }
          },
        });
      } catch (error) {
        if (repo.workingCopy.parent.id === top.id) restore();
        throw error;
      }
    }),
});

const DIFF_OPTIONS = {
  text: { short: "a", type: "boolean", help: "treat every file as text" },
  ...GIT_OPTION,
  binary: { type: "boolean", help: "show binary contents in the git format" },
  nodates: { type: "boolean", help: "leave dates out of the headers" },
  noprefix: { type: "boolean", help: "leave a/ and b/ out of the names" },
  showFunction: { short: "p", type: "boolean", help: "name the function that each change is in" },
  reverse: { type: "boolean", help: "show the diff that takes the changes back" },
  ...WHITESPACE_OPTIONS,
  unified: { short: "U", type: "string", valueName: "NUM", help: "lines of context" },
  stat: { type: "boolean", help: "show only how much each file changes" },
  root: { type: "string", valueName: "DIR", help: "show only this folder, with paths relative to it" },
  ...FILE_OPTIONS,
} as const;

export const qdiff = defineCommand({
  name: "qdiff",
  summary: "show the top patch as qrefresh would leave it",
  usage: "[OPTION]... [FILE]...",
  options: DIFF_OPTIONS,
  run({ repo, ui, options, args, runCommand }) {
    const queue = new Queue(repo);
    const { top } = queue;
    if (!top) return ui.write("no patches applied\n");
    ui.page("qdiff");
    const from = baseOf(repo, queue.changesetOf(top));
    const git = usesGit(repo, { from }, { git: options.git, wasGit: queue.read(top.name)?.isGit });
    return runCommand([
      "diff",
      `--from=${from.id}`,
      ...optionWords(DIFF_OPTIONS, { ...options, git }),
      "--",
      ...args,
    ]);
  },
});
