// Changes to what is tracked, with the warnings that every command gives for them. Hold the working copy's lock.
import { isAdded } from "@amalgam/store/dirstate/entry";
import { isTrackable } from "../working-copy/files.ts";
import { relativePaths } from "../working-copy/patterns.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { checkPortable } from "./portability.ts";

export interface TrackingOptions {
  readonly dryRun?: boolean;
  /** How messages show a path. */
  readonly display: (path: string) => string;
}

/** Gives the files that could not be added. */
export function addFiles(repo: WorkingRepository, paths: readonly string[]): string[] {
  const { ui, workingCopy } = repo;
  const show = relativePaths(repo);
  const sizeLimit = repo.config.bytes("ui", "large-file-limit");
  return paths.filter((path) => {
    checkPortable(repo, path);
    workingCopy.files.audit(path);
    const stats = workingCopy.files.stat(path);
    if (!stats) {
      ui.warn(`${show(path)} does not exist!\n`);
      return true;
    }
    if (sizeLimit !== 0 && stats.size > sizeLimit) {
      ui.warn(
        `${path}: up to ${Math.floor((3 * stats.size) / 1e6)} MB of RAM may be required to manage this file\n`,
      );
      ui.warn(`(use 'hg revert ${show(path)}' to cancel the pending addition)\n`);
    }
    if (!isTrackable(stats))
      ui.warn(`${show(path)} not added: only files and symlinks supported currently\n`);
    else if (!workingCopy.dirstate.track(path)) ui.warn(`${show(path)} already tracked!\n`);
    return !isTrackable(stats);
  });
}

/** Stops tracking files, and leaves them on disk. */
export function forgetFiles(repo: WorkingRepository, paths: readonly string[]): void {
  for (const path of paths) {
    if (!repo.workingCopy.dirstate.untrack(path)) repo.ui.warn(`${relativePaths(repo)(path)} not tracked!\n`);
  }
}

/** Tracks a file that exists, as a copy of exactly this source. */
export function markCopied(repo: WorkingRepository, source: string, target: string): void {
  const { dirstate, files } = repo.workingCopy;
  if (files.isFileOrLink(target)) {
    dirstate.track(target);
    dirstate.setCopySource(target, source);
    return;
  }
  const shown = relativePaths(repo)(target);
  repo.ui.warn(
    files.exists(target)
      ? `copy failed: ${shown} is not a file or a symbolic link\n`
      : `${shown} does not exist!\n`,
  );
}

/** Records a copy that was made on disk. A copy of an uncommitted copy comes from the original. */
export function recordCopy(
  repo: WorkingRepository,
  source: string,
  target: string,
  { dryRun = false } = {},
): void {
  const { dirstate } = repo.workingCopy;
  const origin = dirstate.copies.get(source) ?? source;
  const entry = dirstate.get(source);
  if (target === origin) {
    if (!dryRun) dirstate.track(target);
  } else if (origin === source && entry && isAdded(entry)) {
    const show = relativePaths(repo);
    if (!repo.ui.quiet) {
      repo.ui.warn(
        `${show(source)} has not been committed yet, so no copy data will be stored for ${show(target)}.\n`,
      );
    }
    if (!dryRun && !dirstate.isTracked(target)) addFiles(repo, [target]);
  } else if (!dryRun) markCopied(repo, origin, target);
}
