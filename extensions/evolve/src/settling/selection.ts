// Which unstable changesets a command line means, and in what order they can be settled.
import type { Changeset, Repository } from "amalgam-hg";
import { refusal } from "../shared/options.ts";
import { oldestFirst, standIns } from "../shared/versions.ts";
import { rivalsOf } from "./rivals.ts";
import type { Category } from "./state.ts";

export interface Scope {
  readonly category: Category;
  readonly revsets: readonly string[];
  readonly all: boolean;
  readonly any: boolean;
}

export function unstableOf(repo: Repository, category: Category): Changeset[] {
  if (category === "orphan") return repo.query`orphan()`;
  return category === "phasedivergent" ? repo.query`phasedivergent()` : repo.query`contentdivergent()`;
}

/** What may become a changeset's parent when it is settled. */
function possibleParents(repo: Repository, changeset: Changeset): Changeset[] {
  return changeset.parents.flatMap((parent) => standIns(repo, parent).versions.flat());
}

/** The orphans that would land on one of `places`. With `further`, also those that would then land on them. */
export function orphansBoundFor(
  repo: Repository,
  places: readonly Changeset[],
  further = false,
): Changeset[] {
  const waiting = new Map<string, Changeset[]>();
  for (const orphan of unstableOf(repo, "orphan")) {
    for (const { id } of possibleParents(repo, orphan)) waiting.set(id, [...(waiting.get(id) ?? []), orphan]);
  }
  const reached = new Set(places.flatMap(({ id }) => waiting.get(id) ?? []));
  if (further) for (const { id } of reached) for (const orphan of waiting.get(id) ?? []) reached.add(orphan);
  return oldestFirst(reached);
}

/** One step joins two rivals, so only the older is listed. */
function withoutYoungerRivals(repo: Repository, divergent: readonly Changeset[]): Changeset[] {
  const covered = new Set<string>();
  return oldestFirst(divergent).filter((changeset) => {
    if (covered.has(changeset.id)) return false;
    for (const { id } of rivalsOf(repo, changeset)[0]?.rivals ?? []) covered.add(id);
    return true;
  });
}

function candidates(repo: Repository, { category, revsets, all, any }: Scope): Changeset[] {
  const unstable = unstableOf(repo, category);
  if (revsets.length > 0) return repo.query`${repo.revs(revsets)} & ${unstable}`;
  if (any) return all ? unstable : unstable.slice(0, 1);
  const topic = repo.workingCopy.subbranch;
  if (all && topic) return unstable.filter(({ extra }) => extra.topic === topic);
  if (category !== "orphan") return all ? unstable : repo.query`. & ${unstable}`;
  const orphans = orphansBoundFor(repo, repo.query`(.::) - obsolete()::`, all);
  if (all || orphans.length < 2) return orphans;
  const choices = orphans.map(({ shortId }) => shortId).join(", ");
  throw refusal("multiple evolve candidates", `select one of ${choices} with --rev`);
}

/** Each comes after whatever is to become its parent, and otherwise level by level. */
function inSettlingOrder(repo: Repository, changesets: readonly Changeset[]): Changeset[] {
  const sorted = oldestFirst(changesets);
  const followers = new Map(sorted.map(({ id }): [string, Changeset[]] => [id, []]));
  const awaited = new Map<string, number>();
  for (const changeset of sorted) {
    const before = oldestFirst(possibleParents(repo, changeset)).filter(({ id }) => followers.has(id));
    for (const { id } of before) followers.get(id)?.push(changeset);
    awaited.set(changeset.id, before.length);
  }
  const order = new Set(sorted.filter(({ id }) => awaited.get(id) === 0));
  for (const { id } of order) {
    for (const follower of followers.get(id) ?? []) {
      awaited.set(follower.id, (awaited.get(follower.id) ?? 0) - 1);
      if (awaited.get(follower.id) === 0) order.add(follower);
    }
  }
  // Those that wait for each other come last.
  return [...new Set([...order, ...sorted])];
}

export function select(repo: Repository, scope: Scope): Changeset[] {
  const found = candidates(repo, scope);
  return inSettlingOrder(
    repo,
    scope.category === "contentdivergent" ? withoutYoungerRivals(repo, found) : found,
  );
}
