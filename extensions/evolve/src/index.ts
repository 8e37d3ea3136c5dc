import {
  atMostOneOf,
  type Config,
  defineExtension,
  type Host,
  type LazyCommand,
  optionWords,
  type WrappedCall,
} from "amalgam-hg";
import { addTemplates } from "./history/templates.ts";
import { addMarkingOptions } from "./marking.ts";
import { addRevsets } from "./revsets.ts";
import { EVOLVE_STATE, FIXUP_STATE, PICK_STATE } from "./shared/states.ts";
import { obsoleteParent, warnOfObsoleteParent } from "./warnings.ts";

const PARENT = "--rev 'max(p1(.) + null)'";

const SPELLED_OUT = {
  currentDate: { type: "boolean", advanced: true, help: "the same as --currentdate" },
  currentUser: { type: "boolean", advanced: true, help: "the same as --currentuser" },
} as const;

function inUsualSpelling(call: WrappedCall): WrappedCall {
  const { currentDate, currentUser, ...options } = call.options;
  const [currentdate, currentuser] = [currentDate ?? options.currentdate, currentUser ?? options.currentuser];
  return { ...call, options: { ...options, currentdate, currentuser } };
}

function hasUndoExtension(config: Config): boolean {
  const line = config.items("extensions").findLast(([key]) => /^(hgext(3rd)?[./])?undo$/.test(key));
  return line !== undefined && !line[1].startsWith("!");
}

function addCommands({ commands, config }: Host): void {
  const all: LazyCommand[] = [
    { name: "evolve", aliases: ["stabilize", "solve"], load: () => import("./settling/command.ts") },
    { name: "fixup", aliases: ["fix-up"], load: () => import("./commands/fixup.ts") },
    { name: "fold", aliases: ["squash"], load: () => import("./commands/fold.ts") },
    { name: "metaedit", load: () => import("./commands/metaedit.ts") },
    { name: "obslog", aliases: ["olog"], load: () => import("./history/obslog.ts") },
    { name: "pick", aliases: ["grab"], load: () => import("./commands/pick.ts") },
    { name: "prune", aliases: ["obsolete"], load: () => import("./commands/prune.ts") },
    {
      name: "rewind",
      aliases: hasUndoExtension(config) ? [] : ["undo"],
      load: () => import("./commands/rewind.ts"),
    },
    { name: "touch", load: () => import("./commands/touch.ts") },
  ];
  // A site that names the features of evolution one by one has to name the commands too.
  const features = config.list("experimental", "evolution");
  const hasAll =
    features.length === 0 ||
    features.some((word) => /^(all|allnewcommands|1|yes|true|on|always)$/i.test(word));
  const allowed = config.list("experimental", "evolutioncommands");
  for (const command of all) if (hasAll || allowed.includes(command.name)) commands.addLazy(command);
}

function addStates({ unfinishedStates, hooks }: Host): void {
  for (const { command, file } of [EVOLVE_STATE, PICK_STATE, FIXUP_STATE]) {
    unfinishedStates.add({
      name: command,
      file,
      ...(command === "evolve" && {
        stoppable: true,
        hint: "use 'hg evolve --continue', 'hg evolve --abort', or 'hg evolve --stop'",
      }),
      continue: ({ runCommand }) => runCommand([command, "--continue"]),
      abort: ({ runCommand }) => runCommand([command, "--abort"]),
    });
  }
  hooks.summary.tap("evolve", ({ repo, ui }) => {
    if (repo.metadata.exists(EVOLVE_STATE.file)) ui.status("evolve: (evolve --continue)\n");
  });
}

