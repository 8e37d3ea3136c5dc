// A split first writes its pieces as temporary successors of the changeset. The plan then deals with them as with any
// changeset, so its state is one that Mercurial can continue or abort.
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

function writePieces(
  { repo }: Invocation,
  rewrite: Rewrite,
  whole: Changeset,
  parts: readonly (readonly number[])[],
): Changeset[] {
  const { files } = changesOf(repo, whole);
  const { close: _, ...unclosed } = whole.extra;
  const made = new Set<number>();
  let parent = baseOf(repo, whole);
  return parts.map((part, index) => {
    for (const change of part) made.add(change);
    const own = new Set(part);
    parent = rewrite.create({
      parents: [parent],
      files: new Map(files.flatMap((file) => filesOfPiece(file, own, made))),
      message: whole.message,
      user: whole.user,
      date: whole.date,
      phase: whole.phase,
      extra: index === parts.length - 1 ? whole.extra : unclosed,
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
  const replacements = [...splitsIn(rules)].map(([old, own]) => {
    const parts = own.map(({ part = [] }) => part);
    const pieces = writePieces(invocation, rewrite, changesetOf(invocation.repo, old), parts);
    for (const [index, rule] of own.entries()) pieceIds.set(rule, pieces[index].id);
    return { old, successors: pieces.map(({ id }) => id) };
  });
  return { rules: rules.map((rule) => ({ ...rule, id: pieceIds.get(rule) ?? rule.id })), replacements };
}
