import { type Changeset, HgError, type NewChangeset, type NewFile, type Repository } from "amalgam-hg";

/** The working copy's parent, once it is certain that it can be rewritten. */
export function rewritableParent(repo: Repository, verb: string): Changeset {
  const { parent, secondParent } = repo.workingCopy;
  if (secondParent) throw new HgError("state", `cannot ${verb} changesets while merging`);
  repo.requireRewritable([parent], verb);
  if (parent.parents.length > 1) throw new HgError("input", `cannot ${verb} merge changeset`);
  return parent;
}

/** A changeset's changes to some of its files, as a new changeset takes them. */
export function filesOf(changeset: Changeset, paths: readonly string[]): Map<string, NewFile | null> {
  return new Map(
    paths.map((path) => {
      const file = changeset.file(path);
      return [path, file ? { contents: file.read(), flag: file.flag, copySource: file.copySource } : null];
    }),
  );
}

/** Puts a new changeset, or none, in the place of the working copy's parent. By default no file changes. */
export function replaceParent(
  repo: Repository,
  operation: string,
  replacement?: NewChangeset,
  { note, keepFiles = true }: { readonly note?: string; readonly keepFiles?: boolean } = {},
): void {
  const old = repo.workingCopy.parent;
  repo.transaction(operation, () => {
    const created = replacement && repo.createChangeset({ ...replacement, phase: old.phase });
    const replacements = [{ old: [old], successors: created ? [created] : [] }];
    repo.rewrite({ operation }, (rewrite) => rewrite.finish({ replacements, note, keepFiles }));
  });
}
