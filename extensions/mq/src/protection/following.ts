// The commands that may take applied patches away, because the queue follows what they do.
import type { CommandWrapper, Host, Replacement, WrappedCall } from "amalgam-hg";
import { backUp, protectFile } from "../queue/backups.ts";
import { changeQueue, trackFileMoves } from "../queue/changing.ts";
import { exported } from "../queue/diffs.ts";
import { Queue } from "../queue/queue.ts";
import { appliedPatches, type StatusEntry } from "../queue/status.ts";
import type { Exemptions } from "./exemptions.ts";

type Next = Parameters<CommandWrapper>[0];

/**
 * Each patch is written afresh from its new changeset. One that was collapsed into another goes, and so does one that
 * came to nothing, but for a copy.
 */
function followRebase(queue: Queue, replacements: readonly Replacement[]): void {
  const moved = new Map(
    replacements.flatMap(({ old, successors }) => old.map(({ id }) => [id, successors.at(-1)] as const)),
  );
  if (!queue.applied.some(({ id }) => moved.has(id))) return;
  const taken = new Set<string>();
  queue.transaction("rebase", () => {
    queue.applied = queue.applied.flatMap((entry) => {
      if (!moved.has(entry.id)) return entry;
      const { name } = entry;
      const successor = moved.get(entry.id);
      if (queue.series.has(name)) protectFile(queue, name, queue.changesetOf(entry));
      if (!successor) backUp(queue, name);
      if (!successor || taken.has(successor.id)) {
        if (queue.series.has(name)) queue.delete(name);
        return [];
      }
      taken.add(successor.id);
      if (queue.series.has(name))
        queue.write(name, exported(queue.repo, successor, { git: queue.read(name)?.isGit || undefined }));
      return { id: successor.id, name };
    });
  });
}

function aroundRebase(exemptions: Exemptions, next: Next, call: WrappedCall): Promise<number> {
  const { repo, name, options } = call;
  const isRebase =
    name === "rebase" || (name === "pull" ? options.rebase : repo?.unfinishedOperation() === "rebase");
  if (!repo || !isRebase || appliedPatches(repo).length === 0) return next(call);
  return repo.withLock(async () => {
    let queue: Queue | undefined = new Queue(repo);
    repo.hooks.afterRewrite.tap("mq", (replacements) => queue && followRebase(queue, replacements));
    try {
      return await exemptions.during(repo, "rebase", () => next(call));
    } finally {
      await trackFileMoves(call, queue);
      queue = undefined;
    }
  });
}

/** A stripped patch is no longer applied. Its file stays. */
function aroundStrip(exemptions: Exemptions, next: Next, call: WrappedCall): Promise<number> {
  const { repo } = call;
  if (!repo || appliedPatches(repo).length === 0) return next(call);
  return repo.withLock(async () => {
    const queue = new Queue(repo);
    const exitCode = await exemptions.during(repo, "strip", () => next(call));
    const remaining = queue.applied.filter(({ id }) => repo.find(id));
    if (remaining.length < queue.applied.length)
      queue.transaction("strip", () => {
        queue.applied = remaining;
      });
    return exitCode;
  });
}

/** A redo with markers can replace a changeset that has become a patch since, and asks no veto. */
function forgetReplaced(queue: Queue, wereLive: ReadonlySet<string>): void {
  const replaced = queue.applied.filter(
    ({ id }) => wereLive.has(id) && queue.repo.find(id)?.obsolete !== false,
  );
  for (const { name } of replaced)
    queue.repo.ui.warn(`patch ${name} is no longer applied: its changeset is gone\n`);
  queue.applied = queue.applied.filter((entry) => !replaced.includes(entry));
}

/** A patch that is applied again may have been deleted since, by a program of which the undo log knows nothing. */
function restoreDeleted(queue: Queue): void {
  const { repo } = queue;
  for (const [index, entry] of queue.applied.entries()) {
    const { id, name } = entry;
    if (name.startsWith(".hg.patches.") || !repo.find(id)) continue;
    if (!queue.series.has(name)) queue.series.insertAfter(queue.applied[index - 1]?.name, name);
    if (queue.exists(name)) continue;
    queue.write(name, exported(repo, queue.changesetOf(entry), {}));
    repo.ui.warn(`patch ${name} had been deleted: it is written afresh from its changeset\n`);
  }
}

const aroundUndo: CommandWrapper = async (next, call) => {
  const { repo, options } = call;
  if (!repo || options.list || options.preview) return next(call);
  const wereLive = new Set(
    appliedPatches(repo).flatMap(({ changeset }) => (changeset.obsolete ? [] : changeset.id)),
  );
  const exitCode = await next(call);
  if (wereLive.size === 0 && appliedPatches(repo).length === 0) return exitCode;
  const found = new Queue(repo);
  const isWhole = ({ id, name }: StatusEntry) =>
    repo.find(id)?.obsolete === false && found.series.has(name) && found.exists(name);
  if (found.applied.every(isWhole)) return exitCode;
  await changeQueue({ ...call, repo }, (queue) => {
    forgetReplaced(queue, wereLive);
    restoreDeleted(queue);
    queue.save();
  });
  return exitCode;
};

export function followCommands(host: Host, exemptions: Exemptions): void {
  for (const name of ["rebase", "continue", "pull"])
    host.wrapCommand(name, (next, call) => aroundRebase(exemptions, next, call));
  for (const name of ["strip", "debugstrip"])
    host.wrapCommand(name, (next, call) => aroundStrip(exemptions, next, call));
  for (const name of ["undo", "redo"]) host.wrapCommand(name, aroundUndo);
}
