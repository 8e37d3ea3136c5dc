import type { Changeset } from "@amalgam/repo/history/changeset";
import type { RepositoryVisit } from "../request/visit.ts";

/** One page of a list that runs from new to old, and where the pages beside it start. */
export interface Window {
  readonly changesets: readonly Changeset[];
  readonly newer?: Changeset;
  readonly older?: Changeset;
}

function servedFrom(visit: RepositoryVisit, start: number, step: 1 | -1, count: number): Changeset[] {
  const { repo } = visit;
  const excluded = repo.visibility.excluded("served");
  const changesets: Changeset[] = [];
  for (let rev = start; rev >= 0 && rev < repo.changelog.length && changesets.length < count; rev += step) {
    if (!excluded.has(rev)) changesets.push(repo.changeset(rev));
  }
  return changesets;
}

export function windowAt(visit: RepositoryVisit, top: Changeset, count: number): Window {
  const changesets = servedFrom(visit, top.rev, -1, count + 1);
  const [older] = changesets.splice(count);
  return { changesets, older, newer: servedFrom(visit, top.rev + 1, 1, count).at(-1) };
}

export function servedCount({ repo }: RepositoryVisit): number {
  return repo.changelog.length - repo.visibility.excluded("served").size;
}
