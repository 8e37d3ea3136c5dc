import type { Changeset, Repository } from "amalgam-hg";

/** Hidden ones too, which a strip takes along. Oldest first. */
export function withDescendants(repo: Repository, roots: readonly Changeset[]): Changeset[] {
  const revs = new Set(roots.map(({ rev }) => rev));
  const found: Changeset[] = [];
  const first = roots.reduce((lowest, root) => Math.min(lowest, root.rev), repo.size);
  for (let rev = first; rev < repo.size; rev++) {
    const changeset = repo.changeset(rev);
    if (!revs.has(rev) && !changeset.parents.some((parent) => revs.has(parent.rev))) continue;
    revs.add(rev);
    found.push(changeset);
  }
  return found;
}
