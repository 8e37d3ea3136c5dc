// Moves one changeset onto another parent, in the two halves of a plan's step.
import type { Changeset, Repository, Rewrite } from "amalgam-hg";
import { conflict, quoted } from "./reports.ts";
import { parentOf, withCurrentHashes } from "./versions.ts";

const LABELS = ["destination", "evolving", "base"] as const;

export interface Relocation {
  readonly source: Changeset;
  readonly destination: Changeset;
  /** The parent of the source that the destination takes the place of. The first by default. */
  readonly formerParent?: Changeset;
}

/** A changeset that began a branch stays on it. Any other follows its new parent. */
export function branchAfter(repo: Repository, { source, destination }: Relocation): string {
  return source.branch === parentOf(repo, source).branch ? destination.branch : source.branch;
}

/** Throws if conflicts are left. */
export function mergeOnto(repo: Repository, rewrite: Rewrite, relocation: Relocation): void {
  const { source, destination, formerParent: base = parentOf(repo, source) } = relocation;
  const secondParent = source.parents.find(({ id }) => id !== base.id);
  rewrite.checkout(destination);
  if (rewrite.merge(source, { base, copyBase: base, secondParent, labels: LABELS }).length === 0) return;
  repo.workingCopy.setBranch(branchAfter(repo, relocation));
  throw conflict();
}

/** Evolve records a changeset that it finishes after a conflict as a graft would. The extras are part of the hash. */
function extrasAfterStop(rewrite: Rewrite, source: Changeset): Record<string, string> {
  const { source: origin, close } = source.extra;
  const kept = Object.entries(rewrite.keptExtrasOf(source)).filter(
    ([name]) => name !== "intermediate-source",
  );
  const trail: Record<string, string> = origin ? { "intermediate-source": source.id } : { source: source.id };
  return { ...Object.fromEntries(kept), ...trail, ...(close && { close }) };
}

/** Undefined if nothing was left to commit. */
export function commitRelocated(
  repo: Repository,
  rewrite: Rewrite,
  source: Changeset,
  wasStopped: boolean,
): Changeset | undefined {
  if (wasStopped) repo.ui.status(`evolving ${quoted(repo, source)}\n`);
  const extra = wasStopped ? extrasAfterStop(rewrite, source) : { ...source.extra, rebase_source: source.id };
  return rewrite.commit({
    message: withCurrentHashes(repo, source.message),
    user: source.user,
    date: source.date,
    phase: source.phase,
    extra: { ...extra, branch: branchAfter(repo, { source, destination: rewrite.parent }) },
    allowEmpty: repo.config.string("rewrite", "empty-successor") === "keep" || undefined,
  });
}
