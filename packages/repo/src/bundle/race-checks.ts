// The parts by which a pusher says what it saw, so that its push fails if someone else's came between.
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID, shortId } from "@amalgam/base/node-id";
import type { BookmarkEntry, PhaseEntry } from "@amalgam/store/bundle/payloads";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import type { History } from "../history/history.ts";
import type { NamedHistory } from "../names/named-history.ts";
import { phaseName } from "../storage/phase.ts";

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

/** The heads of each branch that peers see, closed ones included. */
export function servedBranchHeads({ branches, changelog }: NamedHistory): Map<string, NodeId[]> {
  const headsOf = (branch: string) => branches.heads(branch, { view: "served", closed: true });
  return new Map(
    branches.names("served").map((branch) => [branch, headsOf(branch).map((rev) => changelog.id(rev))]),
  );
}

export function checkAllHeads(repo: EvolvingHistory, expected: readonly NodeId[]): void {
  if (servedHeads(repo).sort().join() !== expected.toSorted().join()) throw raced();
}

export function checkUpdatedHeads(repo: NamedHistory, expected: readonly NodeId[]): void {
  const current = new Set([...servedBranchHeads(repo).values()].flat());
  if (expected.some((id) => !current.has(id))) throw raced();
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
