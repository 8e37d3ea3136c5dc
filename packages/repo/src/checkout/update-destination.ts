// Where `hg update` goes when it is not told.

import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import { firstLine } from "@amalgam/base/strings";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { successorsSets } from "../evolution/successors-sets.ts";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";
import { activeSubbranch, qualifiedName } from "../history/subbranches.ts";
import { isActiveOnParent, relatedBookmarks } from "../names/bookmark-moves.ts";
import type { NamedHistory } from "../names/named-history.ts";

export interface UpdateDestination {
  readonly changeset: Changeset;
  /** Where the active bookmark is, if it is to come along. */
  readonly moveBookmarkFrom?: NodeId;
  /** The active bookmark, if it has moved away and is being followed. */
  readonly bookmark?: string;
}

function newest(repo: History, revs: readonly number[]): Changeset | undefined {
  return revs.length > 0 ? repo.changeset(revs.reduce((left, right) => Math.max(left, right))) : undefined;
}

/** The newest successor, or for a pruned changeset its newest ancestor that is not obsolete. */
function replacementOf(repo: EvolvingHistory, obsolete: Changeset): Changeset {
  const successors = successorsSets(repo, obsolete.id).flatMap((set) =>
    set.map((id) => repo.changeset(id).rev),
  );
  const ancestors = new Set([obsolete.rev]);
  for (const rev of ancestors) {
    const changeset = repo.changeset(rev);
    if (changeset.obsolete) for (const parent of changeset.parents) ancestors.add(parent.rev);
  }
  const alive = [...ancestors].filter((rev) => !repo.changeset(rev).obsolete);
  return newest(repo, successors) ?? newest(repo, alive) ?? repo.changeset(NULL_REV);
}

function branchDestination(repo: NamedHistory, parent: Changeset, branch: string): Changeset {
  const { branches } = repo;
  if (branches.heads(branch, { closed: true }).length > 0) {
    const ahead = (closed: boolean) =>
      newest(
        repo,
        branches.heads(branch, { closed }).filter((rev) => parent.isAncestorOf(repo.changeset(rev))),
      );
    return ahead(false) ?? ahead(true) ?? parent;
  }
  if (branch !== "default" || !parent.isNull) return parent;
  return (
    newest(
      repo,
      branches.names().flatMap((name) => branches.heads(name)),
    ) ?? repo.tip
  );
}

/** @param clean Whether uncommitted changes are to be thrown away, and with them a new branch name. */
export function updateDestination(repo: NamedHistory, clean = false): UpdateDestination {
  const [parent] = repo.workingCopy.parents;
  const { active } = repo.bookmarks;
  const moveBookmarkFrom = isActiveOnParent(repo) ? parent.id : undefined;
  if (parent.obsolete && parent.children.length === 0)
    return { changeset: replacementOf(repo, parent), moveBookmarkFrom };
  const marked = active === undefined || moveBookmarkFrom ? undefined : repo.bookmarks.get(active);
  if (marked !== undefined) return { changeset: repo.changeset(marked), bookmark: active };
  const branch = qualifiedName((clean ? parent : repo.workingCopy).branch, activeSubbranch(repo));
  return { changeset: branchDestination(repo, parent, branch), moveBookmarkFrom };
}

function reportOtherBookmarks(repo: NamedHistory, active: string): void {
  const current = repo.bookmarks.get(active);
  const others = relatedBookmarks(repo, active).filter(([, id]) => id !== current).length;
  if (others > 0 && isActiveOnParent(repo)) {
    repo.ui.status(`${others} other divergent bookmarks for "${repo.ui.encoding.toLocal(active)}"\n`);
  }
}

/** After an update to the default destination, tells of the other places that it could have gone. */
export function reportOtherDestinations(repo: NamedHistory): void {
  const { ui, branches, bookmarks, workingCopy } = repo;
  if (bookmarks.active !== undefined) {
    reportOtherBookmarks(repo, bookmarks.active);
    return;
  }
  const [parent] = workingCopy.parents;
  if (!branches.heads(workingCopy.branch, { closed: true }).includes(parent.rev)) return;
  const others = branches.heads(workingCopy.branch).filter((rev) => rev !== parent.rev).length;
  const branch = ui.encoding.toLocal(workingCopy.branch);
  if (parent.closesBranch) {
    ui.warn(`no open descendant heads on branch "${branch}", updating to a closed head\n`);
    if (others === 0) ui.warn(`(committing will reopen branch "${branch}")\n`);
    else ui.warn(`(committing will reopen the head, use 'hg heads .' to see ${others} other heads)\n`);
  } else if (others > 0) {
    ui.status(`updated to "${parent.shortId}: ${ui.encoding.toLocal(firstLine(parent.message))}"\n`);
    ui.status(`${others} other heads for branch "${branch}"\n`);
  }
}
