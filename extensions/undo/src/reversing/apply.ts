// Carries out an undo or a redo. Each part can be repeated, so one that was cut short is simply run again.
import { type Changeset, findChangesets, isHgError, type Phase, type Repository } from "amalgam-hg";
import { bundlesOf } from "../log/bundles.ts";
import { type CheckoutChange, decode, firstParent } from "../log/format.ts";
import { FOLDER, type OperationLog } from "../log/log.ts";
import { REMOVED_BY_UNDO } from "../log/retention.ts";
import { restoreData } from "../observing/data.ts";
import { followHistory, morePrivate } from "../observing/history.ts";
import { setWorkingView } from "../observing/steps.ts";
import { workingView } from "../observing/working-notes.ts";
import { planCheckout } from "./files.ts";
import type { Reversal } from "./reversal.ts";

/** The markers are restored one by one, so a strip must take none along, and no setting may refuse them. */
const EXACT_MARKERS = { "devel.strip-obsmarkers": "false", "experimental.evolution.createmarkers": "true" };

/** Saves what is about to be removed, unless the entry has it already. Gives the new bundle's name. */
function saveRemoved(log: OperationLog, { operation, remove, bundles }: Reversal): string[] {
  const doomed = findChangesets(log.repo, remove);
  const saved = bundlesOf(operation.entry)
    .map((name) => [...bundles.contentsOf(log.pathOf(name)).keys()])
    .filter((ids) => ids.every((id) => remove.has(id)));
  const isSaved = new Set(saved.flat());
  if (doomed.every(({ id }) => isSaved.has(id))) return [];
  const name = log.bundleName(doomed[0].shortId).replace(/\.hg$/, REMOVED_BY_UNDO);
  log.repo.storage.bundles.write(log.pathOf(name), doomed);
  return [name];
}

/** Moves only what is still in the phase that the operation left it in, and never drags an ancestor along. */
function restorePhases(repo: Repository, { changesets, bundles }: Reversal): void {
  const targets = new Map<string, Phase>();
  const byPhase = new Map<Phase, Changeset[]>();
  for (const changeset of findChangesets(repo, changesets.keys())) {
    const { id, phase, parents } = changeset;
    const move = changesets.get(id);
    if (!move?.after || (move.before !== phase && !bundles.coming.has(id))) continue;
    const target = parents
      .map((parent) => targets.get(parent.id) ?? parent.phase)
      .reduce(morePrivate, move.after);
    targets.set(id, target);
    const group = byPhase.get(target) ?? [];
    group.push(changeset);
    byPhase.set(target, group);
  }
  for (const [phase, group] of byPhase) repo.setPhase(group, phase);
}

function restoreHistory(repo: Repository, reversal: Reversal): void {
  const { bundles, addMarkers, bookmarks } = reversal;
  for (const path of bundles.chosen) repo.storage.bundles.addChangesets(path, "undo");
  if (addMarkers.length > 0) repo.obsolescence.addMarkers(addMarkers);
  restorePhases(repo, reversal);
  restoreData(repo, reversal.data);
  if (reversal.remove.size > 0 && reversal.data.size > 0)
    repo.requireStrippable(findChangesets(repo, reversal.remove));
  for (const [name, { after }] of bookmarks) {
    const target = after && repo.find(after);
    if (target) repo.bookmarks.set(name, target);
  }
}

/** Gives the function that changes the working copy, and a fuller account of that change. */
function prepareCheckout(repo: Repository, reversal: Reversal): { run(): void; restated?: CheckoutChange } {
  const { checkout, isResumed, restore, remove, removeMarkers } = reversal;
  if (!checkout) return { run() {} };
  const target = firstParent(checkout.after);
  // An operation that took the parent away and made nothing left all of its changes uncommitted.
  const isRevived = restore.has(target) || removeMarkers.some(({ predecessor }) => predecessor === target);
  const isAllPending = reversal.direction === "undo" && isRevived && remove.size === 0;
  const takesCommitBack = reversal.direction === "undo" && remove.has(firstParent(checkout.before));
  const { restoration, restated } = planCheckout(repo, checkout, {
    isResumed,
    isAllPending,
    takesCommitBack,
  });
  const restoreFiles = repo.workingCopy.prepareRestore(restoration);
  const run = () => {
    restoreFiles();
    if (isResumed) repo.metadata.remove("updatestate");
    for (const [name, contents] of checkout.after.mergeState ?? [])
      repo.metadata.write(`merge/${name}`, decode(contents));
  };
  return { run, restated: reversal.isRecordedCheckout && !isResumed ? restated : undefined };
}

