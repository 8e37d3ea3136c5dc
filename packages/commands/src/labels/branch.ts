import { HgError } from "@amalgam/base/errors";
import { trim } from "@amalgam/base/strings";
import { checkNewName } from "@amalgam/repo/names/lookup";
import { changeBranch, shadowsBranch } from "@amalgam/repo/rewrite/change-branch";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { defineBuiltin } from "../definition/define.ts";

function markWorkingCopy(repo: WorkingRepository, name: string, force = false): void {
  const { ui, workingCopy, branches } = repo;
  if (!force && shadowsBranch(repo, name, workingCopy.parents)) {
    throw new HgError("input", "a branch of the same name already exists", {
      hint: "use 'hg update' to switch to it",
    });
  }
  workingCopy.setBranch(name);
  ui.status(`marked working directory as branch ${ui.encoding.toLocal(name)}\n`);
  const usesBranches = branches
    .names()
    .some((other) => other !== "default" && branches.heads(other).length > 0);
  if (!usesBranches) ui.status("(branches are permanent and global, did you want a bookmark?)\n");
}

export default defineBuiltin({
  summary: "show or set the branch of the next commit",
  usage: "[-fC] [NAME]",
  description: `Without a name, shows the working copy's branch. With one, the next commit starts that branch.

A branch's name is a permanent part of each changeset on it. For a line of work that will come and go, a
bookmark is usually better. To go to an existing branch, use 'hg update'; to end one, 'hg commit
--close-branch'.`,
  options: {
    force: { short: "f", type: "boolean", help: "allow the name of a branch that exists elsewhere" },
    clean: { short: "C", type: "boolean", help: "go back to the parent's branch" },
    rev: {
      short: "r",
      type: "list",
      valueName: "REV",
      advanced: true,
      help: "rewrite these changesets to be on the branch",
    },
  },
  arguments: { max: 1 },
  run({ repo, ui, queries, options, args }) {
    const name = ui.encoding.fromLocal(trim(args[0] ?? ""));
    if (name === "" && !options.clean) {
      if (options.rev.length > 0) throw new HgError("input", "no branch name specified for the revisions");
      ui.write(`${ui.encoding.toLocal(repo.workingCopy.branch)}\n`);
      return;
    }
    repo.withWorkingCopyLock(() => {
      if (options.clean) {
        const { branch } = repo.workingCopy.parent1;
        repo.workingCopy.setBranch(branch);
        ui.status(`reset working directory to branch ${ui.encoding.toLocal(branch)}\n`);
        return;
      }
      checkNewName(name);
      if (options.rev.length === 0) markWorkingCopy(repo, name, options.force);
      else repo.withLock(() => changeBranch(repo, queries.revs(options.rev), name, options.force));
    });
  },
});
