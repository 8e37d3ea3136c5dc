import { defaultDate, defaultUser } from "../history/authorship.ts";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";
import type { NewChangeset } from "../history/new-changeset.ts";
import { onSubbranch, subbranchOf } from "../history/subbranches.ts";
import type { MergedInMemory } from "../merge/in-memory.ts";
import { untrackedRefusal } from "../preflight/merges.ts";
import { blocksCheckoutOf, requireNoObstacles } from "../preflight/obstacles.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import type { Description, MergeRequest, PatchRequest } from "./types.ts";

/** What a commit is on unless its extras say otherwise. */
interface Place {
  readonly branch: string;
  readonly subbranch: string;
}

export function placeOf(changeset: Changeset | undefined): Place {
  return { branch: changeset?.branch ?? "default", subbranch: changeset ? subbranchOf(changeset) : "" };
}

/** What the working copy would be, had the work been done there. */
export interface VirtualCheckout extends Place {
  readonly parent: Changeset;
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
  repo: History,
  description: Description,
  { branch, subbranch }: Place,
  { parents, files, mergeExtras }: Contents,
): NewChangeset {
  const { message, phase, user = defaultUser(repo), date = defaultDate(repo) } = description;
  const extra = { branch, ...onSubbranch(repo, description.extra, subbranch) };
  return { parents, files, mergeExtras, message, phase, user, date, extra };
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
