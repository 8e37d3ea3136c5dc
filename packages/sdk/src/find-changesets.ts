import type { Changeset } from "@amalgam/api/interfaces/changeset";
import type { Repository } from "@amalgam/api/interfaces/repository";

/** The changesets with these hashes that the repository has, hidden ones too. Oldest first. */
export function findChangesets(repo: Repository, ids: Iterable<string>): Changeset[] {
  return [...ids].flatMap((id) => repo.find(id) ?? []).sort((left, right) => left.rev - right.rev);
}
