// What surrounds every change to a queue.
import {
  type CommandResult,
  type Invocation,
  platform,
  type Repositories,
  type Repository,
} from "amalgam-hg";
import { type FileMove, Queue } from "./queue.ts";
import { abort } from "./status.ts";

export function repositoriesOf({ repositories }: Pick<Invocation, "repositories">): Repositories {
  return repositories ?? abort("mq cannot open another repository from here");
}

async function track({ repo, runCommand }: Invocation, { from, to }: FileMove): Promise<void> {
  const { workingCopy, root } = repo;
  if (from !== undefined && to !== undefined) {
    const { deleted } = workingCopy.status();
    if (!deleted.includes(from)) return;
    const paths = [from, to].map((name) => platform.paths.join(root, name));
    if (workingCopy.parent.file(from))
      await runCommand(["rename", "--after", "--force", "--quiet", "--", ...paths]);
  }
  if (from !== undefined) workingCopy.forget([from]);
  if (to !== undefined && workingCopy.read(to)) workingCopy.add([to]);
}

/** Tells a versioned queue's repository of the patch files that came and went. */
export async function trackFileMoves(
  invocation: Pick<Invocation, "repositories">,
  queue: Queue,
): Promise<void> {
  if (queue.fileMoves.length === 0 || !queue.isVersioned) return;
  await repositoriesOf(invocation).open(queue.path, async (inner) => {
    for (const move of queue.fileMoves.splice(0)) await track(inner, move);
  });
}

/** Runs a command's work on the active queue, under the locks. */
export function changeQueue(
  invocation: Invocation,
  action: (queue: Queue) => CommandResult | Promise<CommandResult>,
): Promise<CommandResult> {
  const { repo } = invocation;
  return repo.withLock(async () => {
    const queue = new Queue(repo);
    try {
      return await action(queue);
    } finally {
      await trackFileMoves(invocation, queue);
    }
  });
}

/**
 * Mercurial offers no `hg rollback` of a change to a queue, and a transaction's copies for that would lie among the
 * patches, where a versioned queue would pick them up.
 */
export function dropRollbackCopies(repo: Repository): void {
  const folders = new Set<string>();
  repo.hooks.dataChanged.tap("mq", (changes) => {
    for (const { key } of changes) {
      const [, folder] = /^file:(patches.*)\/[^/]+$/s.exec(key) ?? [];
      if (folder) folders.add(repo.metadata.pathOf(folder));
    }
  });
  repo.hooks.beforeUnlock.tap("mq", (kind) => {
    if (kind !== "store" || folders.size === 0) return;
    const { files, paths } = platform;
    repo.storage.files.remove("undo");
    for (const folder of folders) {
      for (const name of files.exists(folder) ? files.list(folder) : [])
        if (name.startsWith("undo.backup.")) files.remove(paths.join(folder, name));
    }
    folders.clear();
  });
}
