// An entry's steps, boiled down to the difference between two views.
import { type Marker, type Phase, platform } from "amalgam-hg";
import {
  type CheckoutChange,
  type Entry,
  firstParent,
  type MoveList,
  type Side,
  type Step,
  type Version,
} from "./format.ts";
import type { OperationLog } from "./log.ts";

/** Null stands for something that does not exist. */
export type Moves<Value> = ReadonlyMap<
  string,
  { readonly before: Value | null; readonly after: Value | null }
>;

export interface Operation {
  readonly entry: Entry;
  readonly command: string;
  readonly isForeign: boolean;
  readonly workingCopy: string;
  readonly bookmarksOf: string;
  readonly pushed: boolean;
  readonly changesets: Moves<Phase>;
  readonly bookmarks: Moves<string>;
  readonly markers: Moves<true>;
  readonly data: Moves<string>;
  readonly checkout: CheckoutChange;
}

/** Equal for equal markers. */
export function markerKey({ predecessor, successors, parents, date, flags, metadata }: Marker): string {
  const { time, offset } = date;
  return JSON.stringify({ predecessor, successors, parents, date: { time, offset }, flags, metadata });
}

export function joinMoves<Value>(lists: readonly MoveList<Value>[]): Moves<Value> {
  const moves = new Map<string, { before: Value | null; after: Value | null }>();
  for (const [key, before, after] of lists.flat())
    moves.set(key, { before: (moves.get(key) ?? { before }).before, after });
  for (const [key, { before, after }] of moves) if (before === after) moves.delete(key);
  return moves;
}

/** What is known of the files as they were at the start. */
export interface EarlierFiles {
  tree: string | undefined;
  readonly files: Map<string, Version>;
  readonly kept: Set<string>;
}

/** Whether the file is still as it was at the start, and its version is not on record yet. */
export function isUntouched({ tree, files, kept }: EarlierFiles, path: string): boolean {
  return !files.has(path) && (tree === undefined || kept.has(path));
}

/** Takes note of a checkout from `parent`, at a time when those files were uncommitted. */
export function noteCheckout(earlier: EarlierFiles, parent: string, uncommitted: ReadonlySet<string>): void {
  const { files, kept } = earlier;
  for (const path of kept) {
    if (uncommitted.has(path)) continue;
    // It has been committed meanwhile, so this checkout may replace it unannounced.
    files.set(path, { changeset: parent });
    kept.delete(path);
  }
  if (earlier.tree === undefined) for (const path of uncommitted) if (!files.has(path)) kept.add(path);
  earlier.tree ??= parent;
}

function joinCheckouts(first: CheckoutChange, { checkout: later, resumes, restates }: Step): CheckoutChange {
  if (restates) return later;
  const earlier = { tree: first.before.tree, files: new Map(first.before.files), kept: new Set(first.kept) };
  // What the user does to the files while an operation is waiting is part of it.
  if (resumes) earlier.tree ??= firstParent(first.before);
  const laterFiles = new Map(later.before.files);
  const laterKept = new Set(later.kept);
  for (const [path, version] of laterFiles) {
    if (!isUntouched(earlier, path)) continue;
    earlier.files.set(path, version);
    earlier.kept.delete(path);
  }
  if (later.before.tree) noteCheckout(earlier, later.before.tree, laterKept);
  const lasting = (first.after.files ?? []).filter(
    ([path]) => !resumes && (!later.after.tree || laterKept.has(path)),
  );
  const before: Side = {
    ...first.before,
    tracking: first.before.tracking ?? (resumes ? undefined : later.before.tracking),
    tree: earlier.tree,
    files: [...earlier.files],
  };
  const after: Side = {
    ...later.after,
    tracking: later.after.tracking ?? (resumes ? undefined : first.after.tracking),
    tree: resumes ? firstParent(later.after) : (later.after.tree ?? first.after.tree),
    files: [...new Map([...lasting, ...(later.after.files ?? [])])],
  };
  return { before, after, kept: [...earlier.kept] };
}

function quoted(word: string): string {
  return /^[\w@%+=:,./^~-]+$/.test(word) ? word : platform.shell.quote(word).replace(/[\r\n]+/g, " ");
}

/** Undefined if a step has been deleted. */
export function readOperation(log: OperationLog, entry: Entry): Operation | undefined {
  const steps = log.steps(entry);
  const [first, ...rest] = steps;
  if (!first) return undefined;
  const words = steps.find((step) => step.command)?.command;
  return {
    entry,
    command: words ? words.map(quoted).join(" ") || "(a program)" : "(another program)",
    isForeign: !steps.findLast((step) => !step.restates)?.command,
    workingCopy: first.workingCopy,
    bookmarksOf: first.bookmarksOf,
    pushed: steps.some((step) => step.pushed),
    changesets: joinMoves(steps.map((step) => step.changesets)),
    bookmarks: joinMoves(steps.map((step) => step.bookmarks)),
    markers: joinMoves(steps.map((step) => step.markers)),
    data: joinMoves(steps.map((step) => step.data ?? [])),
    checkout: rest.reduce(joinCheckouts, first.checkout),
  };
}

export function movesParent({ before, after }: CheckoutChange): boolean {
  return firstParent(before) !== firstParent(after);
}

/** Whether data belongs to one working copy, and not to the store. */
export const isLocalData = (key: string): boolean => key.startsWith("file:");

/** False for one that came to nothing, such as a rebase that was aborted. */
export function hasEffect({ pushed, changesets, bookmarks, markers, data, checkout }: Operation): boolean {
  return pushed || changesets.size + bookmarks.size + markers.size + data.size > 0 || movesParent(checkout);
}
