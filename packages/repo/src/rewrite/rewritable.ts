import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_REV, shortId } from "@amalgam/base/node-id";
import { descendants } from "@amalgam/store/revlog/graph";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { allPredecessors } from "../evolution/relations.ts";
import { SuccessorsSets } from "../evolution/successors-sets.ts";
import { PUBLIC } from "../storage/phase.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";

const INSTABILITY_HELP = "see 'hg help evolution.instability'";
const MOST_LISTED = 4;

function listRevisions(repo: RepositoryStorage, revs: readonly number[]): string {
  const ids = revs.map((rev) => shortId(repo.changelog.id(rev)));
  return repo.ui.verbose || ids.length <= MOST_LISTED
    ? ids.join(", ")
    : `${ids[0]} and ${ids.length - 1} others`;
}

function divergenceError(repo: RepositoryStorage, verb: string, ...ids: [NodeId, NodeId, NodeId]): HgError {
  const [rewritten, rival, origin] = ids.map(shortId);
  const isIndirect = origin !== rewritten;
  const summary = `cannot ${verb} ${rewritten}, as that creates content-divergence with ${rival}${isIndirect ? `, from ${origin}` : ""}`;
  if (!repo.ui.verbose)
    return new HgError("input", summary, { hint: `add --verbose for details or ${INSTABILITY_HELP}` });
  const lines = [
    summary,
    ...(isIndirect ? [`changeset ${rewritten} is a successor of changeset ${origin}`] : []),
    `changeset ${origin} already has a successor in changeset ${rival}`,
    `rewriting changeset ${rewritten} would create "content-divergence"`,
    "set experimental.evolution.allowdivergence=True to skip this check",
  ];
  return new HgError("input", lines.join("\n    "), {
    hint: `${INSTABILITY_HELP} for details on content-divergence`,
  });
}

function refuseDivergence(repo: EvolvingHistory, revs: readonly number[], verb: string): void {
  const successors = new SuccessorsSets(repo);
  const { obsolete } = repo.obsolescence;
  for (const id of revs.filter((rev) => obsolete.has(rev)).map((rev) => repo.changelog.id(rev))) {
    for (const origin of allPredecessors(repo, [id])) {
      const [rival] = successors.of(origin);
      if (rival) throw divergenceError(repo, verb, id, rival.ids[0], origin);
    }
  }
}

export interface RewriteCheckOptions {
  /** False skips the check for content divergence. */
  readonly divergence?: boolean;
}

/** Throws unless the changesets may be rewritten. `verb` completes "cannot …", as in `amend`. */
export function requireRewritable(
  repo: EvolvingHistory,
  revs: readonly number[],
  verb: string,
  { divergence = true }: RewriteCheckOptions = {},
): void {
  if (revs.includes(NULL_REV)) {
    throw new HgError("input", `cannot ${verb} the null revision`, { hint: "no changeset checked out" });
  }
  if (repo.workingCopy.parents.length > 1)
    throw new HgError("state", `cannot ${verb} changesets while merging`);
  repo.hooks.beforeRewrite.call(revs, verb);
  const published = revs.filter((rev) => repo.phases.of(rev) === PUBLIC);
  if (published.length > 0) {
    throw new HgError("input", `cannot ${verb} public changesets: ${listRevisions(repo, published)}`, {
      hint: "see 'hg help phases' for details",
    });
  }
  if (!repo.obsolescence.isEnabled("allowunstable")) {
    const [excluded, rewritten] = [repo.visibility.excluded(), new Set(revs)];
    const orphans = descendants(repo.changelog, revs).filter(
      (rev) => !rewritten.has(rev) && !excluded.has(rev),
    );
    if (orphans.length > 0) {
      throw new HgError(
        "input",
        `cannot ${verb} changeset, as that will orphan ${orphans.length} descendants`,
        {
          hint: INSTABILITY_HELP,
        },
      );
    }
  }
  if (divergence && !repo.obsolescence.isEnabled("allowdivergence")) refuseDivergence(repo, revs, verb);
}
