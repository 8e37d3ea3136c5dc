// What an undo or a redo has to do.
import type { Marker, Phase, Repository } from "amalgam-hg";
import type { Labels, Saved } from "./log.ts";
import type { Move, Operation } from "./operation.ts";

export type Direction = "undo" | "redo";

/** Each move goes from `before`, which the repository should now have, to `after`. */
export interface Reversal {
  readonly direction: Direction;
  readonly operation: Operation;
  readonly restore: readonly Saved[];
  /** With the phase that each should now be in. */
  readonly remove: ReadonlyMap<string, Phase>;
  readonly phases: ReadonlyMap<string, Move<Phase>>;
  readonly bookmarks: ReadonlyMap<string, Move<string | undefined>>;
  readonly addMarkers: readonly Marker[];
  readonly removeMarkers: readonly Marker[];
  /** The first parent. Undefined stands for the null changeset. */
  readonly checkout: Move<string | undefined> | undefined;
  readonly labels: Labels;
}

function backwards<Value>(moves: ReadonlyMap<string, Move<Value>>): Map<string, Move<Value>> {
  return new Map([...moves].map(([key, { before, after }]) => [key, { before: after, after: before }]));
}

export function reversalOf(operation: Operation, direction: Direction): Reversal {
  const { added, removed, phases, bookmarks, markers, parents, undone } = operation;
  const checkout = parents && { before: parents.before[0], after: parents.after[0] };
  if (direction === "undo") {
    return {
      direction,
      operation,
      restore: removed.toReversed(),
      remove: added,
      phases: backwards(phases),
      bookmarks: backwards(bookmarks),
      addMarkers: [],
      removeMarkers: markers,
      checkout: checkout && { before: checkout.after, after: checkout.before },
      labels: operation.labelsBefore,
    };
  }
  return {
    direction,
    operation,
    restore: undone?.saved ? [undone.saved] : [],
    remove: new Map(
      removed.flatMap((saved) =>
        saved.changesets.map(({ id, phase }) => [id, phases.get(id)?.before ?? phase]),
      ),
    ),
    phases,
    bookmarks,
    addMarkers: markers,
    removeMarkers: [],
    checkout,
    labels: undone ?? operation.labelsBefore,
  };
}

/**
 * Where the working copy goes, if it has to move: null for the null changeset. One that the user has moved
 * since stays, unless its parent is about to be removed.
 */
export function checkoutTarget(
  repo: Repository,
  { checkout, remove, restore }: Reversal,
): string | null | undefined {
  let parent = repo.workingCopy.parent;
  const current = parent.rev < 0 ? undefined : parent.id;
  const exists = (id: string) =>
    repo.find(id) || restore.some((saved) => saved.changesets.some((each) => each.id === id));
  if (checkout && (current === checkout.before || remove.has(parent.id))) {
    if (checkout.after === undefined || exists(checkout.after)) return checkout.after ?? null;
  }
  if (!remove.has(parent.id)) return undefined;
  while (remove.has(parent.id)) parent = parent.parents[0] ?? repo.nullChangeset;
  return parent.rev < 0 ? null : parent.id;
}
