// When the repository does not match the last view, another program has worked. That is an operation too.
import { type Changeset, type Phase, type Repository, toText } from "amalgam-hg";
import { BundleChoice, strayBundles } from "../log/bundles.ts";
import { type CheckoutChange, firstParent, type MoveList, type WorkingView } from "../log/format.ts";
import type { OperationLog } from "../log/log.ts";
import { type Moves, type Operation, readOperation } from "../log/operation.ts";
import { workingCopyName } from "../log/shares.ts";
import { hasOldLog } from "../version-1/location.ts";
import { migrate } from "../version-1/migrate.ts";
import { followHistory, type ObservedChange, withoutPublishing } from "./history.ts";
import { recordStep } from "./steps.ts";
import { sideOf } from "./working-notes.ts";

/** Mercurial's note of its last transaction, which is the only clue to what it was asked to do. */
function lastTransaction({ metadata }: Repository): { readonly firstRev: number; readonly name: string } {
  const [length, name = ""] = toText(metadata.read("undo.desc") ?? new Uint8Array()).split("\n");
  return { firstRev: Number(length), name };
}

/** Whatever became public may have been pushed, unless the last transaction accounts for it. */
function distrustingPublic(repo: Repository, { changesets, oldPhaseRoots }: ObservedChange): MoveList<Phase> {
  if (!changesets.some(([, , after]) => after === "public")) return changesets;
  const { firstRev, name } = lastTransaction(repo);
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
  if (/^(pull|unbundle|import)$/.test(lastTransaction(repo).name)) return false;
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

function guessCheckout(
  repo: Repository,
  last: WorkingView,
  view: WorkingView,
  moves: MoveList<Phase>,
): CheckoutChange {
  const [from, to] = [firstParent(last), firstParent(view)];
  if (from === to || wasCommitted(repo, from, to, moves))
    return { before: sideOf(last), after: sideOf(view) };
  return { before: { ...sideOf(last), tree: from }, after: { ...sideOf(view), tree: to } };
}

/** Leaves out what operations that are in the log already account for, in whichever direction they went. */
function unexplained(change: ObservedChange, known: readonly Operation[]): ObservedChange {
  const filter = <Value>(moves: MoveList<Value>, of: (operation: Operation) => Moves<Value>) =>
    moves.filter(([key, , value]) =>
      known.every((operation) => {
        const move = of(operation).get(key);
        return !move || (move.before !== value && move.after !== value);
      }),
    );
  const borrowed = new Set(known.flatMap(({ entry }) => entry.borrowed ?? []));
  return {
    ...change,
    changesets: filter(change.changesets, ({ changesets }) => changesets).filter(([id]) => !borrowed.has(id)),
    bookmarks: filter(change.bookmarks, ({ bookmarks }) => bookmarks),
    markers: filter(change.markers, ({ markers }) => markers),
  };
}

function interruptedOperations(log: OperationLog): Operation[] {
  const newest = log.index.entries.at(-1);
  const operation = newest?.status.endsWith("ing") && readOperation(log, newest);
  return operation ? [operation] : [];
}

/**
 * Makes the view that of now, and saves the log.
 *
 * @param view The working copy before the running command did anything to it.
 * @param isThorough Compares even the old part of the history, which costs by its size.
 */
export function catchUp(log: OperationLog, view: WorkingView, isThorough = false): void {
  const { repo } = log;
  const known = [...interruptedOperations(log), ...(hasOldLog(repo) ? migrate(log, view) : [])];
  let choice: BundleChoice | undefined;
  const parentsOf = (id: string) => {
    choice ??= new BundleChoice(log, strayBundles(log));
    return choice.provide(id) ? choice.coming.get(id)?.parents : undefined;
  };
  const observed = followHistory(log, { firstCut: isThorough ? 0 : undefined, parentsOf });
  const change = known.length > 0 ? unexplained(observed, known) : observed;
  const changesets = distrustingPublic(repo, change);
  const isExplained = known.some(({ checkout }) =>
    [checkout.before, checkout.after].some((side) => firstParent(side) === firstParent(view)),
  );
  const last = isExplained ? view : (log.index.view.workingCopies[workingCopyName(log)] ?? view);
  const { bookmarks, markers } = change;
  const step = { changesets, bookmarks, markers, checkout: guessCheckout(repo, last, view, changesets) };
  const hasLost = changesets.some(([, , after]) => after === null);
  const bundles = hasLost && choice ? [...strayBundles(log), ...choice.adopt()] : [];
  recordStep(log, { step, view, bundles });
  log.save();
}
