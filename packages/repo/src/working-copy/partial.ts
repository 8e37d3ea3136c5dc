// Brings files into a sparse or narrow working copy, and takes them out. Hold the working copy's lock.
import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { outsideNarrowClone } from "@amalgam/store/layout/narrowing";
import { pathsChosenBy } from "@amalgam/store/manifest/walk";
import type { Changeset } from "../history/changeset.ts";
import { judgeByStats } from "./local-status.ts";
import type { WorkingCopy } from "./working-copy.ts";

/** The files of a changeset that a working copy on it would hold. */
export function pathsToHold({ scope }: WorkingCopy, parent: Changeset): string[] {
  const matcher = scope?.at([parent]);
  return matcher ? pathsChosenBy(parent.manifest, matcher) : parent.manifest.paths();
}

/** Where the working copy and its rules disagree. */
export function misfits({ scope, dirstate, parent1 }: WorkingCopy): Record<"missing" | "surplus", string[]> {
  scope?.forget();
  const matcher = scope?.current;
  const wanted = matcher ? pathsChosenBy(parent1.manifest, matcher) : parent1.manifest.paths();
  return {
    missing: wanted.filter((path) => !dirstate.get(path)),
    surplus: matcher ? sortedText([...dirstate.entries.keys()].filter((path) => !matcher.matches(path))) : [],
  };
}

/** Checks out files of the parent that were left out. One that is on the disk already stays as it is. */
export function bringIn(workingCopy: WorkingCopy, paths: readonly string[]): void {
  const { dirstate, files, parent1: parent, repo } = workingCopy;
  const arriving = paths.filter((path) => parent.has(path) && !dirstate.get(path));
  for (const path of arriving) files.audit(path);
  files.checkingOut(() => {
    for (const path of arriving) {
      if (!files.exists(path)) {
        repo.ui.note(`getting ${path}\n`);
        workingCopy.write(path, parent.readOnce(path), parent.flag(path), parent);
      }
      dirstate.setState(path, { tracked: true, inParent1: true });
    }
  });
}

function isUnchanged(workingCopy: WorkingCopy, path: string): boolean {
  const { dirstate, files, parent1, repo } = workingCopy;
  const [entry, stats, stored] = [dirstate.get(path), files.stat(path), parent1.manifest.find(path)];
  if (!entry || !stats || !stored || !files.isFileOrLink(path)) return false;
  const verdict = judgeByStats(entry, stats, false);
  if (verdict || !repo.store.hasHistoryOf(path)) return verdict === "clean";
  return workingCopy.flag(path) === stored.flag && workingCopy.hasContentsOf(path, stored.id);
}

/** Stops holding files, and deletes them. Gives those that stay on the disk, since they may have changes. */
export function leaveOut(workingCopy: WorkingCopy, paths: readonly string[]): string[] {
  const { dirstate, files, repo } = workingCopy;
  const kept: string[] = [];
  files.checkingOut(() => {
    for (const path of paths.filter((each) => dirstate.get(each))) {
      const isThere = files.isReachable(path) && files.exists(path);
      const isDeleted = isThere && isUnchanged(workingCopy, path);
      // A file that is still tracked once it is gone would be taken for one that the user has deleted.
      dirstate.setState(path, {});
      if (isDeleted) {
        repo.ui.note(`removing ${path}\n`);
        files.remove(path);
      } else if (isThere) kept.push(path);
    }
  });
  return kept;
}

/**
 * Makes the working copy hold files that are about to be changed, whatever its rules say.
 *
 * @param matcher The rules to go by, where those are not the present ones.
 */
export function borrow(
  workingCopy: WorkingCopy,
  paths: readonly string[],
  matcher = workingCopy.scope?.current,
): void {
  if (!matcher) return;
  const { repo, files } = workingCopy;
  const unseen = paths.find((path) => !repo.store.hasHistoryOf(path));
  if (unseen !== undefined) throw outsideNarrowClone(unseen, "change");
  const arriving = sortedText(new Set(paths.filter((path) => workingCopy.isLeftOut(path))));
  const isInTheWay = (path: string) =>
    files.exists(path) &&
    !(files.isFileOrLink(path) && workingCopy.read(path).equals(workingCopy.parent1.read(path)));
  const blocked = arriving.filter(isInTheWay);
  for (const path of blocked) repo.ui.warn(`${path}: untracked file differs\n`);
  if (blocked.length > 0)
    throw new HgError(
      "state",
      "untracked files in working directory differ from files in requested revision",
    );
  const outside = paths.filter((path) => !matcher.matches(path));
  if (outside.length > 0) repo.hooks.beforeBorrowing.call(outside);
  workingCopy.scope?.forget();
  bringIn(workingCopy, arriving);
}
