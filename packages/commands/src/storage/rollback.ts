import { HgError } from "@amalgam/base/errors";
import { rollBack } from "@amalgam/repo/recovery/recovery";
import { defineBuiltin } from "../definition/define.ts";
import { dryRunOptions } from "../definition/option-groups.ts";

export default defineBuiltin({
  summary: "undo the last transaction, for good (DANGEROUS) (DEPRECATED)",
  description: `Removes what the last commit, import, pull, unbundle or received push added. No backup is kept, and only
that one step can be undone. To correct a commit, 'hg commit --amend' is safer.

Files in the working directory stay as they are. If its parent is removed, it goes back to the parent, the
branch and the tracked files that it had before the transaction.

A commit that is not checked out would be lost entirely, so undoing it takes --force. Setting ui.rollback to
false turns this command off.

Exits with 1 if there is nothing to undo.`,
  options: {
    ...dryRunOptions,
    force: { short: "f", type: "boolean", help: "undo a commit even if it is not checked out" },
  },
  arguments: { max: 0 },
  run({ repo, ui, config, options }) {
    if (!config.boolean("ui", "rollback", true)) {
      throw new HgError("abort", "rollback is disabled because it is unsafe", {
        hint: "see `hg help -v rollback` for information",
      });
    }
    if (rollBack(repo, options)) return 0;
    ui.warn("no rollback information available\n");
    return 1;
  },
});
