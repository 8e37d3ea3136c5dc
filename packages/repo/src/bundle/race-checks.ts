// The parts by which a pusher says what it saw, so that its push fails if someone else's came between.

import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID, shortId } from "@amalgam/base/node-id";
import type { BookmarkEntry, PhaseEntry } from "@amalgam/store/bundle/payloads";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { isPublishing } from "../evolution/phases.ts";
import type { History } from "../history/history.ts";
import { subbranchPolicy } from "../history/subbranches.ts";
import type { NamedHistory } from "../names/named-history.ts";
import { phaseName } from "../storage/phase.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";

export class PushRaceError extends HgError {
  constructor(readonly reason: string) {
    super("abort", `push failed:\n'${reason}'`);
  }
}

function raced(detail?: string): PushRaceError {
  return new PushRaceError(
    `remote repository changed while pushing - please try again${detail ? ` (${detail})` : ""}`,
  );
}

/** The heads that peers see, newest first. An empty repository has the null id. */
export function servedHeads(repo: EvolvingHistory): NodeId[] {
  const heads = repo.visibility.heads("served").reverse();
  return heads.length === 0 ? [NULL_ID] : heads.map((rev) => repo.changelog.id(rev));
}

/** The heads of each branch that peers see, closed ones included. What is public to them has no subbranch. */
export function servedBranchHeads(repo: NamedHistory, whole = isPublishing(repo)): Map<string, NodeId[]> {
  const { branches, changelog } = repo;
  const headsOf = (branch: string) => branches.heads(branch, { view: "served", closed: true, whole });
  return new Map(
    branches
      .names("served", { whole })
      .map((branch) => [branch, headsOf(branch).map((rev) => changelog.id(rev))]),
  );
}

export function checkAllHeads(repo: EvolvingHistory, expected: readonly NodeId[]): void {
  if (servedHeads(repo).sort().join() !== expected.toSorted().join()) throw raced();
}

export function checkUpdatedHeads(repo: NamedHistory, expected: readonly NodeId[]): void {
  const current = new Set([...servedBranchHeads(repo, false).values()].flat());
  if (expected.some((id) => !current.has(id))) throw raced();
}

/**
 * A subbranch that becomes public joins its branch, which the pusher's own check does not foresee. So the heads are
 * counted again at the end of a push that is not forced.
 */
export function guardJoinedHeads(repo: NamedHistory, transaction: RepositoryTransaction): void {
  if (!subbranchPolicy(repo) || isPublishing(repo)) return;
  const before = servedBranchHeads(repo);
  transaction.on("validate", "joined heads", () => {
    for (const [branch, heads] of servedBranchHeads(repo)) {
      const old = before.get(branch) ?? [];
      const added = heads.filter((id) => !old.includes(id) && repo.bookmarks.at(id).length === 0);
      if (heads.length <= Math.max(1, old.length) || added.length === 0) continue;
      const listed = added.map(shortId).join(" ");
      throw new HgError(
        "abort",
        `push creates new heads on branch '${repo.ui.encoding.toLocal(branch)}': ${listed}`,
      );
    }
  });
}

export function checkBookmarks(repo: NamedHistory, expected: readonly BookmarkEntry[]): void {
  for (const [name, id] of expected) {
    const current = repo.bookmarks.get(name);
    if (id && !current) throw raced(`bookmark "${name}" is missing, expected ${shortId(id)}`);
    if (!current || current === id) continue;
    const change = id
      ? `move from ${shortId(id)} to ${shortId(current)}`
      : `set on ${shortId(current)}, expected missing`;
    throw raced(`bookmark "${name}" ${change}`);
  }
}

export function checkPhases(repo: History, expected: readonly PhaseEntry[]): void {
  for (const [phase, id] of expected) {
    const rev = repo.changelog.findRev(id);
    if (rev === undefined) throw raced(`${shortId(id)} is missing`);
    const current = repo.phases.of(rev);
    if (current !== phase)
      throw raced(`${shortId(id)} is ${phaseName(current)} expected ${phaseName(phase)}`);
  }
}
