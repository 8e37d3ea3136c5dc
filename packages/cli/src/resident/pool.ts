// The pool is a private folder with a folder for each worker, named so that the oldest comes first:
//   client     a link to the `hgc` that it serves
//   bell       a named pipe that it reads for as long as it lives: `c` announces a client, and `q` asks it to leave
//   a/, b/     its two lines
import { HgError } from "@amalgam/base/errors";
import { userId } from "@amalgam/base/platform/accounts";
import { lstatIfExists, renameFile, unlessMissing } from "@amalgam/base/platform/files";
import { listDirectory, removeTree } from "@amalgam/base/platform/folders";
import { signalPipe } from "@amalgam/base/platform/named-pipes";
import { basename, dirname, join } from "@amalgam/base/platform/paths";
import type { Environment } from "@amalgam/base/ui";

/** As `bin/hgc` finds it. */
export function poolFolder(env: Environment): string {
  const parent = env.XDG_RUNTIME_DIR || env.TMPDIR || "/tmp";
  return env.HGRESIDENTDIR || `${parent}/amalgam-hg-${env.USER || env.LOGNAME || ""}`;
}

/** Whoever can write to the pool can have commands run in our name. */
export function isPrivate(pool: string): boolean {
  const stats = lstatIfExists(pool);
  return stats?.isDirectory() === true && stats.uid === userId() && (stats.mode & 0o077) === 0;
}

export function requirePrivate(pool: string): void {
  if (isPrivate(pool)) return;
  throw new HgError("abort", `${pool} is not a folder of your own that others cannot enter`, {
    hint: "remove it, or name another in HGRESIDENTDIR",
  });
}

/** Renamed first, so that no client finds half of it. */
export function removeWorkerFolder(folder: string): void {
  const aside = join(dirname(folder), `.${basename(folder)}`);
  unlessMissing(() => renameFile(folder, aside));
  removeTree(aside);
}

/** The folders of the workers that are alive, oldest first. What dead ones have left is removed. */
export function livingWorkers(pool: string): string[] {
  const names = unlessMissing(() => listDirectory(pool))?.filter((name) => /^\d+-\d+$/.test(name)) ?? [];
  const folders = names.sort().map((name) => join(pool, name));
  const living = folders.filter((folder) => signalPipe(join(folder, "bell")));
  for (const folder of folders) if (!living.includes(folder)) removeWorkerFolder(folder);
  return living;
}

export function workerId(folder: string): number {
  return Number(basename(folder).split("-")[1]);
}
