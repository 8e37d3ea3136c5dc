// Carries out an undo or a redo. Each step can be repeated, so one that was cut short is simply run again.
import { findChangesets, type Phase, type Repository } from "amalgam-hg";
import { type Entry, FOLDER, OperationLog } from "./log.ts";
import { currentLabels } from "./recorder.ts";
import { checkoutTarget, type Reversal } from "./reversal.ts";

function restoreHistory(repo: Repository, { restore, addMarkers, phases, bookmarks }: Reversal): void {
  for (const { bundle } of restore) repo.restoreBackup(`${FOLDER}/${bundle}`, "undo");
  if (addMarkers.length > 0) repo.obsolescence.addMarkers(addMarkers);
  const byPhase = new Map<Phase, string[]>();
  for (const [id, { after }] of phases) {
    const ids = byPhase.get(after) ?? [];
    ids.push(id);
    byPhase.set(after, ids);
  }
  for (const [phase, ids] of byPhase) repo.setPhase(findChangesets(repo, ids), phase);
  for (const [name, { after }] of bookmarks) {
    const target = after === undefined ? undefined : repo.find(after);
    if (target) repo.bookmarks.set(name, target);
    else if (repo.bookmarks.get(name)) repo.bookmarks.delete(name);
  }
}

function moveCheckout(repo: Repository, { operation, checkout, labels }: Reversal, id: string | null): void {
  const { workingCopy } = repo;
  const target = (id && repo.find(id)) || repo.nullChangeset;
  const isWhereItWasLeft = workingCopy.parent.id === (checkout?.before ?? repo.nullChangeset.id);
  const wasMerge = (operation.parents?.before.length ?? 0) > 1;
  const keepsFiles = operation.trait === "keeps-files" && isWhereItWasLeft && !wasMerge;
  // `strip --keep` leaves the files of what it strips lying untracked.
  if (keepsFiles && operation.added.size === 0) {
    const { added } = target.changesSince(workingCopy.parent);
    workingCopy.add(added.filter((path) => workingCopy.read(path) !== undefined));
  }
  if (keepsFiles) workingCopy.moveParent(target);
  else workingCopy.update(target);
  if (checkout && (checkout.after ?? null) === id) workingCopy.setBranch(labels.branch);
}

function restoreActiveBookmark(repo: Repository, name: string | undefined): void {
  const isOnParent = name !== undefined && repo.bookmarks.get(name)?.id === repo.workingCopy.parent.id;
  repo.bookmarks.activate(isOnParent ? name : undefined);
}

/** Keeps what an undo is about to remove, and marks the entry so that the undo can be finished after a crash. */
function prepare(repo: Repository, log: OperationLog, { direction, operation, remove }: Reversal): Entry {
  const { entry } = operation;
  if (entry.status === "undoing" || entry.status === "redoing") return entry;
  if (direction === "undo") {
    // A bundle from an earlier undo of the same operation holds the same changesets.
    const saved = operation.undone?.saved ?? log.save(entry, findChangesets(repo, remove.keys()));
    log.append(entry, { type: "undone", saved, ...currentLabels(repo) });
  }
  return log.setStatus(entry, direction === "undo" ? "undoing" : "redoing");
}

export function applyReversal(repo: Repository, reversal: Reversal): void {
  const { direction, operation, remove, removeMarkers, bookmarks } = reversal;
  const log = new OperationLog(repo);
  const target = checkoutTarget(repo, reversal);
  const entry = prepare(repo, log, reversal);
  try {
    repo.transaction(direction, () => {
      restoreHistory(repo, reversal);
      if (target !== undefined) moveCheckout(repo, reversal, target);
    });
  } catch (error) {
    repo.metadata.rename(entry.file, operation.entry.file);
    throw error;
  }
  // The log has its own copy of these.
  repo.strip(findChangesets(repo, remove.keys()), { backup: false });
  if (removeMarkers.length > 0) repo.obsolescence.removeMarkers(removeMarkers);
  if (target !== undefined || bookmarks.size > 0) restoreActiveBookmark(repo, reversal.labels.bookmark);
  log.setStatus(entry, direction === "undo" ? "undone" : "done");
}
