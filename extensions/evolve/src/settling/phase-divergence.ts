// The rewrite of a changeset that has been published since becomes a new changeset on top of it.
import type { Changeset, Repository } from "amalgam-hg";
import { brief } from "../shared/reports.ts";
import { changesetOf, oldestFirst, parentOf } from "../shared/versions.ts";
import { again, announce, beginRelocation, endRelocation, type Remedy, type Run, retire } from "./steps.ts";

/** The flag of a marker whose successor does not count as replacing what went before. */
const SETTLES_PHASE_DIVERGENCE = 1;

/** The published changesets that this one claims to replace, oldest first. */
export function publicPredecessors(repo: Repository, changeset: Changeset): Changeset[] {
  const reached = new Set([changeset.id]);
  for (const id of reached) {
    for (const { flags, predecessor } of repo.obsolescence.markersTo(id))
      if (!(flags & SETTLES_PHASE_DIVERGENCE)) reached.add(predecessor);
  }
  const known = [...reached].flatMap((id) => repo.find(id) ?? []);
  return oldestFirst(known.filter(({ phase }) => phase === "public"));
}

export function hasSameFiles(left: Changeset, right: Changeset): boolean {
  return Object.values(left.changesSince(right)).every((paths) => paths.length === 0);
}

/** Replaces a changeset by one that has its files, and the public one as its parent. */
export function remakeOn(run: Run, changeset: Changeset, published: Changeset): void {
  const { repo, rewrite } = run;
  if (hasSameFiles(changeset, published)) {
    repo.ui.status("no changes to commit\n");
    retire(run, [changeset], undefined, { refuge: published });
    return;
  }
  const { user, date, extra, phase } = changeset;
  const message = `phase-divergent update to ${published.shortId}:\n\n${changeset.message}`;
  const update = rewrite.combine(changeset, changeset, {
    message,
    user,
    date,
    extra,
    phase,
    parents: [published],
  });
  repo.ui.status(`committed as ${update.shortId}\n`);
  retire(run, [changeset], update, { flags: SETTLES_PHASE_DIVERGENCE });
}

/** Undefined, after a warning, if the changeset cannot be remade. */
function precursorOf(repo: Repository, changeset: Changeset): Changeset | undefined {
  const precursor = publicPredecessors(repo, changeset).at(-1);
  const problem =
    changeset.parents.length > 1
      ? "we do not handle merge yet"
      : precursor && precursor.parents.length > 1 && "public version is a merge, this is not handled yet";
  if (!problem) return precursor;
  repo.ui.warn(`skipping ${changeset.shortId}: ${problem}\n`);
  return undefined;
}

function linesFor(repo: Repository, changeset: Changeset, precursor: Changeset): string {
  return `${repo.ui.label("recreate:", "evolve.operation")}${brief(repo, changeset)}atop:${brief(repo, precursor)}`;
}

export const PHASE_DIVERGENCE: Remedy = {
  preview(repo, changeset) {
    const precursor = precursorOf(repo, changeset);
    if (!precursor) return;
    const { shortId } = changeset;
    repo.ui.status(linesFor(repo, changeset, precursor));
    repo.ui.write(`hg rebase --rev ${shortId} --dest ${parentOf(repo, precursor).shortId};
hg update ${precursor.shortId};
hg revert --all --rev ${shortId};
hg commit --message "phase-divergent update to ${shortId}"
`);
  },
  apply(changeset, run) {
    const { repo, plan } = run;
    const isAnnounced = plan.data.precursor !== undefined;
    const precursor = precursorOf(repo, changeset);
    plan.data.precursor = undefined;
    if (!precursor) return;
    if (!isAnnounced) announce(run, linesFor(repo, changeset, precursor));
    const destination = parentOf(repo, precursor);
    if (parentOf(repo, changeset).id === destination.id) {
      remakeOn(run, changeset, precursor);
      return;
    }
    repo.ui.status(`rebasing to destination parent: ${destination.shortId}\n`);
    plan.data.precursor = precursor.id;
    beginRelocation(run, { source: changeset, destination });
  },
  commit(run) {
    const { data } = run.plan;
    if (!data.relocating) return;
    const moved = endRelocation(run, changesetOf(run.repo, data.relocating));
    if (moved) again(run, moved);
    else data.precursor = undefined;
  },
};
