import { defaultDate, defaultUser } from "../history/authorship.ts";
import type { Changeset } from "../history/changeset.ts";
import type { NewChangeset } from "../history/new-changeset.ts";
import type { MergedInMemory } from "../merge/in-memory.ts";
import { untrackedRefusal } from "../preflight/merges.ts";
import { blocksCheckoutOf, requireNoObstacles } from "../preflight/obstacles.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import type { Description, MergeRequest, PatchRequest } from "./types.ts";

/** What the working copy would be, had the work been done there. */
export interface VirtualCheckout {
  readonly parent: Changeset;
  readonly branch: string;
  /** The merges and patches since the last commit, which are done again on disk if the working copy is needed. */
  readonly merges: (MergeRequest | PatchRequest)[];
  result?: MergedInMemory;
}

type Contents = Pick<NewChangeset, "parents" | "files" | "mergeExtras">;

/** What a commit of the checkout would hold. `secondParent` overrides the one that the last merge left. */
export function contentsOf(
  { parent, result }: VirtualCheckout,
  secondParent: Changeset | null | undefined,
): Contents {
  if (!result) return { parents: secondParent ? [parent, secondParent] : [parent], files: new Map() };
  if (secondParent === undefined || secondParent?.id === result.parents[1]?.id) return result;
  result.tree.setSecondParent(secondParent ?? undefined);
  return { ...result, parents: result.tree.parents, files: result.tree.changes() };
}

export function planCommit(
  repo: RepositoryStorage,
  description: Description,
  branch: string,
  { parents, files, mergeExtras }: Contents,
): NewChangeset {
  const { message, phase, user = defaultUser(repo), date = defaultDate(repo) } = description;
  return { parents, files, mergeExtras, message, phase, user, date, extra: { branch, ...description.extra } };
}

/** Throws if the checkout and its merges could not be brought to the disk just as they are in memory. */
export function requireRoomFor(repo: WorkingRepository, { parent, merges, result }: VirtualCheckout): void {
  requireNoObstacles(repo, parent);
  for (const merge of merges)
    if ("source" in merge) requireNoObstacles(repo, merge.source, merge.source.files);
  // A merge that follows a rename writes names that neither side has changed.
  const blocked = [...(result?.files ?? [])].flatMap(([path, file]) =>
    file && blocksCheckoutOf(repo, path, () => file.read()) ? { kind: "file" as const, path } : [],
  );
  if (blocked.length > 0) throw untrackedRefusal(repo.workingCopy, blocked);
}
