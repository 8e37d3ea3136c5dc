// The earlier revisions of a file, through copies and renames.
import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import type { RepositoryStorage } from "../storage/repository-storage.ts";

export interface FileRevision {
  readonly path: string;
  readonly id: NodeId;
}

interface Located extends FileRevision {
  readonly rev: number;
  readonly linkRev: number;
}

function locate(repo: RepositoryStorage, path: string, revision: number | NodeId): Located {
  // The source of a copy may be outside a narrow clone, where its line ends.
  if (typeof revision !== "number" && !repo.store.hasHistoryOf(path))
    return { path, id: revision, rev: NULL_REV, linkRev: NULL_REV };
  const filelog = repo.store.filelog(path);
  const rev = typeof revision === "number" ? revision : filelog.rev(revision);
  return { path, id: filelog.id(rev), rev, linkRev: filelog.linkRev(rev) };
}

function parentsOf(repo: RepositoryStorage, { path, rev }: Located): Located[] {
  const filelog = repo.store.filelog(path);
  const parents = [filelog.parent1(rev), filelog.parent2(rev)]
    .filter((parent) => parent !== NULL_REV)
    .map((parent) => locate(repo, path, parent));
  const copy = filelog.copySource(rev);
  return copy ? [locate(repo, copy.path, copy.id), ...parents] : parents;
}

/** The revision itself and then its ancestors, from the one committed last. */
export function* lineage(repo: RepositoryStorage, file: FileRevision): Generator<Located, undefined> {
  const waiting = [locate(repo, file.path, file.id)];
  for (let current = waiting.pop(); current; current = waiting.pop()) {
    yield current;
    for (const parent of parentsOf(repo, current)) {
      if (!waiting.some(({ id, linkRev }) => id === parent.id && linkRev === parent.linkRev))
        waiting.push(parent);
    }
    waiting.sort((left, right) => left.linkRev - right.linkRev || (left.id < right.id ? -1 : 1));
  }
}

/** Whether any revision of the file, on any branch, is a copy. */
export function wasEverCopied(repo: RepositoryStorage, path: string): boolean {
  const filelog = repo.store.filelog(path);
  for (let rev = 0; rev < filelog.length; rev++) if (filelog.copySource(rev)) return true;
  return false;
}

/** Whether two revisions come from one file, rather than from two that had the same name. */
export function areRelated(repo: RepositoryStorage, first: FileRevision, second: FileRevision): boolean {
  const firstLineage = lineage(repo, first);
  const secondLineage = lineage(repo, second);
  let left = firstLineage.next().value;
  let right = secondLineage.next().value;
  while (left && right) {
    if (left.linkRev === right.linkRev) return left.path === right.path && left.id === right.id;
    if (left.linkRev > right.linkRev) left = firstLineage.next().value;
    else right = secondLineage.next().value;
  }
  return false;
}