function extendAmend(host: Host): void {
  const added = host.commands.addOptions("amend", {
    ...SPELLED_OUT,
    all: { short: "a", type: "boolean", help: "take all files, whichever are named" },
    extract: { type: "boolean", help: "take the changes out of the parent instead, as 'hg uncommit' does" },
    patch: { type: "boolean", help: "edit the parent as a patch" },
  });
  host.commands.addOptions("uncommit", SPELLED_OUT);
  host.wrapCommand("uncommit", (next, call) => next(inUsualSpelling(call)));
  host.wrapCommand("amend", async (next, typed) => {
    const call = inUsualSpelling(typed);
    const { repo, args, runCommand } = call;
    const { all, extract, patch } = added(call);
    for (const other of ["patch", "extract"]) atMostOneOf(call.options, "to", other);
    if (patch && repo) return (await import("./commands/amend-patch.ts")).amendByPatch({ ...call, repo });
    if (!extract) return next(all ? { ...call, args: [] } : call);
    const { extract: _, ...others } = call.options;
    const given = Object.fromEntries(
      Object.keys(others).map((name) => [name, { type: "string", help: "" } as const]),
    );
    return runCommand(["uncommit", ...optionWords(given, others), "--", ...args]);
  });
}

function extendNext(host: Host): void {
  host.commands.addOptions("next", {
    evolve: { type: "boolean", default: true, help: "first move an orphan that belongs here" },
    abort: { type: "boolean", help: "give up such a move, after a conflict" },
  });
  host.wrapCommand("next", async (next, call) =>
    call.repo
      ? (await import("./commands/next.ts")).nextWithOrphans({ ...call, repo: call.repo }, next)
      : next(call),
  );
}

function addWarnings(host: Host): void {
  for (const command of ["update", "pull", "unbundle", "parents"]) {
    host.wrapCommand(command, async (next, call) => {
      const { repo } = call;
      const known = repo && command !== "parents" ? obsoleteParent(repo) : undefined;
      await next(call);
      if (repo && ![undefined, known].includes(obsoleteParent(repo))) warnOfObsoleteParent(repo);
    });
  }
}

export default defineExtension({
  name: "evolve",
  summary: "rewrite shared history, and settle the orphans and divergence that follow",
  description: `Turns on obsolescence markers and their exchange, unless experimental.evolution says otherwise. A rewrite \
then hides the old changesets instead of stripping them, and may leave descendants behind for 'hg evolve' to move.

amend, uncommit, split, next and previous come along, and follow evolve's conventions. See also 'hg help evolution'.`,
  requires: ["evolve.serveronly", "amend", "uncommit", "split", "stack"],
  lastingFiles: ["last-message.txt"],
  settings: {
    "alias.refresh": "amend",
    "alias.gup": "next",
    "alias.gdown": "previous",
    "alias.pdiff": `diff ${PARENT}`,
    "alias.pdiff:doc":
      "show the changes of the working copy and its parent together, as an amend would record them",
    "alias.pstatus": `status ${PARENT}`,
    "alias.pstatus:doc": "list the files that the working copy and its parent change together",
    "alias.odiff": "diff --hidden --rev 'limit(predecessors(.),1)' --rev .",
    "alias.odiff:doc": "show how the working copy's parent differs from its predecessor",
  },
  setup(host) {
    host.configItems.add(
      {
        section: "evolve",
        name: "conventions",
        type: "boolean",
        default: true,
        help: "whether uncommit, split, next and previous behave as evolve's do, rather than as they do without it",
      },
      {
        section: "experimental",
        name: "evolutioncommands",
        type: "list",
        help: "the commands to offer where experimental.evolution has neither all nor allnewcommands",
      },
      { section: "color", name: "evolve.node", type: "string", default: "yellow" },
      { section: "color", name: "evolve.rev", type: "string", default: "blue" },
      { section: "color", name: "evolve.operation", type: "string", default: "bold" },
      {
        section: "experimental",
        name: "evolution.in-memory",
        type: "string",
        help: "has no effect: evolve always works in memory until a conflict",
      },
    );
    addCommands(host);
    addRevsets(host);
    addTemplates(host);
    addMarkingOptions(host);
    addStates(host);
    extendAmend(host);
    extendNext(host);
    addWarnings(host);
  },
});
