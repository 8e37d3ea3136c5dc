import { isAdded } from "@amalgam/store/dirstate/entry";
import { pathsToHold } from "./partial.ts";
import type { WorkingRepository } from "./working-repository.ts";

/** Reports where the dirstate contradicts the first parent's manifest, and gives the number of such places. */
export function checkDirstate({ ui, workingCopy }: WorkingRepository): number {
  const { dirstate, parent1 } = workingCopy;
  ui.status("checking dirstate\n");

  const problems: string[] = [];
  for (const [path, entry] of dirstate.entries) {
    if (entry.inParent1 && !parent1.has(path))
      problems.push(`${path} marked as tracked in p1 (${parent1.shortId}) but not in manifest1`);
    if (isAdded(entry) && parent1.has(path)) problems.push(`${path} marked as added, but also in manifest1`);
  }
  for (const path of pathsToHold(workingCopy, parent1)) {
    if (!dirstate.get(path)?.inParent1)
      problems.push(`${path} in manifest1, but not marked as tracked in p1 (${parent1.shortId})`);
  }
  for (const problem of problems) ui.warn(`${problem}\n`);
  return problems.length;
}
