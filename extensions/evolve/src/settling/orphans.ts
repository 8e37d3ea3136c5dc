// An orphan is moved onto what has become of its obsolete parent.
import type { Changeset, Repository } from "amalgam-hg";
import type { Relocation } from "../shared/relocation.ts";
import { brief } from "../shared/reports.ts";
import { changesetOf, standIns } from "../shared/versions.ts";
import { again, announce, beginRelocation, endRelocation, type Remedy } from "./steps.ts";

/** The last of the pieces of a split. If they do not form a line, the user is asked. */
function lastPiece(repo: Repository, whole: Changeset, pieces: readonly Changeset[]): Changeset | undefined {
  if (pieces.length === 1) return pieces[0];
  const heads = repo.query`sort(heads(${pieces}::${pieces}))`;
  if (heads.length === 1) return heads[0];
  const heading = `changeset ${whole.shortId} split over multiple topological branches, choose an evolve destination:`;
  const chosen = repo.chooseChangeset(heading, heads);
  if (!chosen)
    repo.ui.warn("could not solve instability, ambiguous destination: parent split across two branches\n");
  return chosen;
}

/** Undefined, after a warning, if the orphan cannot be moved yet. */
function relocationOf(repo: Repository, source: Changeset): Relocation | undefined {
  const skip = (reason: string) => void repo.ui.warn(`skipping ${reason}\n`);
  const formerParent = source.parents.findLast(({ obsolete }) => obsolete);
  if (!formerParent) return skip(`${source.shortId}, consider including orphan ancestors`);
  const { from, versions } = standIns(repo, formerParent);
  if (versions.length > 1) return skip(`${from.shortId}: divergent rewriting. can't choose destination`);
  const destination = lastPiece(repo, from, versions[0]);
  if (destination && source.isAncestorOf(destination))
    return skip(`${source.shortId}: the successor of its parent, ${destination.shortId}, descends from it`);
  return destination && { source, destination, formerParent };
}

function linesFor(repo: Repository, { source, destination }: Relocation, lastSolved?: string): string {
  const move = `${repo.ui.label("move:", "evolve.operation")}${brief(repo, source)}`;
  return destination.id === lastSolved ? move : `${move}atop:${brief(repo, destination)}`;
}

function commandFor({ source, destination }: Relocation): string {
  return `hg rebase -r ${source.shortId} -d ${destination.shortId}\n`;
}

export const ORPHANS: Remedy = {
  preview(repo, orphan) {
    const relocation = relocationOf(repo, orphan);
    if (!relocation) return;
    repo.ui.status(linesFor(repo, relocation));
    repo.ui.write(commandFor(relocation));
  },
  apply(orphan, run) {
    const { repo, plan } = run;
    const relocation = relocationOf(repo, orphan);
    if (!relocation) return;
    announce(run, linesFor(repo, relocation, plan.data.lastSolved));
    repo.ui.note(commandFor(relocation));
    beginRelocation(run, relocation);
  },
  commit(run) {
    const { relocating } = run.plan.data;
    const moved = relocating ? endRelocation(run, changesetOf(run.repo, relocating)) : undefined;
    // Both parents of a merge may have been obsolete.
    if (moved?.parents.some(({ obsolete }) => obsolete)) again(run, moved);
  },
};
