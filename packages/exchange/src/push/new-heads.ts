// Whether a push would give the peer more heads or branches than its user asked for.
import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_REV, shortId } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { isPrune } from "@amalgam/repo/evolution/relations";
import type { History } from "@amalgam/repo/history/history";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import { PUBLIC } from "@amalgam/repo/storage/phase";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { ancestorMarks, missingAncestors, parentsOf } from "@amalgam/store/revlog/graph";
import type { Outgoing } from "../discovery/outgoing.ts";

/** The heads of one branch that the push adds to. */
export interface BranchForecast {
  readonly branch: string;
  /** Undefined if the peer lacks the branch. */
  readonly before: readonly NodeId[] | undefined;
  /** Those of `before` that we do not have. */
  readonly unknown: readonly NodeId[];
  /** The heads afterwards, among the changesets that we have. */
  readonly after: readonly NodeId[];
}

const HELP = "merge or see 'hg help push' for details about pushing new heads";

function branchHeadsAmong({ changelog }: RepositoryStorage, candidates: readonly number[]): number[] {
  const covered = ancestorMarks(
    changelog,
    candidates.flatMap((rev) => parentsOf(changelog, rev)),
  );
  return candidates.filter((rev) => !covered[rev]);
}

/** Whether the markers that go with the push say what became of a changeset. */
function pushesFateOf(repo: EvolvingHistory, id: NodeId, isPushed: (id: NodeId) => boolean): boolean {
  const reached = new Set([id]);
  for (const current of reached) {
    if (isPushed(current)) return true;
    for (const marker of repo.obsolescence.markersFrom(current)) {
      for (const next of isPrune(marker) ? (marker.parents ?? []) : marker.successors) reached.add(next);
    }
  }
  return false;
}

/** Leaves out the peer's heads whose whole line of changesets the push makes obsolete. */
function withoutReplaced(
  repo: NamedHistory,
  outgoing: Outgoing,
  heads: readonly number[],
  branchOf: (rev: number) => string,
): number[] {
  const { changelog, phases, obsolescence } = repo;
  const shared = ancestorMarks(changelog, [...outgoing.heads, ...outgoing.common]);
  const isPushed = (id: NodeId) => shared[changelog.findRev(id) ?? -1] === 1;
  const kept = new Set(heads);
  for (const head of heads) {
    if (phases.of(head) === PUBLIC || !obsolescence.obsolete.has(head)) continue;
    const line = missingAncestors(
      changelog,
      [head],
      [...kept].filter((rev) => rev !== head),
    );
    const own = line.filter((rev) => branchOf(rev) === branchOf(head));
    const survives = (rev: number) =>
      (shared[rev] && !obsolescence.obsolete.has(rev)) || !pushesFateOf(repo, changelog.id(rev), isPushed);
    // What is public stays a head of the branch, but is on no subbranch.
    const staysPublic =
      branchOf(head) === repo.branches.branchOf(head) && line.some((rev) => phases.of(rev) === PUBLIC);
    if (!staysPublic && !own.some(survives)) kept.delete(head);
  }
  return [...kept];
}

/** Sorted by branch. @param hasSubbranches Whether those will count at the peer. A new one needs no permission. */
export function forecastHeads(
  repo: NamedHistory,
  outgoing: Outgoing,
  remote: ReadonlyMap<string, readonly NodeId[]>,
  hasSubbranches: boolean,
): BranchForecast[] {
  const { changelog, branches } = repo;
  const branchOf = (rev: number) => (hasSubbranches ? branches.qualifiedNameOf(rev) : branches.branchOf(rev));
  const pushed = new Map<string, number[]>();
  for (const rev of outgoing.missing) {
    const branch = branchOf(rev);
    if (!pushed.get(branch)?.push(rev)) pushed.set(branch, [rev]);
  }
  return sortedText(pushed.keys()).map((branch) => {
    const [first = NULL_REV] = pushed.get(branch) ?? [];
    const before = remote.get(branch) ?? (branch === branches.branchOf(first) ? undefined : []);
    const known = (before ?? []).flatMap((id) => changelog.findRev(id) ?? []);
    let heads = branchHeadsAmong(repo, [...new Set([...known, ...(pushed.get(branch) ?? [])])]);
    if (repo.obsolescence.hasMarkers) heads = withoutReplaced(repo, outgoing, heads, branchOf);
    const unknown = (before ?? []).filter((id) => !changelog.hasId(id));
    return { branch, before, unknown, after: heads.map((rev) => changelog.id(rev)) };
  });
}

export function refuseNewBranches(repo: NamedHistory, forecasts: readonly BranchForecast[]): void {
  const names = forecasts.filter(({ before }) => !before).map(({ branch }) => branch);
  if (names.length === 0) return;
  const closed = names.filter(
    (name) => repo.branches.has(name) && repo.branches.heads(name, { whole: true }).length === 0,
  );
  const list =
    repo.ui.encoding.toLocal(names.join(", ")) + (closed.length > 0 ? ` (${closed.length} closed)` : "");
  throw new HgError("state", `push creates new remote branches: ${list}`, {
    hint: "use 'hg push --new-branch' to create new remote branches",
  });
}

function describeNewHead(repo: History, { branch, before, unknown }: BranchForecast, head: NodeId): HgError {
  const { encoding } = repo.ui;
  if (!before)
    return new HgError("state", `push creates new branch '${encoding.toLocal(branch)}' with multiple heads`, {
      hint: HELP,
    });
  const [bookmark] = repo.bookmarks.at(head);
  const where =
    branch !== "default" ? ` on branch '${branch}'` : bookmark ? ` with bookmark '${bookmark}'` : "";
  return new HgError("state", `push creates new remote head ${shortId(head)}${encoding.toLocal(where)}`, {
    hint: unknown.length > 0 ? `pull and ${HELP}` : HELP,
  });
}

/** @param excused Heads that are there on purpose, since they carry a bookmark that is pushed. */
export function refuseNewHeads(
  repo: History,
  forecasts: readonly BranchForecast[],
  excused: ReadonlySet<NodeId>,
): void {
  const { ui } = repo;
  let refusal: HgError | undefined;
  for (const forecast of forecasts) {
    const { before, unknown, after } = forecast;
    const branch = ui.encoding.toLocal(forecast.branch);
    if (unknown.length > 0) {
      const shown = ui.verbose ? unknown : unknown.slice(0, 4);
      const others = shown.length < unknown.length ? ` and ${unknown.length - shown.length} others` : "";
      ui.status(
        `remote has heads on branch '${branch}' that are not known locally: ${shown.map(shortId).join(" ")}${others}\n`,
      );
    }
    if (after.length + unknown.length <= (before?.length || 1)) continue;
    const added = before ? after.filter((id) => !before.includes(id) && !excused.has(id)).sort() : [...after];
    // The first head of a new subbranch is expected.
    if (before?.length === 0) added.shift();
    if (added.length === 0) continue;
    refusal ??= describeNewHead(repo, forecast, added[0]);
    ui.note(`new remote heads on branch '${branch}':\n${added.map((id) => ` ${shortId(id)}\n`).join("")}`);
  }
  if (refusal) throw refusal;
}
