// A split first writes its pieces as temporary successors of the changeset. The plan then deals with them as with any
// changeset, so its state is one that Mercurial can continue or abort. They stand on an empty changeset for two reasons:
// no piece can then stay in place unseen by the hooks, and an abort can strip them all without naming one that the
// plan still lists, which both programs refuse.
import { type Changeset, HgError, type Invocation, type Rewrite } from "amalgam-hg";
import { baseOf, changesetOf } from "../plan/changesets.ts";
import type { Step } from "../plan/state.ts";
import { changesOf, filesOfPiece } from "./changes.ts";
import type { RowRule } from "./rules.ts";

/** The rules for the pieces of each changeset, by its hash. With the dropped ones last, no two conflict. */
function splitsIn(rules: readonly RowRule[]): Map<string, RowRule[]> {
  const pieces = rules
    .filter(({ part }) => part)
    .sort((left, right) => Number(left.verb === "drop") - Number(right.verb === "drop"));
  return new Map(pieces.map(({ id }) => [id, pieces.filter((piece) => piece.id === id)]));
}

export function checkPieces({ repo }: Invocation, rules: readonly RowRule[]): void {
  for (const [id, pieces] of splitsIn(rules)) {
    const whole = changesetOf(repo, id);
    if (whole.parents.length > 1) throw new HgError("input", "cannot split a merge changeset");
    const listed = pieces
      .flatMap(({ part = [] }) => (part.length > 0 ? part : -1))
      .sort((left, right) => left - right);
    if (listed.length !== changesOf(repo, whole).count || listed.some((change, index) => change !== index))
      throw new HgError("input", `the pieces of ${whole.shortId} must have each of its changes once`);
  }
}

/** Gives an empty changeset, and then the pieces, which are built on it. */
function writePieces(
  { repo }: Invocation,
  rewrite: Rewrite,
  whole: Changeset,
  parts: readonly (readonly number[])[],
): Changeset[] {
  const { files } = changesOf(repo, whole);
  const { message, user, date, phase } = whole;
  const { close: _, ...unclosed } = whole.extra;
  const made = new Set<number>();
  let parent = baseOf(repo, whole);
  return [[], ...parts].map((part, index) => {
    for (const change of part) made.add(change);
    const own = new Set(part);
    parent = rewrite.create({
      ...{ user, date, phase, parents: [parent] },
      message: index === 0 ? `split-temp-revision ${whole.shortId}` : message,
      files: new Map(files.flatMap((file) => filesOfPiece(file, own, made))),
      extra: index === parts.length ? whole.extra : unclosed,
    });
    return parent;
  });
}

/** Gives the rules with the hashes of their pieces, and what those replace. */
export function withPieces(
  invocation: Invocation,
  rewrite: Rewrite,
  rules: readonly RowRule[],
): { rules: RowRule[]; replacements: Step[] } {
  const pieceIds = new Map<RowRule, string>();
  const replacements = [...splitsIn(rules)].flatMap(([old, own]) => {
    const parts = own.map(({ part = [] }) => part);
    const written = writePieces(invocation, rewrite, changesetOf(invocation.repo, old), parts).map(
      ({ id }) => id,
    );
    for (const [index, rule] of own.entries()) pieceIds.set(rule, written[index + 1]);
    // Each counts as temporary from the start, and gets its successor when its rule has run.
    return [{ old, successors: written }, ...written.map((id) => ({ old: id, successors: [] }))];
  });
  return { rules: rules.map((rule) => ({ ...rule, id: pieceIds.get(rule) ?? rule.id })), replacements };
}
