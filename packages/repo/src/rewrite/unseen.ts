import { outsideNarrowClone } from "@amalgam/store/layout/narrowing";
import type { Replacement } from "../evolution/create-markers.ts";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";

/** A command that makes successors from the files that it can see must not lose what else a changeset changed. */
export function requireUnseenKept(repo: History, replacements: readonly Replacement[]): void {
  for (const { old, successors } of replacements.filter((each) => each.successors.length > 0)) {
    for (const former of old.map((id) => repo.changeset(id))) {
      for (const [path, { after }] of former.parent1.manifest.diff(former.manifest)) {
        if (repo.store.hasHistoryOf(path)) continue;
        const isIn = (id: string) => {
          const entry = repo.changeset(id).manifest.find(path);
          return entry?.id === after?.id && entry?.flag === after?.flag;
        };
        const isInherited = former.isMerge && isIn(former.parent2.id);
        if (!isInherited && !successors.some(isIn)) throw outsideNarrowClone(path, "rewrite the change to");
      }
    }
  }
}

/** A patch has only the files that can be read. */
export function requireAllSeen(from: Changeset, to: Changeset): void {
  const { store } = to.repo;
  for (const path of store.narrowing ? from.manifest.diff(to.manifest).keys() : [])
    if (!store.hasHistoryOf(path)) throw outsideNarrowClone(path, "make a patch of");
}
