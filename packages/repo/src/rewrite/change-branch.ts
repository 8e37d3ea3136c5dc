import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { rootsOf } from "@amalgam/store/revlog/graph";
import { update } from "../checkout/update.ts";
import { writeChangeset } from "../commit/write.ts";
import type { Changeset } from "../history/changeset.ts";
import type { NamedHistory } from "../names/named-history.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { replaceChangesets } from "./replace.ts";
import { requireRewritable } from "./rewritable.ts";

/** Whether starting a branch with this name on top of these parents would take up an existing one. */
export function shadowsBranch(repo: NamedHistory, name: string, parents: readonly Changeset[]): boolean {
  return repo.branches.has(name) && parents.every((parent) => parent.branch !== name);
}

function requireMovable(repo: NamedHistory, revs: readonly number[], branch: string, force: boolean): void {
  if (revs.length === 0) throw new HgError("input", "empty revision set");
  const roots = rootsOf(repo.changelog, revs);
  if (roots.length > 1) throw new HgError("input", "cannot change branch of non-linear revisions");
  requireRewritable(repo, revs, "change branch of");
  if (!force && shadowsBranch(repo, branch, repo.changeset(roots[0]).parents)) {
    throw new HgError("input", "a branch of the same name already exists");
  }
}

/** Rewrites changesets to be on another branch, with the same files. The working copy follows them. */
export function changeBranch(
  repo: WorkingRepository,
  selected: Iterable<number>,
  branch: string,
  force = false,
): void {
  const revs = [...selected].map((rev) => repo.changeset(rev).rev).sort((left, right) => left - right);
  const rewrite = () => {
    repo.services.checkUnfinished({ skipMerge: true });
    repo.workingCopy.requireClean();
    requireMovable(repo, revs, branch, force);
    const rewritten = new Map<NodeId, Changeset>();
    for (const old of revs.map((rev) => repo.changeset(rev))) {
      if (old.branch === branch && !old.parents.some(({ id }) => rewritten.has(id))) continue;
      const { user, date, message, phase } = old;
      const parents = old.parents.map((parent) => rewritten.get(parent.id) ?? parent);
      const extra = { ...old.extra, branch, branch_change: old.id };
      rewritten.set(
        old.id,
        writeChangeset(repo, {
          parents,
          files: new Map(),
          sameFilesAs: old,
          user,
          date,
          message,
          extra,
          phase,
        }),
      );
    }
    const replacements = [...rewritten].map(([old, { id }]) => ({ old: [old], successors: [id] }));
    replaceChangesets(repo, replacements, { operation: "branch-change" });
    const newParent = rewritten.get(repo.workingCopy.parent1.id);
    if (newParent) update(repo, newParent, { check: "none" });
    repo.ui.status(`changed branch on ${rewritten.size} changesets\n`);
  };
  repo.withLocks(() => repo.transaction("branches", rewrite));
}
