import { HgError } from "@amalgam/base/errors";
import { WORKING_REV } from "@amalgam/base/node-id";
import { checkOut, type UpdateCheck } from "@amalgam/repo/checkout/checkout";
import { explainHidden } from "@amalgam/repo/evolution/fates";
import { withMergeTool } from "@amalgam/repo/merge/tools/choice";
import { defineBuiltin } from "../definition/define.ts";
import { atMostOneOf } from "../definition/option-checks.ts";
import { mergeToolOptions } from "../definition/option-groups.ts";
import { newestMatching, revisionArgument } from "./revision-argument.ts";

/** `--no-merge` asks for what `--check` does, and `--no-check` for what `--merge` does. */
function checkOf({ check, merge }: { check?: boolean; merge?: boolean }): UpdateCheck | undefined {
  if (check || merge === false) return "abort";
  return merge || check === false ? "none" : undefined;
}

export default defineBuiltin({
  summary: "switch the working copy to another changeset",
  usage: "[-C|-c|-m] [-d DATE] [[-r] REV]",
  description: `Makes the changeset the working copy's parent and brings the files in line with it. Without a
revision, goes to the newest head of the current branch that descends from the parent, and takes the active
bookmark along. Naming a bookmark activates it. The revision "null" removes every tracked file.

Uncommitted changes are carried over when the destination is an ancestor or a descendant of the parent, and
otherwise stop the update. --merge always carries them, --check never does, and --clean throws them away. The
setting commands.update.check changes the default.

Exits with 1 if files are left with conflicts.`,
  options: {
    clean: { short: "C", type: "boolean", help: "throw away uncommitted changes, without a backup" },
    check: { short: "c", type: "boolean", help: "refuse if there are uncommitted changes" },
    merge: { short: "m", type: "boolean", help: "carry uncommitted changes to any destination" },
    date: {
      short: "d",
      type: "string",
      valueName: "DATE",
      help: "go to the newest changeset in this date range",
    },
    rev: { short: "r", type: "string", valueName: "REV", help: "the changeset to go to" },
    ...mergeToolOptions,
  },
  arguments: { max: 1 },
  run({ repo, session, queries, ui, config, options, args }) {
    atMostOneOf(options, "clean", "check", "merge");
    const name = revisionArgument(args[0], options.rev);
    if (!name && !options.date && config.boolean("commands", "update.requiredest")) {
      throw new HgError("input", "you must specify a destination", { hint: 'for example: hg update ".::"' });
    }
    if (options.date && name !== undefined)
      throw new HgError("input", "you can't specify a revision and a date");
    return repo.withWorkingCopyLock(() => {
      const clearUnfinished = session.unfinished.prepareToClear();
      const hidden = new Set(repo.visibility.hidden);
      if (name) queries.revealHashes([name]);
      const rev = name ? queries.singleRev(name) : WORKING_REV;
      const named = rev === WORKING_REV ? undefined : repo.changeset(rev);
      const target = options.date ? newestMatching(repo, options.date) : named;
      const request = {
        target,
        name: name ? ui.encoding.fromLocal(name) : target?.id,
        clean: options.clean,
        check: checkOf(options),
      };
      const { unresolved } = withMergeTool(repo, options.tool, () => checkOut(repo, request));
      // Only now, so that an update which is refused ends no graft.
      clearUnfinished();
      if (target && hidden.has(target.rev)) {
        ui.warn(`updated to hidden changeset ${target.shortId}\n`);
        if (target.obsolete) ui.warn(`(${explainHidden(repo, target.id, target.shortId)})\n`);
      }
      return unresolved > 0 ? 1 : 0;
    });
  },
});
