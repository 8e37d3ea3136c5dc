import { writeChangeset } from "../commit/write.ts";
import type { Changeset } from "../history/changeset.ts";
import type { FileChange } from "../history/new-changeset.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { replaceChangesets } from "./replace.ts";
import { requireRewritable } from "./rewritable.ts";

/**
 * Replaces a changeset, which is not a merge, with one that differs only in what it records as copied.
 * `sources` gives the new source of a path, or undefined for none.
 */
export function rewriteCopies(
  repo: WorkingRepository,
  changeset: Changeset,
  sources: ReadonlyMap<string, string | undefined>,
  operation: "copy" | "uncopy",
): void {
  const { parent1, user, date, message } = changeset;
  const extra = { ...changeset.extra, amend_source: changeset.id };
  requireRewritable(repo, [changeset.rev], operation);
  const files = new Map<string, FileChange | undefined>();
  for (const path of [...parent1.manifest.diff(changeset.manifest).keys(), ...sources.keys()]) {
    const copySource = sources.has(path) ? sources.get(path) : changeset.copySource(path);
    const change = { read: () => changeset.read(path), flag: changeset.flag(path), copySource };
    files.set(path, changeset.has(path) ? change : undefined);
  }
  repo.transaction(operation, () => {
    const rewritten = writeChangeset(repo, { parents: [parent1], files, user, date, message, extra });
    const { dirstate } = repo.workingCopy;
    const [first, second] = dirstate.parents.map((id) => (id === changeset.id ? rewritten.id : id));
    repo.workingCopy.keptFlags?.beforeMove(first);
    dirstate.setParentIds(first, second);
    repo.workingCopy.save();
    replaceChangesets(repo, [{ old: [changeset.id], successors: [rewritten.id] }], {
      operation,
      phase: "inherit",
    });
  });
}
