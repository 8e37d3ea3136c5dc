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

export function refuseLocalChanges(canRefresh: boolean, changes = "changes"): never {
  return abort(`local ${changes} found${canRefresh ? ", qrefresh first" : ""}`);
}

/** A patch can record only what a subrepository has committed. */
export function requireNoNestedEdits({ workingCopy }: Repository): void {
  const edited = workingCopy.nested().find(({ hasEdits }) => hasEdits);
  if (edited) abort(`uncommitted changes in subrepository "${edited.path}"`);
}

export function hasNestedChanges({ workingCopy }: Repository): boolean {
  return workingCopy.nested().some(({ isChanged }) => isChanged);
}

/** @param edited What `editedFiles` gave. */
export function requireUnchanged({ repo, top }: Queue, edited: ReadonlySet<string>): void {
  if (edited.size > 0) refuseLocalChanges(top !== undefined);
  if (!hasNestedChanges(repo)) return;
  requireNoNestedEdits(repo);
  refuseLocalChanges(top !== undefined, "changed subrepos");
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

/**
 * An update that says nothing, even with `--verbose`, and keeps the name of the branch. The engine's checkout does not
 * search the whole working copy again if that has just been found clean.
 */
export function moveTo(repo: Repository, changeset: Changeset): void {
  const { config, workingCopy } = repo;
  const { branch } = workingCopy;
  config.withOverrides({ "ui.verbose": "false" }, () =>
    repo.rewrite({ operation: "mq" }, (rewrite) => rewrite.checkout(changeset)),
  );
  if (workingCopy.branch !== branch) workingCopy.setBranch(branch);
}

/**
 * Runs a transaction that retires patches' changesets. They are stripped even with evolution: a patch that is pushed
 * again may get the same hash, and would be born obsolete. Their markers stay, or their earlier versions would come back.
 */
export function retiring(queue: Queue, operation: string, action: () => Partial<RewriteOutcome>): void {
  const { repo } = queue;
  repo.config.withOverrides({ "devel.strip-obsmarkers": "false" }, () =>
    queue.transaction(operation, () => {
      const outcome = action();
      repo.rewrite({ operation }, (rewrite) => rewrite.finish({ backup: false, strip: true, ...outcome }));
    }),
  );
}
