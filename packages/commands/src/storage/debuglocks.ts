import { HgError } from "@amalgam/base/errors";
import { userName } from "@amalgam/base/platform/accounts";
import type { Directory } from "@amalgam/base/platform/directory";
import { hostName } from "@amalgam/base/platform/machine";
import { splitOnce } from "@amalgam/base/strings";
import type { Ui } from "@amalgam/base/ui";
import type { LockKind } from "@amalgam/repo/storage/locks";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { LockError, lockHolder } from "@amalgam/store/lock";
import { defineBuiltin } from "../definition/define.ts";

/** Gives whether the lock is held. */
function report(repo: WorkingRepository, kind: LockKind, directory: Directory, name: string): boolean {
  // Taking it breaks a lock whose process has ended.
  repo.locks.ifFree(kind, () => {});
  const [holder, stats] = [lockHolder(directory, name), directory.stat(name)];
  const label = `${name}:`.padEnd(6);
  if (holder === undefined || !stats) {
    repo.ui.write(`${label} free\n`);
    return false;
  }
  const [host, pid] = splitOnce(holder, ":");
  const where = host === hostName() ? "" : `, host ${host}`;
  const who = pid === undefined ? holder : `user ${userName(stats.uid)}, process ${pid}${where}`;
  repo.ui.write(`${label} ${who} (${Math.max(0, Math.floor((Date.now() - stats.mtimeMs) / 1000))}s)\n`);
  return true;
}

async function waitForRelease(ui: Ui, count: number): Promise<void> {
  if (ui.interactive) {
    ui.choose("ready to release the lock (y)?", ["y"], "y");
    return;
  }
  ui.status(`${count} locks held, waiting for signal\n`);
  ui.flush();
  await new Promise(() => setInterval(() => {}, 1 << 30));
}

async function hold(repo: WorkingRepository, kinds: readonly LockKind[]): Promise<void> {
  const scopes = [];
  try {
    for (const kind of kinds) scopes.unshift(repo.locks.acquire(kind, { wait: false }));
    await waitForRelease(repo.ui, kinds.length);
  } catch (error) {
    if (!(error instanceof LockError) || error.holder === undefined) throw error;
    throw new HgError("abort", `${kinds[scopes.length] === "store" ? "lock" : "wlock"} is already held`);
  } finally {
    for (const scope of scopes) scope.failed();
  }
}

export default defineBuiltin({
  summary: "show, take or break the repository's locks",
  description: `Without options, says who holds the store's lock and the working directory's, and exits with the number
that are held. A lock whose process on this machine has ended is removed by itself. Break one by force only
when you know that its holder is gone, as after a crash of another machine that shares the file system.`,
  usage: "[OPTION]...",
  options: {
    forceFreeLock: { short: "L", type: "boolean", help: "break the store's lock (DANGEROUS)" },
    forceFreeWlock: { short: "W", type: "boolean", help: "break the working directory's lock (DANGEROUS)" },
    setLock: { short: "s", type: "boolean", help: "hold the store's lock until stopped" },
    setWlock: { short: "S", type: "boolean", help: "hold the working directory's lock until stopped" },
  },
  arguments: { max: 0 },
  async run({ repo, options }) {
    if (options.forceFreeLock) repo.storeDirectory.remove("lock");
    if (options.forceFreeWlock) repo.metadata.remove("wlock");
    if (options.forceFreeLock || options.forceFreeWlock) return 0;
    if (options.setLock || options.setWlock) {
      await hold(repo, [
        ...(options.setWlock ? (["workingCopy"] as const) : []),
        ...(options.setLock ? (["store"] as const) : []),
      ]);
      return 0;
    }
    const held = [
      report(repo, "store", repo.storeDirectory, "lock"),
      report(repo, "workingCopy", repo.metadata, "wlock"),
    ];
    return held.filter(Boolean).length;
  },
});
