// Gets the working copy off the changesets that are to go.
import type { Changeset, Repository } from "amalgam-hg";

/** Where it goes, if it has to: to the parent of what is stripped, staying on its branch if it can. */
export function refuge(
  repo: Repository,
  roots: readonly Changeset[],
  stripped: ReadonlySet<string>,
): Changeset | undefined {
  const { parent, secondParent, branch } = repo.workingCopy;
  const parents = secondParent ? [parent, secondParent] : [parent];
  if (!parents.some(({ id }) => stripped.has(id))) return undefined;
  const root = roots.find((candidate) => parents.some((each) => candidate.isAncestorOf(each))) ?? roots[0];
  const base = root.parents[0] ?? repo.nullChangeset;
  if (base.branch === branch) return base;
  const reached = new Map(parents.map((each) => [each.id, each]));
  for (const [id, changeset] of reached) {
    if (stripped.has(id)) for (const each of changeset.parents) reached.set(each.id, each);
  }
  const onBranch = [...reached.values()].filter(
    (each) => each.rev >= 0 && !stripped.has(each.id) && each.branch === branch,
  );
  return onBranch.sort((left, right) => right.rev - left.rev)[0] ?? base;
}

/** Makes `target` the parent without touching a file, so that the stripped changes show as uncommitted. */
export function reparent(repo: Repository, target: Changeset): void {
  const { workingCopy } = repo;
  const { parent, branch } = workingCopy;
  // Tracking becomes as the target has it. Only a copy over a file that the strip leaves alone stays recorded.
  const copies = workingCopy
    .trackingChanges()
    .filter(
      ({ path, tracked, fromMerge }) => tracked && !fromMerge && parent.file(path) && target.file(path),
    );
  const leftBehind = copies.length > 0 ? repo.query`only(${parent}, ${target})` : [];
  const touched = new Set(leftBehind.flatMap(({ files }) => files));
  const tracking = copies.filter(({ path }) => !touched.has(path));
  workingCopy.prepareRestore({
    parents: [target],
    branch,
    tracking,
    files: new Map(),
    borrowsNothing: true,
  })();
}
