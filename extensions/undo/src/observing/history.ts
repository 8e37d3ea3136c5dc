// Brings the log's view of the history up to date, and tells what has changed.
import { type Phase, type StoredBytes, toText } from "amalgam-hg";
import type { HistoryChange, Mirror, MoveList } from "../log/format.ts";
import { EMPTY_MIRROR, type OperationLog } from "../log/log.ts";
import { compare, type Difference, follow } from "../log/mirror.ts";
import { markerKey } from "../log/operation.ts";
import { bookmarksName } from "../log/shares.ts";

const ID_SIZE = 20;
const PHASES: Readonly<Record<string, Phase>> = {
  0: "public",
  1: "draft",
  2: "secret",
  32: "archived",
  96: "internal",
};
const PHASE_ORDER = Object.values(PHASES);

export function morePrivate(left: Phase, right: Phase): Phase {
  return PHASE_ORDER.indexOf(left) < PHASE_ORDER.indexOf(right) ? right : left;
}

export interface Hints {
  /** The revision from which on changesets may have been replaced. With 0, everything is compared. */
  readonly firstCut?: number;
  /** The parents of a changeset that has left the store, if they can be found. */
  parentsOf(id: string): readonly string[] | undefined;
}

export interface ObservedChange extends HistoryChange {
  /** As they were stored. */
  oldPhaseRoots(): Uint8Array;
}

interface Update extends Difference {
  readonly stored: StoredBytes;
}

function idsIn(bytes: Uint8Array): string[] {
  return Buffer.from(bytes).toString("hex").match(/.{40}/g) ?? [];
}

/** What only the first list has, and what only the second has. */
function exclusive(old: readonly string[], fresh: readonly string[]): [string[], string[]] {
  const [wasThere, isThere] = [new Set(old), new Set(fresh)];
  return [old.filter((item) => !isThere.has(item)), fresh.filter((item) => !wasThere.has(item))];
}

function changedLines(update: Update | undefined): [gone: string[], fresh: string[]] {
  const old = update?.readOld(0);
  if (!update || !old) return [[], []];
  const start = update.same === 0 ? 0 : old.lastIndexOf(10, update.same - 1) + 1;
  const lines = (bytes: Uint8Array) =>
    toText(bytes)
      .split("\n")
      .filter((line) => line !== "");
  return exclusive(lines(old.subarray(start)), lines(update.stored.read(start, update.stored.size)));
}

function changedIds(update: Update | undefined): [gone: string[], fresh: [id: string, rev: number][]] {
  const first = Math.floor((update?.same ?? 0) / ID_SIZE);
  const old = update?.readOld(first * ID_SIZE);
  if (!update || !old) return [[], []];
  const [oldIds, ids] = [idsIn(old), idsIn(update.stored.read(first * ID_SIZE, update.stored.size))];
  const wasThere = new Set(oldIds);
  const fresh = ids.map((id, index): [string, number] => [id, first + index]);
  return [oldIds.length > 0 ? exclusive(oldIds, ids)[0] : [], fresh.filter(([id]) => !wasThere.has(id))];
}

function changesetMoves(
  { repo }: OperationLog,
  ids: Update | undefined,
  roots: Update | undefined,
  { parentsOf }: Hints,
  oldRoots: () => Uint8Array,
): MoveList<Phase> {
  const [gone, fresh] = changedIds(ids);
  const isTransient = new Set([...gone, ...fresh.map(([id]) => id)]);
  // The phase of a root that came or went matters only to changesets that did the same.
  const movesOthers = changedLines(roots).some((lines) =>
    lines.some((line) => !isTransient.has(line.slice(-40))),
  );
  const moved = movesOthers ? repo.storage.state.phaseMovesSince(oldRoots()) : [];
  const before = new Map(moved.map(({ changeset, from }) => [changeset.id, from]));
  const isGone = new Set(gone);
  let mostPrivate: Phase = "draft";
  for (const line of gone.length > 0 ? toText(oldRoots()).split("\n") : []) {
    const [id, phase] = [line.slice(-40), PHASES[line.slice(0, -41)]];
    if (!phase || !isGone.has(id)) continue;
    before.set(id, morePrivate(phase, before.get(id) ?? phase));
    if (phase === "secret") mostPrivate = phase;
  }
  const phaseOf = (id: string) => before.get(id) ?? repo.find(id)?.phase ?? mostPrivate;
  for (const id of gone) {
    const inherited = parentsOf(id)?.map(phaseOf).reduce(morePrivate, "public") ?? mostPrivate;
    before.set(id, morePrivate(inherited, before.get(id) ?? inherited));
  }
  return [
    ...gone.map((id) => [id, phaseOf(id), null] as const),
    ...fresh.map(([id, rev]) => [id, null, repo.changeset(rev).phase] as const),
    ...moved
      .filter(({ changeset }) => !isTransient.has(changeset.id))
      .map(({ changeset, from }) => [changeset.id, from, changeset.phase] as const),
  ];
}

