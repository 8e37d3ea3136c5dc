// Taking patches out of the queue, and renaming them.
import { type Changeset, defineCommand, platform } from "amalgam-hg";
import { protectFile } from "../queue/backups.ts";
import { changeQueue } from "../queue/changing.ts";
import { checkNewName, isFolder, lookUp } from "../queue/names.ts";
import type { Queue } from "../queue/queue.ts";
import { abort, type StatusEntry } from "../queue/status.ts";
import { pathsIn } from "../stack/working-copy.ts";

/** They must be the lowest of the applied patches. */
function entriesOf({ applied, repo }: Queue, changesets: readonly Changeset[]): StatusEntry[] {
  return changesets
    .toSorted((left, right) => left.rev - right.rev)
    .map(({ id, rev, message }, index) => {
      if (!applied.some((entry) => entry.id === id)) abort(`revision ${rev} is not managed`);
      if (applied[index].id !== id) abort(`cannot delete revision ${rev} above applied patches`);
      const { name } = applied[index];
      if (message === `[mq]: ${name}` || message === `imported patch ${name}`)
        repo.ui.status(`patch ${name} finalized without changeset message\n`);
      return applied[index];
    });
}

/** Leaves their changesets as ordinary ones. Call it in a transaction. */
function release(queue: Queue, entries: readonly StatusEntry[], keepFile = false): void {
  const { repo } = queue;
  const changesets = entries.map((entry) => queue.changesetOf(entry));
  for (const entry of entries.toReversed()) {
    const { id, name } = entry;
    if (!keepFile) protectFile(queue, name, queue.changesetOf(entry));
    if (!queue.series.has(name))
      repo.ui.warn(`revision ${id.slice(0, 12)} refers to unknown patches: ${name}\n`);
    queue.delete(name, { keepFile });
  }
  queue.applied = queue.applied.slice(entries.length);
  const staysSecret =
    repo.config.string("phases", "new-commit") === "secret" || changesets[0]?.parents[0]?.phase === "secret";
  const secret = changesets.filter(({ phase }) => phase === "secret");
  if (repo.config.boolean("mq", "secret") && !staysSecret && secret.length > 0)
    repo.setPhase(secret, "draft");
}

export const qfinish = defineCommand({
  name: "qfinish",
  summary: "turn applied patches into ordinary changesets",
  usage: "[-a] [REV]...",
  description: "They must be the lowest of the applied patches. Their files are deleted.",
  options: { applied: { short: "a", type: "boolean", help: "finish all applied patches" } },
  run: (call) =>
    changeQueue(call, (queue) => {
      const { repo, ui, options, args } = call;
      if (!options.applied && args.length === 0) abort("no revisions specified");
      if (!queue.top) return ui.status("no patches applied\n");
      const changesets = repo.revs([...(options.applied ? ["mq()"] : []), ...args]);
      const { workingCopy } = repo;
      if (
        changesets.some(({ id }) => id === workingCopy.parent.id) &&
        pathsIn(workingCopy.status()).length > 0
      )
        ui.warn("warning: uncommitted changes in the working directory\n");
      const entries = entriesOf(queue, changesets);
      queue.transaction("qfinish", () => release(queue, entries));
    }),
});

export const qdelete = defineCommand({
  name: "qdelete",
  summary: "delete patches that are not applied",
  usage: "[-k] [PATCH]...",
  options: {
    keep: { short: "k", type: "boolean", help: "only take them out of the series, and keep their files" },
    rev: {
      short: "r",
      type: "list",
      valueName: "REV",
      advanced: true,
      help: "finish this applied patch, as qfinish does",
    },
  },
  run: (call) =>
    changeQueue(call, (queue) => {
      const { repo, options, args } = call;
      if (args.length + options.rev.length === 0)
        abort("qdelete requires at least one revision or patch name");
      const names = new Set(args.map((typed) => lookUp(queue, typed, { strict: true })));
      for (const name of names) if (queue.isApplied(name)) abort(`cannot delete applied patch ${name}`);
      if (options.rev.length > 0 && !queue.top) abort("no patches applied");
      const entries = options.rev.length > 0 ? entriesOf(queue, repo.revs(options.rev)) : [];
      queue.transaction("qdelete", () => {
        release(queue, entries, options.keep);
        for (const name of names) queue.delete(name, { keepFile: options.keep });
      });
    }),
});

/** Call it in a transaction. */
export function renameFile(queue: Queue, from: string, to: string): void {
  const { metadata } = queue.repo;
  platform.files.makeFolder(platform.paths.dirname(metadata.pathOf(queue.nameOf(to))));
  metadata.rename(queue.nameOf(from), queue.nameOf(to));
  queue.fileMoves.push({ from, to });
}

export const qrename = defineCommand({
  name: "qrename",
  summary: "rename a patch, by default the top one",
  usage: "[PATCH] NAME",
  arguments: { min: 1, max: 2 },
  run: (call) =>
    changeQueue(call, (queue) => {
      const { ui, args } = call;
      const from = args.length > 1 ? lookUp(queue, args[0]) : queue.top?.name;
      if (from === undefined) return ui.write("no patches applied\n");
      const typed = args[args.length - 1].replace(/\/+$/, "");
      const to = isFolder(queue, typed) ? `${typed}/${platform.paths.basename(from)}` : typed;
      checkNewName(queue, to);
      ui.note(`renaming ${from} to ${to}\n`);
      queue.transaction("qrename", () => {
        renameFile(queue, from, to);
        queue.series.rename(from, to);
        queue.applied = queue.applied.map((entry) => (entry.name === from ? { ...entry, name: to } : entry));
      });
    }),
});
