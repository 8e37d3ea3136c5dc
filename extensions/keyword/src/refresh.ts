// Keeps the expansions in the working copy true when its parent changes under files that stay as they are.
import { type Changeset, platform, type Repository, type Ui } from "amalgam-hg";
import type { Expander } from "./expander.ts";

export function report(ui: Ui, path: string, direction: "expanding" | "shrinking"): void {
  ui.note(`overwriting ${path} ${direction} keywords\n`);
}

/** A merge that takes one side's file whole is no change to it. */
function lastChanger(merge: Changeset, path: string): Changeset {
  const contents = merge.file(path)?.read();
  const hasSame = (side: Changeset) => {
    const theirs = side.file(path)?.read();
    return contents && theirs && Buffer.compare(contents, theirs) === 0;
  };
  return merge.parents.find(hasSame) ?? merge;
}

export function withoutConflicts({ workingCopy }: Repository, paths: readonly string[]): string[] {
  const unresolved = workingCopy.mergedFiles().filter(({ resolved }) => !resolved);
  const conflicted = new Set(unresolved.map(({ path }) => path));
  return paths.filter((path) => !conflicted.has(path));
}

/** Gives files the expansions of the working copy's parent. One that the parent lacks gets none. */
export function refresh(expander: Expander, paths: Iterable<string>, { justMerged = false } = {}): void {
  const { workingCopy, ui } = expander.repo;
  const { parent } = workingCopy;
  for (const path of [...new Set(paths)].filter((candidate) => expander.covers(candidate)).sort()) {
    const changed = workingCopy.reformat(path, (contents) => {
      const source = justMerged && expander.syntax.hasKeywords(contents) ? lastChanger(parent, path) : parent;
      return expander.expandAsIn(source, path, expander.syntax.shrink(contents));
    });
    if (changed) report(ui, path, parent.file(path) ? "expanding" : "shrinking");
  }
}

/**
 * Gives the refresh that a commit, an update or a rewrite calls for. A rewrite can leave a file's contents alone
 * and still give its last change another hash, so the files of the unpublished changesets on either side count.
 */
export function planRefresh(
  expander: Expander,
  from: readonly Changeset[],
  to: readonly Changeset[],
  onRefreshed: (paths: readonly string[]) => void,
): () => void {
  const { repo } = expander;
  if (to.length !== 1) return () => {};
  const [parent] = to;
  const { modified, added } = parent.changesSince(from[0] ?? repo.nullChangeset);
  const filesOf = (changesets: readonly Changeset[]) => changesets.flatMap(({ files }) => files);
  const rewritten = filesOf(repo.query`only(${parent}, ${from}) and not public()`);
  const left = filesOf(repo.query`only(${from}, ${parent}) and not public()`);
  const paths = withoutConflicts(repo, [
    ...[...modified, ...added, ...rewritten].filter((path) => parent.file(path)),
    ...left,
  ]);
  const justMerged = from.length === 2 && from.every(({ id }, index) => parent.parents[index]?.id === id);
  return () => {
    refresh(expander, paths, { justMerged });
    onRefreshed(paths);
  };
}

/** Shrinks new copies of files with keywords: the copy may not be covered, and has no last change yet. */
export function shrinkCopies(expander: Expander): void {
  const { root, workingCopy, ui } = expander.repo;
  for (const [path, source] of workingCopy.copies()) {
    if (!expander.covers(resolveLinks(root, source))) continue;
    if (workingCopy.reformat(path, (contents) => expander.syntax.shrink(contents)))
      report(ui, path, "shrinking");
  }
}

/** `cp` of a symbolic link copies the file that it leads to. */
function resolveLinks(root: string, path: string): string {
  try {
    return platform.paths.relative(root, platform.files.realPath(`${root}/${path}`));
  } catch {
    return path;
  }
}
