// Copies of changesets that differ from them in little but the hash, for `touch` and `rewind`.
import type { Changeset, CommitOptions, Rewrite } from "amalgam-hg";

/** These commands give obsolete changesets further successors, and see to divergence themselves. */
export const DIVERGING = { "experimental.evolution.allowdivergence": "true" };

/** Copies changesets, oldest first, each onto the copies of its parents. Gives a map to the copy, or else to the same. */
export function copyEach(
  rewrite: Rewrite,
  changesets: readonly Changeset[],
  differences: (changeset: Changeset) => Pick<CommitOptions, "date" | "extra" | "phase">,
): (changeset: Changeset) => Changeset {
  const copies = new Map<string, Changeset>();
  const copyOf = (changeset: Changeset) => copies.get(changeset.id) ?? changeset;
  for (const old of changesets) {
    const { date, extra, phase = old.phase } = differences(old);
    const copy = rewrite.combine(old, old, {
      parents: old.parents.map(copyOf),
      message: old.message,
      user: old.user,
      date,
      extra: { ...old.extra, ...extra },
      phase: phase === "public" ? "draft" : phase,
    });
    copies.set(old.id, copy);
  }
  return copyOf;
}
