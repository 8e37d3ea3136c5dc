import { HgError } from "@amalgam/base/errors";
import type { Queries } from "@amalgam/query/queries";
import type { Changeset } from "@amalgam/repo/changeset";
import { update } from "@amalgam/repo/merge/update";
import { PUBLIC } from "@amalgam/repo/phases";
import type { LocalRepository } from "@amalgam/repo/repository";
import { readStepRecord, STEP_FILE } from "@amalgam/repo/rewrite/step-record";
import { stripChangesets } from "@amalgam/repo/strip";
import { GRAFT_STATE, readGraftState } from "./graft-state.ts";

function end(repo: LocalRepository, outcome: string): void {
  for (const name of [GRAFT_STATE, STEP_FILE]) repo.metadata.remove(name);
  repo.ui.status(`${outcome}\nworking directory is now at ${repo.workingCopy.parent1.shortId}\n`);
}

export function stopGraft(repo: LocalRepository): void {
  if (!repo.metadata.exists(GRAFT_STATE)) throw new HgError("state", "no interrupted graft found");
  update(repo, repo.workingCopy.parent1, { clean: true });
  end(repo, "stopped the interrupted graft");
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
  // An abort that was cut short has stripped them already.
  const results = ids.filter((id) => repo.has(id, "all")).map((id) => repo.changeset(id));
  const { existing } = readStepRecord(repo, GRAFT_STATE);
  const created = results.filter(({ id }) => !existing.has(id));
  const returns = results.length > 0 && canStrip(queries, created);
  const start = returns ? results[0].parent1 : repo.workingCopy.parent1;
  const { active } = repo.bookmarks;
  update(repo, start, { clean: true });
  if (returns && active !== undefined && existing.size > 0)
    repo.transaction("bookmark", (transaction) => repo.bookmarks.apply(transaction, [[active, start.id]]));
  // The originals still exist, so there is nothing that a backup would save.
  if (returns)
    stripChangesets(
      repo,
      created.map(({ id }) => id),
      { backup: false },
    );
  end(repo, "graft aborted");
}
