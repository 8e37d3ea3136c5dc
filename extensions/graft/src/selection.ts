// Leaves out of a graft what cannot be grafted, or already has been, and says why.
import type { Changeset, Repository } from "amalgam-hg";

export function label(changeset: Changeset): string {
  return `${changeset.rev}:${changeset.shortId}`;
}

function without(
  { ui }: Repository,
  sources: readonly Changeset[],
  skip: (source: Changeset) => string | undefined,
): Changeset[] {
  return sources.filter((source) => {
    const reason = skip(source);
    if (reason) ui.warn(`skipping ${reason}\n`);
    return !reason;
  });
}

export function withoutMerges(repo: Repository, sources: readonly Changeset[]): Changeset[] {
  return without(repo, sources, (source) =>
    source.parents.length > 1 ? `ungraftable merge revision ${source.rev}` : undefined,
  );
}

/** How `existing`, an ancestor of the destination, makes one of the sources redundant. */
function duplicateOf(
  repo: Repository,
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
    const [original] = repo.query`id(${origin})`;
    const known = original ? `origin ${label(original)}` : `unknown origin ${origin.slice(0, 12)}`;
    relation = `${label(existing)} also has ${known}`;
  }
  return { source, reason: `already grafted revision ${label(source)} (${relation})` };
}

export function withoutDuplicates(
  repo: Repository,
  candidates: readonly Changeset[],
  parent: Changeset,
): Changeset[] {
  const ancestors = new Set(repo.query`${candidates} and ancestors(${parent})`.map(({ id }) => id));
  const others = without(repo, candidates, (source) =>
    source.rev < 0 || ancestors.has(source.id) ? `ancestor revision ${label(source)}` : undefined,
  );
  if (others.length === 0) return [];
  const sources = new Map(others.map((source) => [source.id, source]));
  const byOrigin = new Map(
    others.flatMap((source) => (source.extra.source ? [[source.extra.source, source]] : [])),
  );
  for (const existing of repo.query`only(${parent}, ancestor(${others}))`) {
    const duplicate = duplicateOf(repo, existing, sources, byOrigin);
    if (!duplicate) continue;
    repo.ui.warn(`skipping ${duplicate.reason}\n`);
    sources.delete(duplicate.source.id);
  }
  return [...sources.values()];
}
