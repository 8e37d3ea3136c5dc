// The preflight of a revert.
import { directoriesOf } from "@amalgam/match/paths";
import type { Changeset } from "../history/changeset.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { Backups } from "./backups.ts";
import { DiskSurvey } from "./survey.ts";

export interface RevertFootprint {
  /** The files that are written as the target has them. */
  readonly written: readonly string[];
  readonly removed: readonly string[];
  /** The files that are no longer tracked afterwards, and stay on the disk. */
  readonly forgotten: readonly string[];
  /** The files that go to their backup names first. */
  readonly backedUp: readonly string[];
  /** Whether a folder that has a file's name may go to its backup name. */
  readonly movesFolders: boolean;
}

/** Throws if the revert cannot be carried out whole. Otherwise gives its backups, and the folders to move aside. */
export function preflightRevert(
  repo: WorkingRepository,
  target: Changeset,
  { written, removed, forgotten, backedUp, movesFolders }: RevertFootprint,
): { backups: Backups; folders: ReadonlySet<string> } {
  const { workingCopy } = repo;
  const arriving = new Map(written.map((path) => [path, target.flag(path)]));
  const leaving = new Set(removed);
  const survey = new DiskSurvey(workingCopy, { arriving, leaving });
  const backups = new Backups(repo, arriving);
  const untracked = new Set([...removed, ...forgotten]);
  const staysTracked = (path: string) => workingCopy.dirstate.isTracked(path) && !untracked.has(path);
  const backupFolders = directoriesOf(backedUp);
  const folders = new Set<string>();
  for (const path of removed) survey.requireRemovable(path);
  for (const [path, flag] of arriving) {
    const obstacle = survey.obstacleTo(path);
    if (flag === "l") survey.requireLinkable(path, target.read(path));
    if (obstacle?.kind === "folder" && movesFolders && !survey.holds(path, staysTracked)) folders.add(path);
    else if (obstacle && obstacle.kind !== "file") throw survey.refusal(path, obstacle);
    // The backup of a file that leaves a folder would keep that folder in the way.
    else if (!obstacle && backupFolders.has(path)) folders.add(path);
  }
  survey.requireDistinctNames(() => [...workingCopy.dirstate.entries.keys()].filter(staysTracked));
  for (const path of [...backedUp, ...folders]) backups.plan(path);
  return { backups, folders };
}
