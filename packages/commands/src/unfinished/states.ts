import type { StateDefinition } from "@amalgam/api/repository/context";
import type { RepositorySession } from "@amalgam/dispatch/session/session";

/** A later state is reported before an earlier one, so the merge that any of them may hold comes first. */
export const BUILTIN_STATES: readonly StateDefinition[] = [
  {
    name: "merge",
    file: "merge",
    isActive: (repo) => repo.workingCopy.parents.length > 1,
    clearable: true,
    allowCommit: true,
    resumable: false,
    message: "outstanding uncommitted merge",
    hint: "use 'hg commit' or 'hg merge --abort'",
    statusHint: "To continue:    hg commit\nTo abort:       hg merge --abort",
    abort: ({ runCommand }) => runCommand(["merge", "--abort"]),
  },
  {
    name: "update",
    file: "updatestate",
    clearable: true,
    resumable: false,
    message: "last update was interrupted",
    hint: "use 'hg update' to get a consistent checkout",
    statusHint: "To continue:    hg update .",
  },
];

/** The operation to tell the user of, among those that are waiting. */
export function reportedState({ unfinished, config }: RepositorySession): StateDefinition | undefined {
  const skipped = config.list("commands", "status.skipstates");
  return unfinished.active().find((state) => !skipped.includes(state.name));
}
