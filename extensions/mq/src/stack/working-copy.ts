// What pushing, popping and refreshing ask of the working copy.
import type { Changes, Changeset, FileSelection, Phase, Repository, RewriteOutcome } from "amalgam-hg";
import type { Queue } from "../queue/queue.ts";
import { abort } from "../queue/status.ts";

export interface LocalChangeOptions {
  readonly force?: boolean;
  readonly keepChanges?: boolean;
  /** Whether `force` keeps a copy of each edited file that it touches. */
  readonly backup?: boolean;
}

export function pathsIn({ modified, added, removed }: Changes): string[] {
  return [...modified, ...added, ...removed];
}

/** The files with uncommitted changes, missing ones included. */
export function editedFiles({ workingCopy }: Repository): Set<string> {
  const status = workingCopy.status();
  return new Set([...pathsIn(status), ...status.deleted]);
}

export function refuseLocalChanges(canRefresh: boolean): never {
  return abort(`local changes found${canRefresh ? ", qrefresh first" : ""}`);
}

export function checkLocalChangeOptions({ force, keepChanges }: LocalChangeOptions): void {
  if (force && keepChanges) abort("cannot use both --force and --keep-changes");
}

export function requireOnTop({ top, repo }: Queue): void {
  if (top && !repo.workingCopy.parentIds.includes(top.id)) abort("working directory revision is not qtip");
}

/** Just these files, which may be none. */
export function exactly(paths: readonly string[]): FileSelection {
  return paths.length > 0 ? { include: paths.map((path) => `filepath:${path}`) } : { exclude: ["path:."] };
}

export function newPatchPhase({ config }: Repository): Phase | undefined {
  return config.boolean("mq", "secret") ? "secret" : undefined;
}

/** An update that says nothing, even with `--verbose`, and keeps the name of the branch. */
export function moveTo({ config, workingCopy }: Repository, changeset: Changeset): void {
  const { branch } = workingCopy;
  config.withOverrides({ "ui.verbose": "false" }, () => workingCopy.update(changeset));
  if (workingCopy.branch !== branch) workingCopy.setBranch(branch);
}

/**
 * Runs a transaction that retires patches' changesets. They are stripped even with evolution: a patch that is pushed
 * again may get the same hash, and would be born obsolete.
 */
export function retiring(queue: Queue, operation: string, action: () => Partial<RewriteOutcome>): void {
  const { repo } = queue;
  queue.transaction(operation, () => {
    const outcome = action();
    repo.rewrite({ operation }, (rewrite) => rewrite.finish({ backup: false, strip: true, ...outcome }));
  });
}
