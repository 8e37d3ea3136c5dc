// Writes a store's history again into an empty store of another format. Revision numbers stay the same.

import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { readFileChunks } from "@amalgam/base/streams/chunks";
import type { Ui } from "@amalgam/base/ui";
import { foldersOf } from "../manifest/trees.ts";
import { changedPaths } from "../recovery/rebuild-fncache.ts";
import type { Revlog } from "../revlog/revlog.ts";
import type { Store } from "../store.ts";
import type { Transaction } from "../transaction/transaction.ts";

/** The revlogs whose revisions are stored anew. The files of the others are copied. */
export interface RevlogChoice {
  readonly filelogs: boolean;
  readonly manifest: boolean;
  readonly changelog: boolean;
}

/** Each text is checked against its hash on the way. */
function storeAgain(from: Revlog, to: Revlog, transaction: Transaction): void {
  for (let rev = 0; rev < from.length; rev++) {
    const base = from.deltaBase(rev);
    const [id, parent1, parent2] = [rev, from.parent1(rev), from.parent2(rev)].map((each) => from.id(each));
    const revision = { id, parent1, parent2, linkRev: from.linkRev(rev), flags: from.flags(rev) };
    if (to.addDelta({ ...revision, base: from.id(base), delta: from.delta(base, rev) }, transaction) !== rev)
      throw new HgError("storage", `${from.name}@${rev}: the revision is there twice`);
  }
}

export function convertStore(source: Store, target: Store, choice: RevlogChoice, ui: Ui): void {
  const transaction = target.begin("upgrade", () => {});
  const carry = (from: Revlog, to: () => Revlog, isStoredAgain: boolean) => {
    if (isStoredAgain) return storeAgain(from, to(), transaction);
    for (const name of [`${from.name}.d`, `${from.name}.i`]) {
      if (!source.directory.exists(source.files.encode(name))) continue;
      for (const chunk of readFileChunks(source.files.pathOf(name))) transaction.append(name, chunk);
    }
    to().refresh();
  };
  try {
    // The fncache may have lost names, and the changelog does not name every file of a merge.
    const paths = sortedText(new Set([...source.files.filelogPaths(), ...changedPaths(source, ui)]));
    const progress = ui.progress("migrating", { unit: "files", total: paths.length });
    for (const path of paths) {
      progress.increment(1);
      carry(source.filelog(path), () => target.filelog(path), choice.filelogs);
    }
    progress.done();
    const [from, to] = [source.manifests.trees, target.manifests.trees];
    if (from && to)
      for (const folder of foldersOf(paths))
        carry(from.revlog(folder), () => to.revlog(folder), choice.manifest);
    carry(source.manifests.revlog, () => target.manifests.revlog, choice.manifest);
    carry(source.changelog, () => target.changelog, choice.changelog);
    transaction.close();
    target.removeUndoFiles();
  } finally {
    target.close();
  }
}
