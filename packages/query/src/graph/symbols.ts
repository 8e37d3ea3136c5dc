import { NULL_REV, WORKING_REV } from "@amalgam/base/node-id";
import type { History } from "@amalgam/repo/history/history";
import { MergeState } from "@amalgam/repo/merge/state/state";
import type { Revision } from "../revisions/revision.ts";
import { parentPair } from "../sets/ancestry.ts";

/** The character that stands for a changeset in a graph, whatever the working copy is doing. */
export function ownGraphSymbol(revision: Revision): string {
  if (revision.isObsolete) return "x";
  if (revision.instabilities.length > 0) return "*";
  return revision.closesBranch ? "_" : "o";
}

/** Like `ownGraphSymbol`, and marks the working copy's parents and the sides of an unresolved merge. */
export function graphSymbolChooser(repo: History): (revision: Revision) => string {
  const [parent1, parent2] = parentPair(repo, WORKING_REV);
  const merge = MergeState.read(repo);
  const inConflict = merge.unresolved().length > 0 ? [merge.localId, merge.otherId] : [];
  return (revision) => {
    const { rev } = revision;
    if (rev === parent1 || (rev === parent2 && rev !== NULL_REV)) return "@";
    return inConflict.includes(revision.id) ? "%" : ownGraphSymbol(revision);
  };
}
