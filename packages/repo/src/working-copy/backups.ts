// Where a file's contents go when a command is about to replace them.
import { rmSync } from "node:fs";
import { dirname, resolve } from "node:path";
import {
  lstatIfExists,
  makeDirectories,
  removeIfExists,
  statIfExists,
  systemPath,
} from "@amalgam/base/files";
import { ancestorsOf } from "@amalgam/match/paths";
import type { LocalRepository } from "../repository.ts";

function backupFolder({ config, root }: LocalRepository): string | undefined {
  const folder = config.string("ui", "origbackuppath");
  return folder ? resolve(root, folder) : undefined;
}

/** The absolute name of a file's backup: `PATH.orig`, or `PATH` under `ui.origbackuppath`. Never a tracked file. */
export function backupPath(repo: LocalRepository, path: string): string {
  const folder = backupFolder(repo);
  if (folder) return `${folder}/${path}`;
  let backup = `${path}.orig`;
  while (repo.workingCopy.has(backup)) backup += ".orig";
  return repo.workingCopy.files.pathOf(backup);
}

/** Gives the `backupPath`, after clearing away older backups that are in its way. */
export function prepareBackup(repo: LocalRepository, path: string): string {
  const { ui } = repo;
  const backup = backupPath(repo, path);
  const folder = backupFolder(repo);
  if (!folder) return backup;
  const obstacle = ancestorsOf(path)
    .map((directory) => `${folder}/${directory}`)
    .findLast((directory) => lstatIfExists(directory)?.isDirectory() === false);
  if (obstacle || !statIfExists(dirname(backup))) {
    ui.note(`creating directory: ${dirname(backup)}\n`);
    if (obstacle) {
      ui.note(`removing conflicting file: ${obstacle}\n`);
      removeIfExists(obstacle);
    }
    makeDirectories(dirname(backup));
  } else if (lstatIfExists(backup)?.isDirectory()) {
    ui.note(`removing conflicting directory: ${backup}\n`);
    rmSync(systemPath(backup), { recursive: true });
  }
  return backup;
}
