import type { Matcher } from "@amalgam/match/matcher";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { pathsToHold } from "@amalgam/repo/working-copy/partial";
import type { Dirstate } from "@amalgam/store/dirstate/dirstate";
import { isAdded } from "@amalgam/store/dirstate/entry";
import { defineBuiltin } from "../definition/define.ts";

function repairInconsistent(
  dirstate: Dirstate,
  parent: Changeset,
  held: readonly string[],
  scope: Matcher | undefined,
): void {
  dirstate.setParentIds(parent.id);
  for (const [path, entry] of dirstate.entries) {
    if ((!isAdded(entry) && !parent.has(path)) || scope?.matches(path) === false) dirstate.setState(path, {});
  }
  for (const path of held) {
    if (!dirstate.get(path)) dirstate.setState(path, { tracked: true, inParent1: true });
  }
}

export default defineBuiltin({
  summary: "make the dirstate afresh, as if a revision had been checked out",
  description: `The files on disk are not touched, and the next status compares each of them. Uncommitted additions,
removals and copies are forgotten unless --minimal is given.`,
  usage: "[-r REV]",
  options: {
    rev: { short: "r", type: "string", valueName: "REV", help: "the revision, if not the present parent" },
    minimal: { type: "boolean", help: "change only the entries that contradict the revision" },
  },
  arguments: { max: 0 },
  run: ({ repo, queries, options }) =>
    repo.withWorkingCopyLock(() => {
      const parent = queries.single(options.rev);
      const { dirstate, scope } = repo.workingCopy;
      const held = pathsToHold(repo.workingCopy, parent);
      if (options.minimal) repairInconsistent(dirstate, parent, held, scope?.at([parent]));
      else dirstate.reset(parent.id, held);
    }),
});
