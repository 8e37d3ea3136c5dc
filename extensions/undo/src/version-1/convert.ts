// Turns the events of version 1 into one step.
import { findChangesets, type Phase } from "amalgam-hg";
import { BundleChoice } from "../log/bundles.ts";
import { type CheckoutChange, firstParent, type MoveList, type Side, type Step } from "../log/format.ts";
import type { OperationLog } from "../log/log.ts";
import { joinMoves, markerKey } from "../log/operation.ts";
import { withoutPublishing } from "../observing/history.ts";
import type { Event, OldEntry } from "./events.ts";

function joined<Value>(lists: readonly MoveList<Value>[]): MoveList<Value> {
  return [...joinMoves(lists)].map(([key, { before, after }]) => [key, before, after]);
}

function changesetMoves(event: Event): MoveList<Phase> {
  if (event.type === "added") return event.changesets.map(([id, phase]) => [id, null, phase]);
  if (event.type === "phases") return event.moves;
  if (event.type !== "stripped") return [];
  const phases = new Map(event.saved?.changesets.map(({ id, phase }) => [id, phase]));
  return event.ids.map((id) => [id, phases.get(id) ?? null, null]);
}

/** Version 1 saw nothing of a rewrite's end if Mercurial finished it, and so missed that the originals went. */
function unseenRemovals(
  log: OperationLog,
  { status, start, events }: OldEntry,
  moves: MoveList<Phase>,
): MoveList<Phase> {
  const mayHaveStopped =
    status === "done" && !events.some(({ type }) => type === "stripped" || type === "markers");
  if (!mayHaveStopped || !start.command.some((word) => /^(reba|histe)/.test(word))) return [];
  const made = findChangesets(
    log.repo,
    moves.flatMap(([id, before]) => (before ? [] : id)),
  );
  const sources = made.flatMap(
    ({ extra }) => (extra.rebase_source ?? extra.histedit_source)?.match(/[0-9a-f]{40}/g) ?? [],
  );
  const backups = new BundleChoice(log, []);
  const lost = sources.filter((id) => !backups.provide(id));
  const phase = made.some(({ phase }) => phase === "secret") ? "secret" : "draft";
  return [...backups.coming.keys(), ...lost].map((id) => [id, phase, null]);
}

function checkoutOf({ start, events }: OldEntry, parents: readonly string[]): CheckoutChange {
  const moves = events.filter((event) => event.type === "parents");
  const undone = events.findLast((event) => event.type === "undone");
  const before: Side = {
    parents: moves[0]?.from.slice(0, 1) ?? parents,
    branch: start.branch,
    bookmark: start.bookmark,
  };
  const after: Side = {
    parents: moves.at(-1)?.to.slice(0, 1) ?? parents,
    branch: undone?.branch,
    bookmark: (undone ?? start).bookmark,
  };
  const wasStopped = events.some(({ type }) => type === "resumed") || (moves[0]?.from.length ?? 0) > 1;
  if (start.trait === "keeps-files" && !wasStopped) return { before, after };
  return { before: { ...before, tree: firstParent(before) }, after: { ...after, tree: firstParent(after) } };
}

/**
 * @param parents The working copy's when the operation began, as far as the entries before it tell.
 * @param isNewest Whether no later entry of its log can account for what is missing.
 */
export function stepOf(
  log: OperationLog,
  entry: OldEntry,
  parents: readonly string[],
  isNewest: boolean,
): Omit<Step, "workingCopy" | "bookmarksOf"> {
  const { start, events } = entry;
  const moves = joined(events.map(changesetMoves));
  const changesets = [...moves, ...(isNewest ? unseenRemovals(log, entry, moves) : [])];
  const bookmarks = events.filter((event) => event.type === "bookmark");
  const markers = events.flatMap((event) => (event.type === "markers" ? event.markers : []));
  return {
    command: start.command,
    changesets: start.command.includes("pull") ? withoutPublishing(changesets) : changesets,
    bookmarks: joined([bookmarks.map(({ name, from, to }) => [name, from ?? null, to ?? null])]),
    markers: markers.map((marker) => [markerKey(marker), null, true]),
    checkout: checkoutOf(entry, parents),
    pushed: start.trait === "remote" || events.some(({ type }) => type === "pushed") || undefined,
  };
}
