import { NULL_REV, WORKING_REV } from "@amalgam/base/node-id";
import { MergeState } from "@amalgam/repo/merge/state";
import type { LocalRepository } from "@amalgam/repo/repository";
import type { Revision } from "../revision.ts";
import { parentPair } from "../revset/ancestry.ts";

/** Gives the character that stands for a changeset in a graph. */
export function graphSymbolChooser(repo: LocalRepository): (revision: Revision) => string {
  const [parent1, parent2] = parentPair(repo, WORKING_REV);
  const merge = MergeState.read(repo);
  const inConflict = merge.unresolved().length > 0 ? [merge.localId, merge.otherId] : [];
  return (revision) => {
    const { rev } = revision;
    if (rev === parent1 || (rev === parent2 && rev !== NULL_REV)) return "@";
    if (inConflict.includes(revision.id)) return "%";
    if (revision.isObsolete) return "x";
    if (revision.instabilities.length > 0) return "*";
    return revision.closesBranch ? "_" : "o";
  };
}
