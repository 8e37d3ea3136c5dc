import type { Changeset } from "../history/changeset.ts";
import { activeSubbranch, subbranchPolicy } from "../history/subbranches.ts";
import type { NamedHistory } from "../names/named-history.ts";

/**
 * Notes the branch's heads before a commit. The function that it gives tells the user what the commit did to
 * them ("created new head" and so on).
 */
export function prepareCommitReport(repo: NamedHistory, branch = repo.workingCopy.branch) {
  const { ui } = repo;
  const ownHeads = activeSubbranch(repo) ? [] : repo.branches.heads(branch);
  const heads = new Set(ownHeads.map((rev) => repo.changelog.id(rev)));
  const tip = repo.tip.id;
  return (changeset: Changeset, { amended = false } = {}): void => {
    const onBranch = changeset.parents.filter((parent) => !parent.isNull && parent.branch === branch);
    if (repo.tip.id === tip) {
      if (!ui.quiet) ui.warn("warning: commit already existed in the repository!\n");
    } else if (!amended && heads.size > 0 && ![changeset, ...onBranch].some(({ id }) => heads.has(id))) {
      ui.status("created new head\n");
      const hint = subbranchPolicy(repo)?.newHeadHint;
      if (hint) ui.status(`(${hint})\n`);
    }
    for (const parent of changeset.closesBranch ? [] : onBranch) {
      if (parent.closesBranch) ui.status(`reopening closed branch head ${parent.rev}\n`);
    }
    if (ui.verbose)
      ui.write(`committed changeset ${changeset.rev}:${ui.debugging ? changeset.id : changeset.shortId}\n`);
  };
}
