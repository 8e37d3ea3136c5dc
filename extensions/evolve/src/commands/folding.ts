// Makes one changeset of several, for `fold` and `metaedit`.
import type { Changeset, CommitOptions, Phase, Repository } from "amalgam-hg";
import { refusal } from "../shared/options.ts";
import { distinct, oldestFirst } from "../shared/versions.ts";

const PRIVACY: readonly Phase[] = ["public", "draft", "secret", "archived", "internal"];

export interface Line {
  /** Oldest first. */
  readonly changesets: readonly Changeset[];
  /** The parents that lie outside. */
  readonly parents: readonly Changeset[];
}

export function mostPrivate(changesets: readonly Changeset[]): Phase {
  return PRIVACY.findLast((phase) => changesets.some((each) => each.phase === phase)) ?? "draft";
}

/** Throws unless the changesets can be folded. */
export function foldableLine(repo: Repository, changesets: readonly Changeset[]): Line {
  repo.requireNoUnfinishedState();
  repo.requireRewritable(changesets, "fold");
  if (repo.query`roots(${changesets})`.length > 1)
    throw refusal("cannot fold non-linear revisions (multiple roots given)");
  if (repo.query`heads(${changesets})`.length > 1)
    throw refusal("cannot fold non-linear revisions (multiple heads given)");
  const inside = new Set(changesets.map(({ id }) => id));
  const [first] = changesets[0].parents;
  const others = oldestFirst(changesets.flatMap((each) => each.parents)).filter(
    ({ id }) => !inside.has(id) && id !== first?.id,
  );
  if (others.length > 1)
    throw refusal(
      "cannot fold revisions that merge with more than one external changeset (not in revisions)",
    );
  return { changesets, parents: [...(first ? [first] : []), ...others] };
}

function joinedMessages(changesets: readonly Changeset[]): string {
  if (changesets.length === 1) return changesets[0].message;
  const parts = changesets.map(
    ({ rev, message }) => `HG: Commit message of changeset ${rev}.\n\n${message}\n`,
  );
  return [`HG: This is a fold of ${changesets.length} changesets.`, ...parts].join("\n");
}

/** The working copy follows if it is on one of them, with its uncommitted changes. */
export function foldLine(
  repo: Repository,
  { changesets, parents }: Line,
  { message, user, date }: Pick<CommitOptions, "message" | "user" | "date">,
  { operation, note }: { readonly operation: string; readonly note: string },
): void {
  const [root, head] = [changesets[0], changesets[changesets.length - 1]];
  repo.rewrite({ operation, allowDirty: true, atomic: true }, (rewrite) => {
    const origin = rewrite.parent;
    const folded = rewrite.combine(root, head, {
      parents,
      message: message || joinedMessages(changesets),
      editForm: message ? undefined : operation,
      user: user ?? root.user,
      date,
      extra: { ...root.extra, branch: head.branch, ...(head.extra.close && { close: head.extra.close }) },
      phase: mostPrivate(changesets),
    });
    const successors = [distinct(rewrite, folded, head, operation)];
    rewrite.checkout(origin);
    rewrite.finish({ replacements: [{ old: changesets, successors }], note });
  });
}
