import { HgError } from "@amalgam/base/errors";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { nestedEntries } from "@amalgam/repo/history/nested-entries";
import { revertFiles } from "@amalgam/repo/revert/revert";
import { pathDisplay } from "@amalgam/repo/working-copy/patterns";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { defineBuiltin } from "../definition/define.ts";
import { atMostOneOf } from "../definition/option-checks.ts";
import { dryRunOptions, patternOptions } from "../definition/option-groups.ts";
import { newestMatching } from "../merging/revision-argument.ts";
import { matcherOutside, selectAcross } from "../nested/parts.ts";
import { revertNested } from "../nested/revert.ts";
import { choosesFiles } from "./selection.ts";

function hintForNoFiles(repo: WorkingRepository, target: Changeset): string {
  const { workingCopy } = repo;
  if (workingCopy.isMerge) {
    return "uncommitted merge, use --all to discard all changes, or 'hg update -C .' to abort the merge";
  }
  const hint = workingCopy.isDirty({ missing: true, branch: false })
    ? "uncommitted changes, use --all to discard all changes"
    : "use --all to revert all files";
  return target.id === workingCopy.parent1.id ? hint : `${hint}, or 'hg update ${target.rev}' to update`;
}

export default defineBuiltin({
  summary: "discard changes to files, or bring back older versions",
  description: `Makes files as they are in the working copy's parent, or in the revision that --rev or --date gives.
Additions, removals, copies and renames are taken back too. The parent does not change, so files from another
revision show as modified; 'hg update' is the command for moving to a revision.

A modified file is first saved as NAME.orig, or under the folder that ui.origbackuppath names.`,
  usage: "[OPTION]... [-r REV] [NAME]...",
  options: {
    all: { short: "a", type: "boolean", help: "revert every file" },
    date: {
      short: "d",
      type: "string",
      valueName: "DATE",
      help: "go back to the newest revision with this date",
    },
    rev: { short: "r", type: "string", valueName: "REV", help: "go back to this revision" },
    noBackup: { short: "C", type: "boolean", help: "do not save modified files" },
    interactive: { short: "i", type: "boolean", help: "choose the changes hunk by hunk" },
    ...patternOptions,
    ...dryRunOptions,
  },
  run(call) {
    const { repo, queries, options } = call;
    if (!atMostOneOf(options, "date", "rev") && repo.workingCopy.isMerge) {
      throw new HgError("input", "uncommitted merge with no revision specified", {
        hint: "use 'hg update' or see 'hg help revert'",
      });
    }
    repo.withWorkingCopyLock(() => {
      if (options.rev) queries.revealHashes([options.rev]);
      const target = options.date ? newestMatching(repo, options.date) : queries.single(options.rev);
      if (!choosesFiles(call) && !options.all && !options.interactive) {
        throw new HgError("input", "no files or directories specified", {
          hint: hintForNoFiles(repo, target),
        });
      }
      const matcher = selectAcross(repo.workingCopy, call);
      const settings = { ...options, display: pathDisplay(repo, true) };
      const nested = nestedEntries(repo.workingCopy);
      revertFiles(
        repo,
        target,
        matcherOutside(
          matcher,
          nested.map(({ path }) => path),
        ),
        settings,
      );
      if (nested.length > 0) revertNested(call.session, nested, target, matcher, settings);
    });
  },
});