/** Going back again is to activate the bookmark that is active now, though that was no operation's doing. */
function withActiveBookmark(
  { labels, isResumed }: Reversal,
  restated: CheckoutChange | undefined,
  active: string | undefined,
): CheckoutChange | undefined {
  if (!labels || isResumed || labels.before.bookmark === active) return restated;
  const change = restated ?? labels;
  return { ...change, before: { ...change.before, bookmark: active } };
}

/** From here on the log knows of the reversal, and has all that it removes. */
function markBegun(
  log: OperationLog,
  reversal: Reversal,
  saved: readonly string[],
  restated?: CheckoutChange,
): void {
  const { direction, operation, bundles, restore } = reversal;
  const { entry, workingCopy, bookmarksOf } = operation;
  entry.files.push(...saved, ...bundles.adopt());
  if (restated) {
    const { before, after, kept } = restated;
    const checkout = direction === "undo" ? { before: after, after: before, kept } : restated;
    const nothing = { changesets: [], bookmarks: [], markers: [] };
    log.addStep(entry, { ...nothing, workingCopy, bookmarksOf, checkout, restates: true });
  }
  entry.borrowed = [
    ...(entry.borrowed ?? []),
    ...[...bundles.coming.keys()].filter((id) => !restore.has(id)),
  ];
  log.setStatus(entry, `${direction}ing`);
  log.save();
}

function restoreLabels(repo: Repository, { labels, checkout, bookmarks }: Reversal): void {
  const { workingCopy } = repo;
  for (const [name, { after }] of bookmarks)
    if (!after && repo.bookmarks.get(name)) repo.bookmarks.delete(name);
  if (!labels) {
    if (checkout) repo.bookmarks.activate(undefined);
    return;
  }
  const { before, after } = labels;
  if (after.branch && after.branch !== workingCopy.branch && before.branch === workingCopy.branch)
    workingCopy.setBranch(after.branch);
  if (after.topic !== before.topic && before.topic === workingView(repo).topic) {
    if (after.topic) repo.metadata.write("topic", after.topic);
    else repo.metadata.remove("topic");
  }
  if (
    checkout ||
    bookmarks.size > 0 ||
    before.bookmark !== after.bookmark ||
    before.parents[0] !== after.parents[0]
  )
    repo.bookmarks.activate(
      after.bookmark && repo.bookmarks.get(after.bookmark) ? after.bookmark : undefined,
    );
}

/** The part that can still be refused. Gives the function that changes the working copy. */
function begin(log: OperationLog, reversal: Reversal): () => void {
  const { repo } = log;
  const { entry } = reversal.operation;
  const { status, borrowed } = entry;
  const saved = saveRemoved(log, reversal);
  const { active } = repo.bookmarks;
  let isMarked = false;
  const attempt = () => {
    restoreHistory(repo, reversal);
    const { run, restated } = prepareCheckout(repo, reversal);
    markBegun(log, reversal, saved, withActiveBookmark(reversal, restated, active));
    isMarked = true;
    return run;
  };
  try {
    return repo.transaction(reversal.direction, attempt, { quiet: true });
  } catch (error) {
    for (const name of entry.status === status && !isMarked ? saved : [])
      log.files.remove(`${FOLDER}/${name}`);
    if (isMarked && isHgError(error, "hook")) {
      entry.borrowed = borrowed;
      log.setStatus(entry, status);
      log.save();
    }
    throw error;
  }
}

export function applyReversal(log: OperationLog, reversal: Reversal): void {
  const { repo } = log;
  const { direction, remove, removeMarkers } = reversal;
  const { entry } = reversal.operation;
  repo.config.withOverrides(EXACT_MARKERS, () => {
    begin(log, reversal)();
    restoreLabels(repo, reversal);
    // The log has its own copy of these.
    repo.strip(findChangesets(repo, [...remove, ...(entry.borrowed ?? [])]), { backup: false });
    if (removeMarkers.length > 0) repo.obsolescence.removeMarkers(removeMarkers);
  });
  // Rolling back just the last of these transactions would leave the reversal half done.
  repo.storage.files.remove("undo");
  followHistory(log, { firstCut: 0, parentsOf: () => undefined });
  setWorkingView(log, workingView(repo));
  entry.borrowed = undefined;
  log.setStatus(entry, direction === "undo" ? "undone" : "done");
  log.save();
}
