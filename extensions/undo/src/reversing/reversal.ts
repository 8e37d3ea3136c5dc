// What an undo or a redo has to do.
import type { Marker, Phase, Repository } from "amalgam-hg";
import { BundleChoice, bundlesOf } from "../log/bundles.ts";
import { type CheckoutChange, firstParent, NULL_ID, type Side } from "../log/format.ts";
import type { OperationLog } from "../log/log.ts";
import { type Moves, movesParent, type Operation } from "../log/operation.ts";
import { bookmarksName, workingCopyName } from "../log/shares.ts";

export type Direction = "undo" | "redo";

/** Each move goes from `before`, which the repository should now have, to `after`. */
export interface Reversal {
  readonly direction: Direction;
  readonly operation: Operation;
  /** An earlier attempt was cut short, so any part may be done already. */
  readonly isResumed: boolean;
  readonly changesets: Moves<Phase>;
  readonly restore: ReadonlySet<string>;
  readonly remove: ReadonlySet<string>;
  readonly bundles: BundleChoice;
  readonly bookmarks: Moves<string>;
  readonly data: Moves<string>;
  readonly addMarkers: readonly Marker[];
  readonly removeMarkers: readonly Marker[];
  /** Undefined if the working copy's parents and files stay as they are. */
  readonly checkout: CheckoutChange | undefined;
  /** Whether that is the operation's own, rather than a way off a changeset that is about to go. */
  readonly isRecordedCheckout: boolean;
  /** The side whose branch and active bookmark come back, with the one that it comes from. */
  readonly labels: CheckoutChange | undefined;
}

function backwards<Value>(moves: Moves<Value>): Moves<Value> {
  return new Map([...moves].map(([key, { before, after }]) => [key, { before: after, after: before }]));
}

const arriving = <Value>(moves: Moves<Value>) =>
  [...moves].flatMap(([key, { before }]) => (before ? [] : key));
const leaving = <Value>(moves: Moves<Value>) => [...moves].flatMap(([key, { after }]) => (after ? [] : key));

export function changesWorkingCopy(checkout: CheckoutChange): boolean {
  const { before, after } = checkout;
  const state = ({ parents, files = [], tracking = [] }: Side) => JSON.stringify([parents, files, tracking]);
  return movesParent(checkout) || state(before) !== state(after);
}

/** A working copy that has been moved since stays, unless its parent is about to be removed. */
function checkoutOf(
  repo: Repository,
  recorded: CheckoutChange | undefined,
  remove: ReadonlySet<string>,
): CheckoutChange | undefined {
  const { parent, branch } = repo.workingCopy;
  if (recorded && firstParent(recorded.before) === parent.id && !remove.has(firstParent(recorded.after)))
    return changesWorkingCopy(recorded) ? recorded : undefined;
  if (!remove.has(parent.id)) return undefined;
  let target = parent;
  while (remove.has(target.id)) target = target.parents[0] ?? repo.nullChangeset;
  return {
    before: { parents: [parent.id], branch, tree: parent.id },
    after: { parents: [target.id], branch: target.branch, tree: target.id },
  };
}

/** The changesets from which a side takes its files. */
function sourcesOf({ parents, tree, files = [] }: Side): string[] {
  const versions = files.flatMap(([, version]) =>
    version && "changeset" in version ? version.changeset : [],
  );
  return [...new Set([...parents, tree ?? NULL_ID, ...versions])];
}

export function reversalOf(log: OperationLog, operation: Operation, direction: Direction): Reversal {
  const turned = <Value>(moves: Moves<Value>) => (direction === "undo" ? backwards(moves) : moves);
  const [changesets, markers] = [turned(operation.changesets), turned(operation.markers)];
  const { before, after, kept } = operation.checkout;
  const sides = direction === "undo" ? { before: after, after: before, kept } : operation.checkout;
  const recorded = operation.workingCopy === workingCopyName(log) ? sides : undefined;
  const [restore, remove] = [new Set(arriving(changesets)), new Set(leaving(changesets))];
  const checkout = checkoutOf(log.repo, recorded, remove);
  const bundles = new BundleChoice(log, bundlesOf(operation.entry));
  const sources = checkout ? [...sourcesOf(checkout.after), ...sourcesOf(checkout.before)] : [];
  for (const id of [...restore, ...sources]) bundles.provide(id);
  const parent = checkout ? firstParent(checkout.after) : log.repo.workingCopy.parent.id;
  return {
    direction,
    operation,
    isResumed: operation.entry.status.endsWith("ing"),
    changesets,
    restore,
    remove,
    bundles,
    bookmarks: operation.bookmarksOf === bookmarksName(log) ? turned(operation.bookmarks) : new Map(),
    data: turned(operation.data),
    addMarkers: arriving(markers).map((key) => JSON.parse(key)),
    removeMarkers: leaving(markers).map((key) => JSON.parse(key)),
    checkout,
    isRecordedCheckout: checkout === recorded,
    labels: recorded && firstParent(recorded.after) === parent ? recorded : undefined,
  };
}
