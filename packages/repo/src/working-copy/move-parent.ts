import { pathCopies, validCopies } from "../copies/path-copies.ts";
import type { Changeset } from "../history/changeset.ts";
import { borrow } from "./partial.ts";
import type { WorkingCopy } from "./working-copy.ts";

/**
 * Gives the working copy another parent without touching a file: whatever differs between the two parents
 * becomes an uncommitted change, and copies are restated against the new one.
 */
export function moveParent(workingCopy: WorkingCopy, parent: Changeset): void {
  const { dirstate, parent1: previous } = workingCopy;
  const differences = parent.manifest.diff(previous.manifest);
  borrow(workingCopy, [...differences.keys()]);
  const copies = pathCopies(parent, workingCopy);
  // Tracing finds only new files, and a copy may also have replaced one.
  for (const path of previous.parent1.id === parent.id ? differences.keys() : []) {
    const source = previous.copySource(path);
    if (source !== undefined && !copies.has(path)) copies.set(path, source);
  }
  // Between two versions of a changeset, tracing goes back past the source to whatever that was copied from.
  if (!parent.isAncestorOf(previous)) {
    for (const [path, source] of dirstate.copies) if (parent.has(source)) copies.set(path, source);
    // A copy that the new parent has made is not made again.
    for (const path of copies.keys())
      if (parent.has(path) && (differences.has(path) || !dirstate.copies.has(path))) copies.delete(path);
  }
  for (const [path, { before }] of differences) {
    dirstate.setState(path, { tracked: dirstate.isTracked(path), inParent1: before !== undefined });
  }
  for (const path of [...dirstate.copies.keys()]) dirstate.setCopySource(path, undefined);
  workingCopy.setParents(parent.id);
  for (const [path, source] of validCopies(copies, parent, workingCopy)) dirstate.setCopySource(path, source);
}
