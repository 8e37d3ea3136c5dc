// The plan that the user starts from.
import type { Changeset } from "amalgam-hg";
import { subjectOf } from "./changesets.ts";
import type { Histedit } from "./plan.ts";
import type { Rule } from "./state.ts";

const SQUASH_VERBS: Readonly<Record<string, string>> = {
  fixup: "roll",
  roll: "roll",
  squash: "fold",
  fold: "fold",
};
const SQUASH_MARKS = /^(?:(fixup|squash|fold|roll)! *)(?:(?:fixup|squash|fold|roll)! *)*(.+)/;

/** A changeset's verb, and the earlier changeset that it follows. */
type Placement = { readonly verb: string; readonly target?: Changeset } | undefined;

/** `fixup! TARGET` and its kin. One whose target is not in the plan stays an ordinary pick. */
function bySquashMark(changeset: Changeset, earlier: readonly Changeset[]): Placement {
  const [, mark, name] = SQUASH_MARKS.exec(subjectOf(changeset).trimEnd()) ?? [];
  if (!mark) return undefined;
  const target =
    earlier.findLast((other) => subjectOf(other) === name) ??
    earlier.find((other) => name.length >= 4 && other.id.startsWith(name)) ??
    earlier.findLast((other) => subjectOf(other).startsWith(name));
  return target && { verb: SQUASH_VERBS[mark], target };
}

/** Mercurial's `autoverb`: any verb and `!`, then perhaps a whole summary to follow. */
function byVerbMark({ verbs }: Histedit, changeset: Changeset, earlier: readonly Changeset[]): Placement {
  const [, mark = "", name] = /^(\S+)! *(.*)/.exec(subjectOf(changeset)) ?? [];
  const verb = verbs.find(mark.toLowerCase());
  return verb && { verb: verb.name, target: earlier.find((other) => subjectOf(other) === name) };
}

export function initialRules(
  histedit: Histedit,
  changesets: readonly Changeset[],
  autosquash = false,
): Rule[] {
  const autoverb = histedit.config.boolean("experimental", "histedit.autoverb");
  const groups: Rule[][] = [];
  const groupOf = new Map<string, Rule[]>();
  const earlier: Changeset[] = [];
  for (const changeset of changesets) {
    const placement =
      (autosquash ? bySquashMark(changeset, earlier) : undefined) ??
      (autoverb ? byVerbMark(histedit, changeset, earlier) : undefined);
    const group = groupOf.get(placement?.target?.id ?? "") ?? [];
    if (group.length === 0) groups.push(group);
    group.push({ verb: placement?.verb ?? "pick", id: changeset.id });
    groupOf.set(changeset.id, group);
    earlier.push(changeset);
  }
  return groups.flat();
}
