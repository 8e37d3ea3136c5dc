// What an undo or a redo has to do, and whether it safely can.
import { findChangesets, HgError, type Marker, type Phase, type Repository } from "amalgam-hg";
import type { Labels, Saved } from "./log.ts";
import type { Move, Operation } from "./operation.ts";
import { withDescendants } from "./recorder.ts";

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

const short = (id: string) => id.slice(0, 12);

/** How the changesets to be removed are no longer as the operation left them. */
function changesetObstacle(
  repo: Repository,
  { remove, removeMarkers, direction }: Reversal,
  isResumed: boolean,
) {
  const missing = [...remove.keys()].find((id) => !repo.find(id));
  if (missing && !isResumed) return `changeset ${short(missing)} is gone`;
  const doomed = findChangesets(repo, remove.keys());
  const builtOn = withDescendants(repo, doomed).find(({ id }) => !remove.has(id));
  if (builtOn) return `that would drop changeset ${builtOn.shortId}, which was made since`;
  const published = doomed.find(({ id, phase }) => phase === "public" && remove.get(id) !== "public");
  if (published && !isResumed) return `changeset ${published.shortId} has been published`;
  const marked = new Set(removeMarkers.map((marker) => marker.predecessor));
  const rewritten = direction === "undo" && doomed.find(({ id, obsolete }) => obsolete && !marked.has(id));
  return rewritten ? `changeset ${rewritten.shortId} has been rewritten` : undefined;
}

function nameObstacle(repo: Repository, { bookmarks, phases, remove }: Reversal): string | undefined {
  for (const [name, { before, after }] of bookmarks) {
    const now = repo.bookmarks.get(name)?.id;
    if (now !== before && now !== after) return `bookmark '${repo.ui.toLocal(name)}' has moved`;
  }
  const unpublished = [...phases]
    .filter(([, move]) => move.before === "public")
    .flatMap(([id]) => repo.find(id) ?? []);
  const published = withDescendants(repo, unpublished).find(
    ({ id, phase }) => phase === "public" && !phases.has(id) && !remove.has(id),
  );
  return published && `changeset ${published.shortId} has been published`;
}

/** The changesets that the result refers to must exist, or be about to come back. */
function missingObstacle(repo: Repository, { restore, bookmarks }: Reversal): string | undefined {
  const outlines = restore.flatMap((saved) => saved.changesets);
  const coming = new Set(outlines.map(({ id }) => id));
  const needed = [
    ...outlines.flatMap(({ parents }) => parents),
    ...[...bookmarks.values()].map(({ after }) => after),
  ];
  const missing = needed.find((id) => id !== undefined && !coming.has(id) && !repo.find(id));
  return missing && `changeset ${short(missing)} is gone`;
}

/** Throws if something that the log does not know of, such as another program, has come in between. */
export function checkReversal(repo: Repository, reversal: Reversal): void {
  const { direction, operation } = reversal;
  const refusal = `cannot ${direction} '${operation.command}'`;
  if (operation.trait === "remote") {
    throw new HgError("state", `${refusal}: another repository has what it sent`, {
      hint: "use 'hg backout' to reverse a change that others may have",
    });
  }
  const isResumed = operation.entry.status.endsWith("ing");
  const obstacle =
    changesetObstacle(repo, reversal, isResumed) ??
    nameObstacle(repo, reversal) ??
    missingObstacle(repo, reversal);
  if (obstacle) throw new HgError("state", `${refusal}: ${obstacle}`, { hint: "nothing was changed" });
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
