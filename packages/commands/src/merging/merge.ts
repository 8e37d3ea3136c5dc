import { HgError } from "@amalgam/base/errors";
import { WORKING_REV } from "@amalgam/base/node-id";
import type { RepositorySession } from "@amalgam/dispatch/session/session";
import { abortMerge, mergeAndReport } from "@amalgam/repo/checkout/checkout";
import { mergeDestination } from "@amalgam/repo/checkout/merge-destination";
import { withMergeTool } from "@amalgam/repo/merge/tools/choice";
import { missingAncestors } from "@amalgam/store/revlog/graph";
import { defineBuiltin } from "../definition/define.ts";
import { refuseTogether } from "../definition/option-checks.ts";
import { mergeToolOptions } from "../definition/option-groups.ts";
import { reportedState } from "../unfinished/states.ts";
import { revisionArgument } from "./revision-argument.ts";

function abort(session: RepositorySession, argument: string | undefined): void {
  const { name, hint } = reportedState(session) ?? { name: "merge" };
  if (name !== "merge") {
    throw new HgError("state", `cannot abort merge with ${name} in progress`, {
      hint: hint ?? `use 'hg ${name} --continue' or 'hg ${name} --abort'`,
    });
  }
  if (argument) throw new HgError("input", "cannot specify a node with --abort");
  abortMerge(session.repo);
}

export default defineBuiltin({
  summary: "combine another line of work with the working copy",
  usage: "[-P] [[-r] REV]",
  description: `Brings in the changes that the revision has made since it diverged from the working copy's parent.
The next commit has both as parents. Without a revision, merges the one other head of the current branch, or
the divergent version of the active bookmark.

Files that both sides changed go through a merge tool (see 'hg help merge-tools'). Use 'hg resolve' for those
that are left with conflicts, or --abort to give up the merge and every uncommitted change.

Exits with 1 if files are left with conflicts.`,
  options: {
    force: { short: "f", type: "boolean", advanced: true, help: "merge in spite of uncommitted changes" },
    rev: { short: "r", type: "string", valueName: "REV", help: "the changeset to merge" },
    preview: { short: "P", type: "boolean", help: "only list the changesets that would come in" },
    abort: { type: "boolean", help: "give up the merge under way" },
    ...mergeToolOptions,
  },
  arguments: { max: 1 },
  async run({ repo, queries, config, options, args, session }) {
    const [parent, secondParent] = repo.workingCopy.parents;
    if (options.abort && !secondParent) throw session.unfinished.notInProgress("merge");
    refuseTogether(options, "abort", ["rev", "preview"]);
    if (options.abort) return abort(session, args[0]);

    const name = revisionArgument(args[0], options.rev);
    if (!name && config.boolean("commands", "merge.require-rev")) {
      throw new HgError("input", "configuration requires specifying revision to merge with");
    }
    const rev = name ? queries.singleRev(name) : mergeDestination(repo).rev;
    if (rev === WORKING_REV) throw new HgError("input", "merging with the working copy has no effect");
    if (options.preview) {
      const { printChangesets } = await import("@amalgam/query/log/changeset-printer");
      return printChangesets(queries, missingAncestors(repo.changelog, [rev], [parent.rev]));
    }
    const request = {
      force: options.force,
      labels: ["working copy", "merge rev", "common ancestor"],
    } as const;
    const { unresolved } = withMergeTool(repo, options.tool, () =>
      mergeAndReport(repo, repo.changeset(rev), request),
    );
    return unresolved > 0 ? 1 : 0;
  },
});
