// The commands that may take applied patches away, because the queue follows what they do.
import type { CommandWrapper, Host, Replacement } from "amalgam-hg";
import { protectFile } from "../queue/backups.ts";
import { managing, trackFileMoves } from "../queue/changing.ts";
import { exported } from "../queue/diffs.ts";
import { Queue } from "../queue/queue.ts";
import { appliedPatches } from "../queue/status.ts";

/** Each patch is written afresh from its new changeset. One that came to nothing, or was collapsed into another, goes. */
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

const aroundRebase: CommandWrapper = (next, call) => {
  const { repo, name, options } = call;
  const isRebase =
    name === "rebase" || (name === "pull" ? options.rebase : repo?.unfinishedOperation() === "rebase");
  if (!repo || !isRebase || appliedPatches(repo).length === 0) return next(call);
  return repo.withLock(async () => {
    let queue: Queue | undefined = new Queue(repo);
    repo.hooks.afterRewrite.tap("mq", (replacements) => queue && followRebase(queue, replacements));
    try {
      return await managing(repo, "rebase", () => next(call));
    } finally {
      await trackFileMoves(call, queue);
      queue = undefined;
    }
  });
};

/** A stripped patch is no longer applied. Its file stays. */
const aroundStrip: CommandWrapper = (next, call) => {
  const { repo } = call;
  if (!repo || appliedPatches(repo).length === 0) return next(call);
  return repo.withLock(async () => {
    const queue = new Queue(repo);
    const exitCode = await managing(repo, "strip", () => next(call));
    const remaining = queue.applied.filter(({ id }) => repo.find(id));
    if (remaining.length < queue.applied.length)
      queue.transaction("strip", () => {
        queue.applied = remaining;
      });
    return exitCode;
  });
};

export function followCommands(host: Host): void {
  for (const name of ["rebase", "continue", "pull"]) host.wrapCommand(name, aroundRebase);
  for (const name of ["strip", "debugstrip"]) host.wrapCommand(name, aroundStrip);
}
