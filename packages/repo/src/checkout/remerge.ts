import { NULL_ID } from "@amalgam/base/node-id";
import { renameFile } from "@amalgam/base/platform/files";
import type { History } from "../history/history.ts";
import { Resolver } from "../merge/resolver.ts";
import type { FileConflict, MergeState } from "../merge/state/state.ts";
import { pathDisplay } from "../working-copy/patterns.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { DiskTarget } from "./disk-target.ts";

/** The backup of a file that no changeset has is all that will be left of its local version. */
function wasUntracked(repo: History, state: MergeState, entry: FileConflict): boolean {
  if (entry.localKey === NULL_ID || entry.ancestorId !== NULL_ID) return false;
  return !repo.changeset(state.localId).has(entry.localPath);
}

/** Keeps what a file holds while `action` replaces it, and then makes that its backup. */
function keepingAttempt(
  disk: DiskTarget,
  path: string,
  sparesOlder: boolean,
  action: () => boolean,
): boolean {
  if (!disk.exists(path)) return action();
  const { files } = disk.tree;
  disk.clearance.backups.plan(path, { sparesOlder });
  // The merge tool uses the backup's name meanwhile.
  let attempt = `${path}.resolve`;
  while (files.exists(attempt)) attempt += "~";
  files.write(attempt, files.read(path), disk.flag(path));
  try {
    return action();
  } finally {
    renameFile(files.pathOf(attempt), disk.clearance.backups.prepare(path));
  }
}

/** Merges unresolved files again from their original versions, and tells whether all of them succeeded. */
export function remerge(repo: WorkingRepository, state: MergeState, paths: readonly string[]): boolean {
  const disk = new DiskTarget(repo);
  const resolver = new Resolver(state, disk, repo.ui);
  let succeeded = true;
  try {
    for (const path of paths) {
      const entry = state.entries.get(path);
      if (entry?.kind === "file")
        succeeded =
          keepingAttempt(disk, path, wasUntracked(repo, state, entry), () => resolver.resolve(path)) &&
          succeeded;
      else if (!entry?.resolved)
        repo.ui.warn(`${pathDisplay(repo)(path)}: path conflict must be resolved manually\n`);
    }
  } finally {
    if (paths.length > 0) state.save();
    resolver.recordConsequences(repo.workingCopy.isMerge);
  }
  return succeeded;
}
