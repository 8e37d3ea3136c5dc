// When the repository does not match the last view, another program has worked. That is an operation too.
import { BundleChoice, strayBundles } from "../log/bundles.ts";
import { firstParent, type MoveList, type WorkingView } from "../log/format.ts";
import type { OperationLog } from "../log/log.ts";
import { type Moves, type Operation, readOperation } from "../log/operation.ts";
import { bookmarksName, workingCopyName } from "../log/shares.ts";
import { distrustingPublic, guessCheckout, guessShare, lastTransaction } from "../observing/guesses.ts";
import { followBookmarks, followHistory, type ObservedChange } from "../observing/history.ts";
import { recordStep } from "../observing/steps.ts";
import { hasOldLog } from "../version-1/location.ts";
import { migrate } from "../version-1/migrate.ts";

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

interface Work {
  readonly change: ObservedChange;
  readonly bundles: readonly string[];
}

/** Work belongs with the working copy in which it was done, whichever notices it. Gives what is left for this one. */
function recordInOtherShare(log: OperationLog, ownView: WorkingView, work: Work): Work {
  const { change, bundles } = work;
  const { markers } = change;
  const share = change.changesets.length + markers.length > 0 && guessShare(log, ownView);
  if (!share) return work;
  const { repo } = log;
  const { view, workingCopy, bookmarksOf } = share;
  const transaction = lastTransaction(share.metadata);
  const changesets = distrustingPublic(repo, change, transaction);
  const areCommon = bookmarksOf === bookmarksName(log);
  const bookmarks = areCommon
    ? change.bookmarks
    : followBookmarks(log, bookmarksOf, share.bookmarks(), changesets);
  const checkout = guessCheckout(
    repo,
    log.index.view.workingCopies[workingCopy],
    view,
    changesets,
    transaction,
  );
  recordStep(log, { step: { changesets, bookmarks, markers, checkout }, view, bundles, actor: share });
  const ownBookmarks = areCommon ? [] : change.bookmarks;
  return { change: { ...change, changesets: [], markers: [], bookmarks: ownBookmarks }, bundles: [] };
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
  const hasLost = change.changesets.some(([, , after]) => after === null);
  const bundles = hasLost && choice ? [...strayBundles(log), ...choice.adopt()] : [];
  const isExplained = known.some(({ checkout }) =>
    [checkout.before, checkout.after].some((side) => firstParent(side) === firstParent(view)),
  );
  const last = isExplained ? view : (log.index.view.workingCopies[workingCopyName(log)] ?? view);
  const left = recordInOtherShare(log, view, { change, bundles });
  const transaction = lastTransaction(repo.metadata);
  const changesets = distrustingPublic(repo, left.change, transaction);
  const { bookmarks, markers } = left.change;
  const checkout = guessCheckout(repo, last, view, change.changesets, transaction);
  recordStep(log, { step: { changesets, bookmarks, markers, checkout }, view, bundles: left.bundles });
  log.save();
}
