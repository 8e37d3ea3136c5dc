import {
  type Config,
  defineExtension,
  type ExtensionPoint,
  type Host,
  type Invocation,
  type LazyCommand,
  type Repository,
} from "amalgam-hg";
import { COMMANDS } from "./commands/table.ts";
import { guardCommands } from "./protection/commands.ts";
import { Exemptions } from "./protection/exemptions.ts";
import { followCommands } from "./protection/following.ts";
import { guardPatches } from "./protection/vetoes.ts";
import { dropRollbackCopies } from "./queue/changing.ts";
import { Queue } from "./queue/queue.ts";
import { abort, activeQueue, appliedPatches, folderOf, queueTags } from "./queue/status.ts";

const DESCRIPTION = `A queue is a series of patch files in .hg/patches. Those that are applied are changesets too, and have
their names as tags, beside qtip, qbase and qparent.

Start a patch with qnew, take changes into it with qrefresh, move through the series with qpush and qpop, and turn
patches into ordinary changesets with qfinish. After 'hg init --mq' the queue is a repository of its own, in which
--mq runs any command.

You cannot commit on top of an applied patch, rewrite it, or push it without --force unless it is secret. 'hg rebase'
and 'hg strip' update the queue.`;

const STRIP_COMMAND: ExtensionPoint<LazyCommand> = "strip.command";

function isListed(config: Config, extension: string): boolean {
  return config.items("extensions").some(([key]) => key.replace(/^hgext[./]/, "") === extension);
}

function watch(repo: Repository, exemptions: Exemptions): void {
  guardPatches(repo, exemptions);
  dropRollbackCopies(repo);
  repo.hooks.tags.tap("mq", (tags) => new Map([...tags, ...queueTags(repo)]));
}

function summarize({ repo, ui }: Invocation): void {
  const queue = new Queue(repo);
  const counts = Object.entries({ applied: queue.applied.length, unapplied: queue.pushable().length })
    .filter(([, count]) => count > 0)
    .map(([state, count]) => ui.label(`${count} ${state}`, `qseries.${state}`));
  if (counts.length > 0) ui.write(`mq:     ${counts.join(", ")}\n`);
  else ui.note("mq:     (empty queue)\n");
}

function addQueueFlag(host: Host): void {
  host.commands.addRedirection?.({
    flag: "mq",
    help: "run in the repository of the patch queue",
    target(repo) {
      const folder = folderOf(activeQueue(repo));
      return repo.metadata.exists(`${folder}/.hg`)
        ? repo.metadata.pathOf(folder)
        : abort("no queue repository");
    },
  });
  const flagsOf = host.commands.addOptions("init", {
    mq: { type: "boolean", help: "make the patch queue a repository" },
  });
  host.wrapCommand("init", async (next, call) =>
    flagsOf(call).mq ? (await import("./commands/versioning.ts")).initQueue(call) : next(call),
  );
}

export default defineExtension({
  name: "mq",
  summary: "manage a stack of patches",
  description: DESCRIPTION,
  // Its wrapper of `hg pull` has to be around the one that rebases.
  after: ["rebase", "undo"],
  setup(host) {
    host.configItems.add(
      {
        section: "mq",
        name: "git",
        type: "string",
        default: "auto",
        help: "when patches use the git format: auto, keep, yes or no",
      },
      { section: "mq", name: "keepchanges", type: "boolean", help: "makes --keep-changes the default" },
      {
        section: "mq",
        name: "plain",
        type: "boolean",
        help: "gives new patches From: and Date: lines, and no parent",
      },
      { section: "mq", name: "secret", type: "boolean", help: "makes the changesets of patches secret" },
    );
    const exemptions = new Exemptions();
    for (const command of COMMANDS) host.commands.addLazy(exemptions.grantedTo(command));
    host.hooks.repositoryOpened.tap("mq", (repo) => watch(repo, exemptions));
    host.hooks.summary.tap("mq", summarize);
    addQueueFlag(host);
    guardCommands(host);
    followCommands(host, exemptions);
    // Many enable mq only for this. `requires` would lose the guards to a `strip = !`.
    if (isListed(host.config, "mq") && !isListed(host.config, "strip"))
      for (const command of host.contributions(STRIP_COMMAND)) host.commands.addLazy(command);
    host.revsets.add({
      name: "mq",
      help: "mq(): the applied mq patches",
      matcher(repo) {
        const ids = new Set(appliedPatches(repo).map(({ changeset }) => changeset.id));
        return ({ id }) => ids.has(id);
      },
    });
  },
});
