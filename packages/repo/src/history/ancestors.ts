import { compareText } from "@amalgam/base/bytes";
import { isHgError } from "@amalgam/base/errors";
import { NULL_REV } from "@amalgam/base/node-id";
import { commonAncestorHeads, commonAncestor as deepestCommonAncestor } from "@amalgam/store/revlog/graph";
import type { Changeset } from "./changeset.ts";
import type { History } from "./history.ts";

/** In the order of their hashes. Unrelated changesets have the null one in common. */
function candidatesOf({ repo, rev }: Changeset, other: Changeset): Changeset[] {
  const revs = commonAncestorHeads(repo.changelog, rev, other.rev);
  const changesets = (revs.length > 0 ? revs : [NULL_REV]).map((head) => repo.changeset(head));
  return changesets.sort((left, right) => compareText(left.id, right.id));
}

function preferredAmong(repo: History, candidates: readonly Changeset[]): Changeset | undefined {
  for (const symbol of repo.config.list("merge", "preferancestor")) {
    try {
      const { id } = repo.lookup(symbol);
      const preferred = candidates.find((candidate) => candidate.id === id);
      if (preferred) return preferred;
    } catch (error) {
      if (!isHgError(error)) throw error;
    }
  }
  return undefined;
}

/** The best common ancestor. Of several, the one that `merge.preferancestor` names, or else the deepest. */
export function commonAncestor(first: Changeset, second: Changeset): Changeset {
  const { repo } = first;
  const candidates = candidatesOf(first, second);
  if (candidates.length === 1) return candidates[0];
  return (
    preferredAmong(repo, candidates) ??
    repo.changeset(deepestCommonAncestor(repo.changelog, first.rev, second.rev))
  );
}

/** The ancestors that bid in a merge: all of the best ones, unless the user prefers one. */
export function mergeAncestors(local: Changeset, other: Changeset): Changeset[] {
  const { config, ui } = local.repo;
  const candidates = candidatesOf(local, other);
  if (candidates.length === 1 || config.list("merge", "preferancestor", ["*"]).join() === "*")
    return candidates;
  const chosen = commonAncestor(local, other);
  ui.status(`note: using ${chosen.shortId} as ancestor of ${local.shortId} and ${other.shortId}\n`);
  for (const { id, shortId } of candidates) {
    if (id !== chosen.id) ui.status(`      alternatively, use --config merge.preferancestor=${shortId}\n`);
  }
  return [chosen];
}
