import { HgError } from "@amalgam/base/errors";
import type { Queries } from "@amalgam/query/queries";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { rewrite } from "@amalgam/repo/rewrite/rewrite";
import type { Rewriter } from "@amalgam/repo/rewrite/rewriter";
import { PUBLIC } from "@amalgam/repo/storage/phase";
import { stripChangesets } from "@amalgam/repo/strip/strip";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { GRAFT_STATE, readGraftState } from "./graft-state.ts";

/** The engine removes the state once `work` is done, so that this can be run again if it is cut short. */
function end(repo: WorkingRepository, outcome: string, work: (rewriter: Rewriter) => void): void {
  const state = { file: GRAFT_STATE, contents: () => repo.metadata.read(GRAFT_STATE) };
  rewrite(repo, { operation: "graft", state }, work);
  repo.ui.status(`${outcome}\nworking directory is now at ${repo.workingCopy.parent1.shortId}\n`);
}

export function stopGraft(repo: WorkingRepository): void {
  if (!repo.metadata.exists(GRAFT_STATE)) throw new HgError("state", "no interrupted graft found");
  end(repo, "stopped the interrupted graft", (rewriter) => rewriter.discard(rewriter.parent));
}

function canStrip(queries: Queries, created: readonly Changeset[]): boolean {
  const { ui } = queries.repo;
  const revs = created.map(({ rev }) => rev);
  const published = created.filter(({ phase }) => phase === PUBLIC).map(({ shortId }) => shortId);
  if (published.length > 0) ui.warn(`cannot clean up public changesets ${published.join(", ")}\n`);
  const builtUpon = [...queries.select`descendants(${revs}) - ${revs}`].length > 0;
  if (builtUpon) ui.warn("new changesets detected on destination branch, can't strip\n");
  return published.length === 0 && !builtUpon;
}

export function abortGraft(queries: Queries): void {
  const { repo } = queries;
  if (!repo.metadata.exists(GRAFT_STATE)) throw new HgError("state", "no interrupted graft to abort");
  const ids = readGraftState(repo).created;
  if (!ids) throw new HgError("abort", "cannot abort using an old graftstate");
  end(repo, "graft aborted", (rewriter) => {
    // An abort that was cut short may have stripped them already.
    const results = ids.filter((id) => repo.has(id, "all")).map((id) => repo.changeset(id));
    const { existing } = rewriter.record.current;
    const created = results.filter(({ id }) => !existing.has(id));
    const returns = results.length > 0 && canStrip(queries, created);
    const start = returns ? results[0].parent1 : rewriter.parent;
    const { active } = repo.bookmarks;
    rewriter.discard(start);
    if (!returns) return;
    if (active !== undefined && existing.size > 0)
      repo.transaction("bookmark", (transaction) => repo.bookmarks.apply(transaction, [[active, start.id]]));
    // The originals still exist, so there is nothing that a backup would save.
    stripChangesets(
      repo,
      created.map(({ id }) => id),
      { backup: false },
    );
  });
}
