// Decides which operation a step belongs to.
import type { Entry, Step, WorkingView } from "../log/format.ts";
import type { OperationLog } from "../log/log.ts";
import { hasEffect, movesParent, readOperation } from "../log/operation.ts";
import { forget, prune } from "../log/retention.ts";
import { type Actor, ownActor, workingCopyName } from "../log/shares.ts";
import { isSameView } from "./working-notes.ts";

export interface Observation {
  readonly step: Omit<Step, "workingCopy" | "bookmarksOf">;
  /** The working copy as the step leaves it. */
  readonly view: WorkingView;
  readonly bundles: readonly string[];
  /** This working copy by default. */
  readonly actor?: Actor;
  /** The operation that the same command has recorded already. */
  readonly continues?: number;
  readonly touchesFiles?: boolean;
}

export function setWorkingView(
  log: OperationLog,
  view: WorkingView,
  open?: number,
  name = workingCopyName(log),
): void {
  const { workingCopies } = log.index.view;
  const last = workingCopies[name];
  if (last && isSameView(last, view) && last.open === open) return;
  workingCopies[name] = { ...view, open };
  log.hasChanges = true;
}

/** Gives the entry, unless the step was not worth one. The caller saves the log. */
export function recordStep(log: OperationLog, observation: Observation): Entry | undefined {
  const { step, view, bundles, continues, touchesFiles } = observation;
  const { entries } = log.index;
  const { workingCopy, bookmarksOf } = observation.actor ?? ownActor(log);
  const last = log.index.view.workingCopies[workingCopy];
  const done = entries.filter(({ status }) => status === "done");
  const stopped = done.find(({ id }) => id === last?.open);
  const earlier = stopped ?? done.find((entry) => entry.id === continues && entry === entries.at(-1));
  const { changesets, bookmarks, markers, data = [] } = step;
  const changes = changesets.length + bookmarks.length + markers.length + data.length + bundles.length;
  const isEffective = changes > 0 || step.pushed || movesParent(step.checkout);
  const addsToEarlier = earlier && last && (touchesFiles || !isSameView(last, view));
  const stops = view.unfinished && last && !last.unfinished;
  if (!isEffective && !addsToEarlier && !stops) {
    setWorkingView(log, view, stopped?.id, workingCopy);
    return undefined;
  }
  const entry = earlier ?? log.newEntry();
  const resumes = stopped !== undefined || undefined;
  log.addStep(entry, { ...step, workingCopy, bookmarksOf, resumes }, bundles);
  setWorkingView(log, view, view.unfinished ? entry.id : undefined, workingCopy);
  if (view.unfinished) return entry;
  const operation =
    stopped || (!earlier && changes === bundles.length) ? readOperation(log, entry) : undefined;
  if (operation && !hasEffect(operation)) forget(log, entry);
  else prune(log);
  return entry;
}
