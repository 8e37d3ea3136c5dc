// A narrow clone cannot make a revision of a file or a folder that it lacks. It can only name one that exists.

import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import type { CopySource } from "@amalgam/store/filelog";
import { outsideNarrowClone } from "@amalgam/store/layout/narrowing";
import type { ManifestEntry } from "@amalgam/store/manifest/manifest";
import { foldersOf, isFolder } from "@amalgam/store/manifest/trees";
import type { Changeset } from "../history/changeset.ts";
import type { FileChange } from "../history/new-changeset.ts";
import { unseenChanges } from "../merge/plan/unseen.ts";
import type { MergeState } from "../merge/state/state.ts";

/** In a narrow clone, the other side of the merge that has been made on this parent. */
export function mergedSide({ repo, id }: Changeset, state: MergeState): Changeset | undefined {
  return repo.store.narrowing && state.isActive && state.localId === id
    ? repo.changeset(state.otherId)
    : undefined;
}

/** What the merge in the working copy takes from its other side, outside the narrow clone. */
export function mergedUnseen(parent: Changeset, state: MergeState): [string, FileChange | undefined][] {
  const source = mergedSide(parent, state);
  if (!source) return [];
  return unseenChanges(state.extras).map((path) => [
    path,
    source.has(path) ? { read: () => source.read(path), flag: source.flag(path), source } : undefined,
  ]);
}

function introducerOf(source: Changeset, path: string): Changeset {
  const id = source.fileId(path);
  for (let changeset = source; ; ) {
    const earlier = changeset.parents.find((parent) => parent.fileId(path) === id);
    if (!earlier) return changeset;
    changeset = earlier;
  }
}

/**
 * The entry for a change outside the narrow clone, and the files that the changeset lists for it. The revision must
 * have the parents that a new one would: a peer that lacked the ones in between could never be sent it.
 */
export function takeUnseen(
  { parent1, parent2 }: Record<"parent1" | "parent2", Changeset>,
  path: string,
  file: FileChange | undefined,
): { entry: ManifestEntry | undefined; listed: readonly string[] } {
  const before = parent1.manifest.find(path);
  const entry = file?.source?.manifest.find(path);
  if (file && !entry) throw outsideNarrowClone(path, "change");
  if (entry?.id === before?.id && entry?.flag === before?.flag) return { entry, listed: [] };
  const isFromSecond = !parent2.isNull && entry?.id === parent2.fileId(path);
  if (isFromSecond) return { entry, listed: isFolder(path) ? [] : [path] };
  if (!isFolder(path) && (!entry || entry.id === before?.id)) return { entry, listed: [path] };
  // Nothing here tells which files a folder held.
  if (!file?.source) throw outsideNarrowClone(path, "remove");
  const introducer = introducerOf(file.source, path);
  if (
    introducer.parent1.fileId(path) !== before?.id ||
    introducer.parent2.fileId(path) !== parent2.fileId(path)
  ) {
    throw new HgError("abort", `cannot combine the changes to '${path}' - it is outside the narrow clone`, {
      hint: "use 'hg tracked --addinclude' to fetch it",
    });
  }
  return {
    entry,
    listed: isFolder(path) ? introducer.files.filter((each) => each.startsWith(path)) : [path],
  };
}

/** No manifest here lists the source of such a copy, but it is still the same while its folder is. */
export function copyFromUnseenFolder(
  { parent1: parent, parent2 }: Record<"parent1" | "parent2", Changeset>,
  path: string,
  { source }: FileChange,
): { parents: readonly [NodeId, NodeId]; copy: CopySource } | undefined {
  const id = source?.fileId(path);
  if (!source || !id || parent.has(path) || !parent2.isNull) return undefined;
  const filelog = parent.repo.store.filelog(path);
  const copy = filelog.copySource(filelog.rev(id));
  const folder = foldersOf(copy ? [copy.path] : []).find((each) => parent.has(each));
  const isSame = folder && introducerOf(source, path).parent1.fileId(folder) === parent.fileId(folder);
  return copy && isSame ? { parents: [NULL_ID, NULL_ID], copy } : undefined;
}
