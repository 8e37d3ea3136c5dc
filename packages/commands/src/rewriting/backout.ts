import type { OptionTable } from "@amalgam/api/interfaces/options";
import { HgError, isHgError } from "@amalgam/base/errors";
import { matchAll } from "@amalgam/match/matcher";
import { graftOnto } from "@amalgam/repo/checkout/branch-merge";
import { mergeAndReport, reportCounts } from "@amalgam/repo/checkout/checkout";
import { update } from "@amalgam/repo/checkout/update";
import { messageFromOptions } from "@amalgam/repo/commit/message";
import { prepareCommitReport } from "@amalgam/repo/commit/report";
import { type CommitOptions, commitWorkingCopy } from "@amalgam/repo/commit/working-copy";
import { authorshipFromOptions } from "@amalgam/repo/history/authorship";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { withMergeTool } from "@amalgam/repo/merge/tools/choice";
import { revertFiles } from "@amalgam/repo/revert/revert";
import { matchPatterns, pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { refuseTogether } from "../definition/option-checks.ts";
import {
  authorshipOptions,
  mergeToolOptions,
  messageOptions,
  patternOptions,
} from "../definition/option-groups.ts";
import { revisionArgument } from "../merging/revision-argument.ts";

const backoutOptions = {
  merge: { type: "boolean", help: "commit the reversal on top of REV, and merge that" },
  commit: { type: "boolean", advanced: true, help: "commit unless there are conflicts (the default)" },
  noCommit: { type: "boolean", help: "leave the reversal uncommitted" },
  parent: { type: "string", valueName: "REV", advanced: true, help: "for a merge, the parent to return to" },
  rev: { short: "r", type: "string", valueName: "REV", help: "the changeset to reverse" },
  edit: { short: "e", type: "boolean", help: "write the message in an editor" },
  ...mergeToolOptions,
  ...patternOptions,
  ...messageOptions,
  ...authorshipOptions,
} as const satisfies OptionTable;

type Call = BuiltinCall<typeof backoutOptions>;

function parentToRestore({ repo, options }: Call, changeset: Changeset): Changeset {
  const refuse = (message: string) => new HgError("input", message);
  if (!changeset.isAncestorOf(repo.workingCopy.parent1))
    throw refuse("cannot backout change that is not an ancestor");
  if (changeset.parent1.isNull) throw refuse("cannot backout a change with no parents");
  if (!options.parent) {
    if (changeset.isMerge) throw refuse("cannot backout a merge changeset");
    return changeset.parent1;
  }
  if (!changeset.isMerge) throw refuse("cannot use --parent on non-merge changeset");
  const parent = repo.lookup(options.parent);
  if (changeset.parents.some(({ id }) => id === parent.id)) return parent;
  throw refuse(`${parent.shortId} is not a parent of ${changeset.shortId}`);
}

function commitOptions({ repo, ui, options }: Call, changeset: Changeset): CommitOptions {
  const message = messageFromOptions(ui, options);
  return {
    ...authorshipFromOptions(repo, options),
    message: message || `Backed out changeset ${changeset.shortId}`,
    editing: { form: "backout", always: options.edit || !message },
    matcher: matchPatterns(repo.workingCopy, [], options),
  };
}

/** Leaves the reversal as uncommitted changes, and tells whether that went without conflicts. */
function reverse({ repo, ui, options }: Call, changeset: Changeset, parent: Changeset): boolean {
  const { workingCopy } = repo;
  const isOnChangeset = workingCopy.parent1.id === changeset.id;
  if (!options.merge && !isOnChangeset) {
    const counts = graftOnto(repo, parent, changeset, { copyBase: parent });
    reportCounts(ui, counts);
    return counts.unresolved === 0;
  }
  const { branch, parent1: start } = workingCopy;
  const moveTo = (target: Changeset) => {
    update(repo, target);
    workingCopy.setBranch(branch);
  };
  moveTo(changeset);
  try {
    revertFiles(repo, parent, matchAll(), { display: pathDisplay(repo, true) });
  } catch (error) {
    // An obstacle is found before the revert changes anything.
    if (isHgError(error) && !isOnChangeset && !workingCopy.isDirty({ branch: false })) moveTo(start);
    throw error;
  }
  return true;
}

function backOut(call: Call, name: string): number {
  const { repo, queries, ui, options } = call;
  repo.services.checkUnfinished();
  repo.workingCopy.requireClean();
  const changeset = queries.single(name);
  const start = repo.workingCopy.parent1;
  const parent = parentToRestore(call, changeset);
  const commit = commitOptions(call, changeset);
  const report = prepareCommitReport(repo);
  if (!reverse(call, changeset, parent)) return 1;
  if (options.noCommit) {
    ui.status(`changeset ${changeset.shortId} backed out, don't forget to commit.\n`);
    return 0;
  }
  const reversal = commitWorkingCopy(repo, commit);
  if (!reversal) {
    ui.status("nothing changed\n");
    return 1;
  }
  report(reversal);
  const describe = ({ rev, shortId }: Changeset) => `changeset ${rev}:${shortId}`;
  ui.status(`${describe(reversal)} backs out ${describe(changeset)}\n`);
  if (!options.merge || start.id === changeset.id) return 0;
  update(repo, start, { clean: true });
  ui.status(`merging with ${describe(reversal)}\n`);
  return mergeAndReport(repo, reversal).unresolved > 0 ? 1 : 0;
}

export default defineBuiltin({
  summary: "undo an earlier changeset with a new one",
  usage: "[OPTION]... [-r] REV",
  description: `Applies the opposite of the changeset to the working copy, which must descend from it, and commits
that unless there are conflicts. History is not rewritten. This is no way to undo a merge: Mercurial would go
on treating its branch as merged.

With --merge, the reversal is committed as a child of the changeset instead, and then merged with the working
copy's parent. That merge is left for you to commit.

Exits with 1 if there is nothing to undo, or if files are left with conflicts.`,
  options: backoutOptions,
  arguments: { max: 1 },
  run(call) {
    const { repo, options, args } = call;
    refuseTogether(options, "noCommit", ["commit", "merge"]);
    const name = revisionArgument(args[0], options.rev);
    if (!name) throw new HgError("input", "please specify a revision to backout");
    return repo.withLocks(() => withMergeTool(repo, options.tool, () => backOut(call, name)));
  },
});
