// Questions about files that a changeset and the working copy answer in different ways.

import { sortedText } from "@amalgam/base/bytes";
import type { Matcher } from "@amalgam/match/matcher";
import { Changeset } from "./changeset.ts";
import type { History } from "./history.ts";
import { matchingPaths, withinNarrowing } from "./status.ts";
import type { Tree } from "./tree.ts";

/** The sorted files of a tree that the matcher chooses, without a look at the disk. */
export function trackedPaths(tree: Tree, matcher: Matcher): string[] {
  if (tree !== tree.repo.workingCopyInUse)
    return matchingPaths(tree.manifest, withinNarrowing(tree.repo, matcher));
  const paths: string[] = [];
  for (const [path, entry] of tree.repo.workingCopy.dirstate.entries) {
    if (entry.tracked && matcher.matches(path)) paths.push(path);
  }
  return sortedText(paths);
}

/** For the working copy, the size on disk. A missing file's is 0. */
export function fileSize(tree: Tree, path: string): number {
  const { repo } = tree;
  if (tree === repo.workingCopyInUse) return repo.workingCopy.files.stat(path)?.size ?? 0;
  const id = tree instanceof Changeset ? tree.fileId(path) : undefined;
  if (id === undefined || !repo.store.hasHistoryOf(path)) return tree.read(path).length;
  const filelog = repo.store.filelog(path);
  return filelog.size(filelog.rev(id));
}

/** The sorted paths that any changeset in view has touched. */
export function everyPath({ changelog, visibility }: History): string[] {
  const excluded = visibility.excluded();
  const paths = new Set<string>();
  for (let rev = 0; rev < changelog.length; rev++) {
    if (!excluded.has(rev)) for (const path of changelog.entry(rev).files) paths.add(path);
  }
  return sortedText(paths);
}
