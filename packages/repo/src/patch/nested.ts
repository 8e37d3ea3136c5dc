// A patch may change what nested repositories are recorded at. A commit records where they are, so they follow.
import { nestedEntries, nestingOf } from "../history/nested-entries.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";

/** Uncommitted changes in them come along. Gives the paths of those that the patch has moved, added or removed. */
export function followPatchedState(workingCopy: WorkingCopy, touched: ReadonlySet<string>): string[] {
  const state = workingCopy.repo.services.nesting?.state;
  const nesting = state && touched.has(state) && nestingOf(workingCopy, workingCopy.parent1);
  if (!nesting) return [];
  const [before, after] = [nestedEntries(workingCopy.parent1), nestedEntries(workingCopy)];
  const gone = before.filter(({ path }) => !after.some((entry) => entry.path === path));
  const moved = after.filter(
    ({ path, revision }) => revision && !before.some((old) => old.path === path && old.revision === revision),
  );
  for (const checkout of gone.map(nesting.checkout)) if (!checkout.isChanged()) checkout.clear();
  for (const entry of moved) {
    nesting.checkout(entry).fetch(entry);
    nesting.checkout(entry).moveTo(entry.revision, "carry");
  }
  return [...gone, ...moved].map(({ path }) => path);
}

export function warnOfPatchedState(workingCopy: WorkingCopy, touched: ReadonlySet<string>): void {
  const { services, ui } = workingCopy.repo;
  const state = services.nesting?.state;
  if (!state || !touched.has(state) || !nestingOf(workingCopy)) return;
  ui.warn(`warning: the patch's change to ${state} is not committed\n(use --exact or --bypass to keep it)\n`);
}
