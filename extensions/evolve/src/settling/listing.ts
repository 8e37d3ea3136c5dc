// What `hg evolve` says when it changes nothing.
import type { Changeset, Repository } from "amalgam-hg";
import { firstLine } from "../shared/reports.ts";
import { publicPredecessors } from "./phase-divergence.ts";
import { rivalsOf } from "./rivals.ts";
import { type Scope, unstableOf } from "./selection.ts";
import { CATEGORIES, type Category } from "./state.ts";

export const SPELLINGS: Readonly<Record<Category, string>> = {
  orphan: "orphan",
  phasedivergent: "phase-divergent",
  contentdivergent: "content-divergent",
};

function causesOf(
  repo: Repository,
  changeset: Changeset,
  category: Category,
  unstable: ReadonlySet<string>,
): string[] {
  if (category === "orphan") {
    const troubled = changeset.parents.filter(({ id, obsolete }) => obsolete || unstable.has(id));
    return troubled.map(({ shortId, obsolete }) => `${shortId} (${obsolete ? "obsolete" : "orphan"} parent)`);
  }
  if (category === "phasedivergent")
    return publicPredecessors(repo, changeset).map(({ shortId }) => `${shortId} (immutable precursor)`);
  return rivalsOf(repo, changeset).map(({ base, rivals }) => {
    const named = rivals.map(({ shortId, phase }) => `${shortId} (${phase})`);
    return `${named.join(" ")} (precursor ${base.slice(0, 12)})`;
  });
}

export function listUnstable(
  repo: Repository,
  categories: readonly Category[],
  revsets: readonly string[],
): void {
  const { ui } = repo;
  const sets = categories.map(
    (category) => [category, new Set(unstableOf(repo, category).map(({ id }) => id))] as const,
  );
  for (const changeset of revsets.length > 0 ? repo.revs(revsets) : repo.query`sort(unstable())`) {
    const lines = sets.flatMap(([category, unstable]) =>
      (unstable.has(changeset.id) ? causesOf(repo, changeset, category, unstable) : []).map(
        (cause) => `  ${SPELLINGS[category]}: ${cause}\n`,
      ),
    );
    if (lines.length === 0) continue;
    const summary = ui.truncate(ui.toLocal(firstLine(changeset)), 60, "...");
    ui.write(`${ui.label(changeset.shortId, "evolve.node")}: ${summary}\n${lines.join("")}\n`);
  }
}

/** Says that nothing was selected, and points to what else could be settled. Gives the exit code. */
export function explainEmptySelection(repo: Repository, { category, revsets, any }: Scope): number {
  const say = (message: string, hint?: string) => {
    repo.ui.warn(`${message}\n${hint ? `(${hint})\n` : ""}`);
    return hint ? 2 : 1;
  };
  const othersAmong = (changesets: readonly Changeset[]) => {
    const others = CATEGORIES.filter(
      (other) => other !== category && repo.query`${unstableOf(repo, other)} & ${changesets}`.length > 0,
    );
    return others.length > 0
      ? `do you want to use ${others.map((other) => `--${SPELLINGS[other]}`).join(" or ")}`
      : undefined;
  };
  if (revsets.length > 0) {
    const named = repo.revs(revsets);
    if (named.length === 0) return say("set of specified revisions is empty");
    return say(`no ${category} changesets in specified revisions`, othersAmong(named));
  }
  const unstable = repo.query`unstable()`;
  if (any) return say(`no ${category} changesets to evolve`, othersAmong(unstable));
  if (unstable.length === 0) {
    say("no troubled changesets");
    return 0;
  }
  const { length } = unstableOf(repo, category);
  const hint =
    length > 0
      ? `${length} other ${category} in the repository, do you want --any or --rev`
      : othersAmong(unstable);
  if (category === "orphan") return say("nothing to evolve on current working copy parent", hint);
  return say(`current working copy parent is not ${category}`, hint);
}
