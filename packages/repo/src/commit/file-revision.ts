import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import type { Filelog } from "@amalgam/store/filelog";
import { isAncestor } from "@amalgam/store/revlog/graph";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";
import type { FileChange, MergeExtras } from "../history/new-changeset.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import { copyFromUnseenFolder } from "./unseen.ts";

export interface FileCommit {
  readonly repo: History;
  readonly transaction: RepositoryTransaction;
  readonly parent1: Changeset;
  readonly parent2: Changeset;
  readonly linkRev: number;
  readonly mergeExtras: MergeExtras | undefined;
}

interface Ancestry {
  readonly parents: readonly [NodeId, NodeId];
  readonly copy?: { readonly path: string; readonly id: NodeId };
}

/** A copy has no first parent: its source stands in for it. The second is the side that the source is not from. */
function ancestryOfCopy(
  commit: FileCommit,
  path: string,
  source: string,
  [first, second]: Ancestry["parents"],
): Ancestry {
  const [inFirst, inSecond] = [commit.parent1.fileId(source), commit.parent2.fileId(source)];
  if (inSecond !== undefined && (second === NULL_ID || inFirst === undefined)) {
    return { parents: [NULL_ID, first], copy: { path: source, id: inSecond } };
  }
  if (inFirst !== undefined) return { parents: [NULL_ID, second], copy: { path: source, id: inFirst } };
  commit.repo.ui.warn(`warning: can't find ancestor for '${path}' copied from '${source}'!\n`);
  return { parents: [first, second] };
}

/** A file keeps both parents only if it was really merged. */
function mergedParents(
  commit: FileCommit,
  filelog: Filelog,
  path: string,
  [first, second]: Ancestry["parents"],
): Ancestry["parents"] {
  if (first === NULL_ID) return [second, NULL_ID];
  if (second === NULL_ID) return [first, NULL_ID];
  if (commit.mergeExtras) {
    const extras = commit.mergeExtras(path);
    if (extras?.get("filenode-source") === "other") return [second, NULL_ID];
    if (extras?.get("merged") !== "yes") return [first, NULL_ID];
  }
  const [firstRev, secondRev] = [filelog.rev(first), filelog.rev(second)];
  if (isAncestor(filelog, firstRev, secondRev)) return [second, NULL_ID];
  return isAncestor(filelog, secondRev, firstRev) ? [first, NULL_ID] : [first, second];
}

/** Gives the file's revision, a new one if needed, and whether the changeset lists the file as changed. */
export function writeFileRevision(
  commit: FileCommit,
  path: string,
  file: FileChange,
): { id: NodeId; isRecorded: boolean } {
  const entries = [commit.parent1.manifest.find(path), commit.parent2.manifest.find(path)];
  const ids = [entries[0]?.id ?? NULL_ID, entries[1]?.id ?? NULL_ID] as const;
  if (file.id !== undefined && ids.includes(file.id)) {
    return { id: file.id, isRecorded: entries.some((entry) => entry && entry.flag !== file.flag) };
  }
  const filelog = commit.repo.store.filelog(path);
  const { parents, copy }: Ancestry =
    (commit.repo.store.narrowing && copyFromUnseenFolder(commit, path, file)) ??
    (file.copySource && file.copySource !== path
      ? ancestryOfCopy(commit, path, file.copySource, ids)
      : { parents: mergedParents(commit, filelog, path, ids) });
  const { storedAs } = file;
  if (storedAs && !copy && parents[1] === NULL_ID && filelog.isChangeOf(storedAs, parents[0]))
    return { id: storedAs, isRecorded: true };
  // Keeping a file that the merge would have removed is a decision, which a new revision records.
  const wasRescued =
    commit.mergeExtras?.(path)?.get("merge-removal-candidate") === "yes" &&
    commit.repo.config.boolean("experimental", "merge-track-salvaged");
  const hasOneParent = parents[0] !== NULL_ID && parents[1] === NULL_ID;
  const mayKeep = hasOneParent && !wasRescued;
  const contents = mayKeep && storedAs === parents[0] ? undefined : file.read();
  if (!contents || (mayKeep && filelog.hasContents(filelog.rev(parents[0]), contents))) {
    return { id: parents[0], isRecorded: entries[0] !== undefined && entries[0].flag !== file.flag };
  }
  const revision = {
    contents,
    copySource: copy,
    parent1: parents[0],
    parent2: parents[1],
    linkRev: commit.linkRev,
  };
  return { id: filelog.addContents(revision, commit.transaction), isRecorded: true };
}