function bookmarkMoves(
  { repo }: OperationLog,
  update: Update | undefined,
  moves: MoveList<Phase>,
): MoveList<string> {
  if (!update) return [];
  const removed = new Set(moves.flatMap(([id, , after]) => (after ? [] : id)));
  // A bookmark whose changeset is unknown does not exist.
  const targets = (lines: readonly string[], exists: (id: string) => unknown) =>
    new Map(
      lines
        .filter((line) => /^[0-9a-f]{40} ./.test(line) && exists(line.slice(0, 40)))
        .map((line) => [line.slice(41), line.slice(0, 40)]),
    );
  const [gone, fresh] = changedLines(update);
  const before = targets(gone, (id) => removed.has(id) || repo.find(id));
  const after = targets(fresh, (id) => repo.find(id));
  const names = new Set([...before.keys(), ...after.keys()]);
  return [...names].map((name) => [name, before.get(name) ?? null, after.get(name) ?? null]);
}

function markerMoves({ repo }: OperationLog, update: Update | undefined): MoveList<true> {
  if (!update) return [];
  const { stored, same, oldSize } = update;
  const keys = (bytes: Uint8Array) =>
    bytes.length > 1 ? repo.storage.state.decodeMarkers(bytes).map(markerKey) : [];
  if (same === oldSize) {
    const appended = Buffer.concat([stored.read(0, 1), stored.read(Math.max(same, 1), stored.size)]);
    return keys(appended).map((key) => [key, null, true]);
  }
  const old = update.readOld(0);
  const [gone, fresh] = old ? exclusive(keys(old), keys(stored.read(0, stored.size))) : [[], []];
  return [
    ...gone.map((key) => [key, true, null] as const),
    ...fresh.map((key) => [key, null, true] as const),
  ];
}

/** Gives the mirror of what is stored now, and how that differs. */
function update(
  log: OperationLog,
  mirror: Mirror,
  stored: StoredBytes,
  suspect: number,
): [Mirror, Update | undefined] {
  const difference = compare(log, mirror, stored, suspect);
  if (!difference) return [mirror, undefined];
  return [follow(log, mirror, stored, difference.same), log.isNew ? undefined : { ...difference, stored }];
}

/** @param moves What has become of the changesets in the same time. */
export function followBookmarks(
  log: OperationLog,
  owner: string,
  stored: StoredBytes,
  moves: MoveList<Phase>,
): MoveList<string> {
  const { bookmarks } = log.index.view;
  const isKnown = owner in bookmarks;
  const [mirror, difference] = update(log, bookmarks[owner] ?? EMPTY_MIRROR, stored, 0);
  bookmarks[owner] = mirror;
  log.hasChanges ||= !isKnown;
  return isKnown ? bookmarkMoves(log, difference, moves) : [];
}

export function followHistory(log: OperationLog, hints: Hints): ObservedChange {
  const { view } = log.index;
  const { state } = log.repo.storage;
  const cut = (hints.firstCut ?? Number.POSITIVE_INFINITY) * ID_SIZE;
  const storedRoots = state.phaseRoots();
  const [changesets, ids] = update(log, view.changesets, state.changesetIds(), cut);
  const [markers, markerUpdate] = update(
    log,
    view.markers,
    state.markers(),
    cut === 0 ? 0 : Number.POSITIVE_INFINITY,
  );
  const [phaseRoots, roots] = update(log, view.phaseRoots, storedRoots, 0);
  Object.assign(view, { changesets, markers, phaseRoots });

  const oldPhaseRoots = () => roots?.readOld(0) ?? storedRoots.read(0, storedRoots.size);
  const moves = changesetMoves(log, ids, roots, hints, oldPhaseRoots);
  return {
    changesets: moves,
    bookmarks: followBookmarks(log, bookmarksName(log), state.bookmarks(), moves),
    markers: markerMoves(log, markerUpdate),
    oldPhaseRoots,
  };
}

/** Leaves out that changesets became public, which is for good when a peer has them so. */
export function withoutPublishing(moves: MoveList<Phase>): MoveList<Phase> {
  return moves.filter(([, before, after]) => before === null || after !== "public");
}
