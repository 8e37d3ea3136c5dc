// Two rewrites of one changeset are brought onto the same parent, merged, and replaced by the result.
import type { Changeset, Repository } from "amalgam-hg";
import { brief, conflict } from "../shared/reports.ts";
import { changesetOf, parentOf } from "../shared/versions.ts";
import { joinedDescription, type Sides } from "./joined-description.ts";
import { hasSameFiles, remakeOn } from "./phase-divergence.ts";
import { rivalryOf, rivalsOf } from "./rivals.ts";
import type { Rivalry } from "./state.ts";
import { again, announce, beginRelocation, endRelocation, type Remedy, type Run, retire } from "./steps.ts";

function sidesOf(repo: Repository, rivalry: Rivalry): Sides {
  const [base, divergent, other] = [rivalry.base, rivalry.divergent, rivalry.other].map((id) =>
    changesetOf(repo, id),
  );
  return { base, divergent, other };
}

function linesFor(repo: Repository, { base, divergent, other }: Sides): string {
  const merge = repo.ui.label("merge:", "evolve.operation");
  return `${merge}${brief(repo, divergent)}with: ${brief(repo, other)}base: ${brief(repo, base)}`;
}

function mergeRivals({ rewrite, plan }: Run, { base, divergent, other }: Sides): void {
  plan.data.isJoining = true;
  rewrite.checkout(divergent);
  if (rewrite.merge(other, { base, copyBase: base, labels: ["local", "other", "base"] }).length > 0)
    throw conflict();
}

/** A public changeset cannot go, so what the other side adds to it becomes its child. */
function settleBesidePublic(run: Run, { divergent: published, other }: Sides, result: Changeset): void {
  const { repo, plan } = run;
  const { obsolescence } = repo;
  retire(run, [other], result);
  if (hasSameFiles(result, published)) {
    repo.ui.warn(
      `content divergence resolution between ${published.shortId} (public) and ${other.shortId} has same content as ${published.shortId}, discarding ${other.shortId}\n`,
    );
    retire(run, [result], published);
    return;
  }
  // Unless the public side leads to the result too, the two still compete.
  const [marker] = obsolescence.markersTo(result.id);
  const metadata = marker.metadata.filter(([key]) => key !== "ef1");
  obsolescence.addMarkers([{ ...marker, predecessor: published.id, metadata }]);
  plan.data.replaced.set(published.id, result.id);
  remakeOn(run, result, published);
}

function commitJoined(run: Run, rivalry: Rivalry): void {
  const { repo, rewrite, plan, stopped } = run;
  const sides = sidesOf(repo, rivalry);
  // Mercurial stops with both rivals as parents.
  if (stopped) repo.workingCopy.setSecondParent(undefined);
  const description = joinedDescription(repo, rewrite, sides);
  const result = rewrite.commit({ ...description, parent: changesetOf(repo, rivalry.parent) });
  if (!result) throw new Error("an empty commit was allowed");
  if (sides.divergent.phase === "public") settleBesidePublic(run, sides, result);
  else retire(run, [sides.divergent, sides.other], result);
  Object.assign(plan.data, { isJoining: false, rivalry: undefined });
  const left = plan.data.joinsAll && !result.obsolete ? rivalsOf(repo, result)[0]?.rivals[0] : undefined;
  if (left) again(run, left.phase === "public" ? result : left);
}

export const CONTENT_DIVERGENCE: Remedy = {
  preview(repo, changeset) {
    const rivalry = rivalryOf(repo, changeset);
    if (!rivalry) return;
    const sides = sidesOf(repo, rivalry);
    const [base, divergent, other] = [sides.base, sides.divergent, sides.other].map(({ shortId }) => shortId);
    repo.ui.status(linesFor(repo, sides));
    repo.ui.write(`hg update -c ${divergent} &&
hg merge ${other} &&
hg commit -m "auto merge resolving conflict between ${divergent} and ${other}"&&
hg up -C ${base} &&
hg revert --all --rev tip &&
hg commit -m "\`hg log -r ${divergent} --template={desc}\`";
`);
  },
  apply(changeset, run) {
    const { repo, plan } = run;
    const rivalry = plan.data.rivalry ?? rivalryOf(repo, changeset);
    if (!rivalry) return;
    const sides = sidesOf(repo, rivalry);
    if (!plan.data.rivalry) announce(run, linesFor(repo, sides));
    plan.data.rivalry = rivalry;
    const side = (["divergent", "other"] as const).find(
      (name) => parentOf(repo, sides[name]).id !== rivalry.parent,
    );
    if (!side) {
      mergeRivals(run, sides);
      return;
    }
    const [source, destination] = [sides[side], changesetOf(repo, rivalry.parent)];
    repo.ui.status(
      `rebasing "${side}" content-divergent changeset ${source.shortId} on ${destination.shortId}\n`,
    );
    beginRelocation(run, { source, destination });
  },
  commit(run) {
    const { relocating, rivalry } = run.plan.data;
    if (!rivalry) return;
    if (!relocating) {
      commitJoined(run, rivalry);
      return;
    }
    const moved = endRelocation(run, changesetOf(run.repo, relocating), { mustStay: true });
    if (!moved) throw new Error("an empty commit was allowed");
    rivalry[relocating === rivalry.other ? "other" : "divergent"] = moved.id;
    again(run, moved);
  },
};
