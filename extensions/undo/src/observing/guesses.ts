// What can be told of another program's work from the traces that it leaves.
import { type Changeset, type MetadataFiles, type Phase, type Repository, toText } from "amalgam-hg";
import { type CheckoutChange, firstParent, type MoveList, type WorkingView } from "../log/format.ts";
import type { OperationLog } from "../log/log.ts";
import { otherShares, type Share, workingCopyName } from "../log/shares.ts";
import { type ObservedChange, withoutPublishing } from "./history.ts";
import { sideOf, viewOf } from "./working-notes.ts";

interface LastTransaction {
  readonly firstRev: number;
  readonly name: string;
}

/** Mercurial's note of its last transaction, which is the only clue to what it was asked to do. */
export function lastTransaction(metadata: MetadataFiles): LastTransaction {
  const [length, name = ""] = toText(metadata.read("undo.desc") ?? new Uint8Array()).split("\n");
  return { firstRev: Number(length), name };
}

/** Whatever became public may have been pushed, unless the last transaction accounts for it. */
export function distrustingPublic(
  repo: Repository,
  { changesets, oldPhaseRoots }: ObservedChange,
  { firstRev, name }: LastTransaction,
): MoveList<Phase> {
  if (!changesets.some(([, , after]) => after === "public")) return changesets;
  if (name === "phase") {
    const { files } = repo.storage;
    const earlier = ["undo.phaseroots", "undo.backup.phaseroots.bck"].flatMap(
      (file) => files.read(file) ?? [],
    );
    if (earlier.some((roots) => Buffer.compare(roots, oldPhaseRoots()) === 0)) return changesets;
  }
  const wasReceived = (id: string) =>
    /^(pull|unbundle)$/.test(name) && (repo.find(id)?.rev ?? -1) >= firstRev;
  return withoutPublishing(changesets).map(([id, before, after]) =>
    after === "public" && !wasReceived(id) ? [id, before, "draft"] : [id, before, after],
  );
}

/** Whether the working copy seems to have got from `from` to its parent by commits and amends alone. */
function wasCommitted(repo: Repository, from: string, to: string, moves: MoveList<Phase>): boolean {
  const added = new Set(moves.flatMap(([id, before]) => (before ? [] : id)));
  let changeset: Changeset | undefined = repo.find(to);
  for (; changeset && added.has(changeset.id); changeset = changeset.parents[0]) {
    const { extra, parents } = changeset;
    if (extra.amend_source === from || extra.absorb_source === from) return true;
    if (parents.length > 1 || Object.keys(extra).some((key) => /^(?!amend_).*source$/.test(key)))
      return false;
    if ((parents[0] ?? repo.nullChangeset).id === from) return true;
  }
  return false;
}

export function guessCheckout(
  repo: Repository,
  last: WorkingView,
  view: WorkingView,
  moves: MoveList<Phase>,
  { name }: LastTransaction,
): CheckoutChange {
  const [from, to] = [firstParent(last), firstParent(view)];
  if (from === to || (!/^(pull|unbundle|import)$/.test(name) && wasCommitted(repo, from, to, moves)))
    return { before: sideOf(last), after: sideOf(view) };
  return { before: { ...sideOf(last), tree: from }, after: { ...sideOf(view), tree: to } };
}

/** The other share in which the work seems to have been done, and its state now. */
export function guessShare(
  log: OperationLog,
  ownView: WorkingView,
): (Share & { readonly view: WorkingView }) | undefined {
  const { workingCopies } = log.index.view;
  const hasMoved = (name: string, { parents, unfinished }: WorkingView) => {
    const last = workingCopies[name];
    return last !== undefined && (last.parents.join() !== parents.join() || last.unfinished !== unfinished);
  };
  const moved = otherShares(log)
    .map((share) => ({ ...share, view: viewOf(share.metadata, share.parentIds, share.isUnfinished()) }))
    .filter(({ workingCopy, view }) => hasMoved(workingCopy, view));
  const resumed = moved.find(({ workingCopy }) => workingCopies[workingCopy].open !== undefined);
  return resumed ?? (hasMoved(workingCopyName(log), ownView) ? undefined : moved[0]);
}
