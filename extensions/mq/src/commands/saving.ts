// The old way to move patches to another base: `qsave` notes the queue's state in a changeset's message, where it has a
// `HASH:NAME` line for each applied patch and a `:LINE` for each line of the series.
import { type Changeset, defineCommand, type Invocation, platform } from "amalgam-hg";
import { changeQueue, repositoriesOf } from "../queue/changing.ts";
import type { Queue } from "../queue/queue.ts";
import { abort, baseOf, formatStatus, joinLines, parseStatus } from "../queue/status.ts";
import { addApplied } from "../stack/apply.ts";
import { exactly, moveTo, newPatchPhase, requireOnTop, retiring } from "../stack/working-copy.ts";
import { filesIn } from "./listing.ts";
import { MESSAGE_OPTIONS } from "./options.ts";

const SAVE_ENTRY = ".hg.patches.save.line";
const DATA_MARK = "Patch Data:";
const NULL_ID = "0".repeat(40);

/** Copies are called `patches.1` and so on. Zero if there is none. */
export function lastSavedNumber({ path, folder }: Queue): number {
  const numbers = platform.files
    .list(platform.paths.dirname(path))
    .map((name) => (name.startsWith(`${folder}.`) ? Number(name.slice(folder.length + 1)) || 0 : 0));
  return Math.max(0, ...numbers);
}

function copyDestination(queue: Queue, name: string | undefined, force = false): string {
  const folder = name || `${queue.folder}.${lastSavedNumber(queue) + 1}`;
  const path = queue.repo.metadata.pathOf(folder);
  const kind = platform.files.info(path)?.kind;
  if (kind && kind !== "folder") abort(`destination ${path} exists and is not a directory`);
  if (kind && !force) abort(`destination ${path} exists, use -f to force`);
  return folder;
}

async function stateText(invocation: Invocation, queue: Queue): Promise<string> {
  const parents = queue.isVersioned
    ? await repositoriesOf(invocation).open(queue.path, ({ repo }) => repo.workingCopy.parentIds)
    : undefined;
  const dirstate = parents ? `\nDirstate: ${parents[0] ?? NULL_ID} ${parents[1] ?? NULL_ID}` : "";
  const data = formatStatus(queue.applied) + joinLines(queue.series.lines.map((line) => `:${line}`));
  return `${dirstate}\n\n${DATA_MARK}\n${invocation.ui.fromLocal(data)}`;
}

export const qsave = defineCommand({
  name: "qsave",
  summary: "note the state of the queue in a changeset (DEPRECATED)",
  usage: "[-m TEXT] [-l FILE] [-c] [-n NAME] [-e] [-f]",
  description: "It prepares for 'hg qpush --merge'. 'hg rebase' does the same job in one step.",
  options: {
    copy: { short: "c", type: "boolean", help: "copy the queue's folder too" },
    name: { short: "n", type: "string", valueName: "NAME", help: "the name of that copy" },
    empty: { short: "e", type: "boolean", help: "then count no patch as applied" },
    force: { short: "f", type: "boolean", help: "copy into a folder that exists" },
    message: MESSAGE_OPTIONS.message,
    logfile: MESSAGE_OPTIONS.logfile,
  },
  arguments: { max: 0 },
  run: (call) =>
    changeQueue(call, async (queue) => {
      const { repo, ui, options } = call;
      if (!queue.top || queue.top.name === SAVE_ENTRY) {
        ui.warn(queue.top ? "status is already saved\n" : "save: no patches applied, exiting\n");
        return 1;
      }
      requireOnTop(queue);
      const copy = options.copy ? copyDestination(queue, options.name, options.force) : undefined;
      const given = repo.parseCommitFlags(options).message.trimEnd();
      const message =
        (given ? `hg patches: ${given}` : "hg patches saved state") + (await stateText(call, queue));
      const description = { message, allowEmpty: true, phase: newPatchPhase(repo), ...exactly([]) };
      queue.transaction("qsave", () => addApplied(queue, SAVE_ENTRY, repo.commit(description)));
      if (copy) {
        ui.warn(`copy ${queue.path} to ${repo.metadata.pathOf(copy)}\n`);
        for (const name of filesIn(queue)) {
          const contents = repo.metadata.read(queue.nameOf(name));
          if (contents) repo.metadata.write(`${copy}/${name}`, contents);
        }
      }
      if (options.empty)
        queue.transaction("qsave", () => {
          queue.applied = [];
        });
      return 0;
    }),
});

function removeSaveEntry(queue: Queue, entry: Changeset): void {
  const { repo } = queue;
  if (entry.children.length > 0) {
    repo.ui.warn("save entry has children, leaving it alone\n");
    return;
  }
  repo.ui.warn(`removing save entry ${entry.shortId}\n`);
  if (repo.workingCopy.parent.id === entry.id) moveTo(repo, baseOf(repo, entry));
  // Mercurial's qsave commits whatever was uncommitted.
  retiring(queue, "qrestore", () => ({
    replacements: [{ old: [entry], successors: [] }],
    backup: entry.files.length > 0,
  }));
}

export const qrestore = defineCommand({
  name: "qrestore",
  summary: "go back to the state that qsave noted (DEPRECATED)",
  usage: "[-d] [-u] REV",
  options: {
    delete: { short: "d", type: "boolean", help: "strip the changeset of qsave" },
    update: { short: "u", type: "boolean", help: "update a versioned queue to where it was" },
  },
  arguments: { min: 1, max: 1 },
  run: (call) =>
    changeQueue(call, async (queue) => {
      const { repo, ui, options, args } = call;
      const entry = repo.changeset(args[0]);
      const lines = ui.toLocal(entry.message).split("\n");
      if (!lines.includes(DATA_MARK)) {
        ui.warn("no saved patch data found\n");
        return 1;
      }
      ui.warn(`restoring status: ${lines[0]}\n`);
      const data = lines.slice(lines.indexOf(DATA_MARK) + 1);
      queue.transaction("qrestore", () => {
        queue.applied = parseStatus(data);
        queue.series.replaceWith(data.flatMap((line) => (line.startsWith(":") ? line.slice(1) : [])));
      });
      if (options.delete) removeSaveEntry(queue, entry);
      const [, first, second] = /^Dirstate: (\w{40}) (\w{40})$/m.exec(entry.message) ?? [];
      if (!first) return 0;
      ui.warn(`saved queue repository parents: ${first.slice(0, 12)} ${second.slice(0, 12)}\n`);
      if (!options.update) return 0;
      ui.status("updating queue directory\n");
      return repositoriesOf(call).open(queue.path, ({ runCommand }) =>
        runCommand(["update", "--clean", first]),
      );
    }),
});
