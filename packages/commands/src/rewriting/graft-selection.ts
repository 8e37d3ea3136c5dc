// Leaves out of a graft what cannot be grafted, or already has been, and says why.
import { shortId } from "@amalgam/base/node-id";
import type { Queries } from "@amalgam/query/queries";
import type { Changeset } from "@amalgam/repo/history/changeset";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";

export function label(changeset: Changeset): string {
  return `${changeset.rev}:${changeset.shortId}`;
}

function without(
  sources: readonly Changeset[],
  skip: (source: Changeset) => string | undefined,
): Changeset[] {
  return sources.filter((source) => {
    const reason = skip(source);
    if (reason) source.repo.ui.warn(`skipping ${reason}\n`);
    return !reason;
  });
}

export function withoutMerges(sources: readonly Changeset[]): Changeset[] {
  return without(sources, (source) =>
    source.isMerge ? `ungraftable merge revision ${source.rev}` : undefined,
  );
}

/** How `existing`, an ancestor of the working copy, makes one of the sources redundant. */
function duplicateOf(
  repo: WorkingRepository,
  existing: Changeset,
  sources: ReadonlyMap<string, Changeset>,
  byOrigin: typeof sources,
) {
  const origin: string | undefined = existing.extra.source;
  const direct = origin && sources.get(origin);
  if (direct)
    return { source: direct, reason: `revision ${label(direct)} (already grafted to ${label(existing)})` };
  const sibling = origin && byOrigin.get(origin);
  const source = sibling || byOrigin.get(existing.id);
  if (!source || !sources.has(source.id)) return undefined;
  let relation = `was grafted from ${label(existing)}`;
  if (sibling) {
    const known = repo.has(origin)
      ? `origin ${label(repo.changeset(origin))}`
      : `unknown origin ${shortId(origin)}`;
    relation = `${label(existing)} also has ${known}`;
  }
  return { source, reason: `already grafted revision ${label(source)} (${relation})` };
}

export function withoutDuplicates(queries: Queries, candidates: readonly Changeset[]): Changeset[] {
  const { repo } = queries;
  const parent = repo.workingCopy.parent1;
  const others = without(candidates, (source) =>
    source.isAncestorOf(parent) ? `ancestor revision ${label(source)}` : undefined,
  );
  if (others.length === 0) return [];
  const sources = new Map(others.map((source) => [source.id, source]));
  const byOrigin = new Map(
    others.flatMap((source) => (source.extra.source ? [[source.extra.source, source]] : [])),
  );
  for (const rev of queries.select`only(${parent.rev}, ancestor(${others.map((source) => source.rev)}))`) {
    const duplicate = duplicateOf(repo, repo.changeset(rev), sources, byOrigin);
    if (!duplicate) continue;
    repo.ui.warn(`skipping ${duplicate.reason}\n`);
    sources.delete(duplicate.source.id);
  }
  return [...sources.values()];
}
