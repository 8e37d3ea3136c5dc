// From the page's rows to histedit's rules.
import { HgError } from "amalgam-hg";
import { changesetOf } from "../plan/changesets.ts";
import { checkRules } from "../plan/check-rules.ts";
import type { Histedit } from "../plan/plan.ts";
import type { Rule } from "../plan/state.ts";
import type { PlanRow } from "./protocol.ts";
import { foldsOf, groupsOf, isReworded, keyOf, messageOf, problemsOf } from "./rows.ts";

export interface RowRule extends Rule, Pick<PlanRow, "part"> {
  /** The key of the row that it comes from. */
  readonly row: string;
}

/** Every message is settled here, so that no editor opens. */
export function rulesFromRows(
  histedit: Histedit,
  given: readonly PlanRow[],
  first: readonly Rule[],
): RowRule[] {
  const original = (id: string) => changesetOf(histedit.repo, id).message;
  const rows = given.map((row) => ({ ...row, verb: histedit.verbs.get(row.verb).name }));
  const [problem] = problemsOf(rows, original).values();
  if (problem) throw new HgError("input", problem);

  const messages = new Map<PlanRow, string>();
  for (const group of groupsOf(rows)) {
    const message = messageOf(group, original);
    for (const row of [group.leader, ...foldsOf(group)]) messages.set(row, message);
  }
  const rules = rows.map((row) => ({
    id: row.id,
    verb: row.verb === "pick" && isReworded(row, original) ? "mess" : row.verb,
    message: messages.get(row),
    part: row.part,
    row: keyOf(row),
  }));

  // The pieces of a changeset count as one rule. Whether they make up the whole is checked apart.
  const pieces = new Map(rules.filter(({ part }) => part).map(({ id }) => [id, { id, verb: "drop" }]));
  const wholes = [...rules.filter(({ part }) => !part), ...pieces.values()];
  const checked = checkRules(
    histedit,
    wholes.map(({ id, verb }) => ({ id, verb: verb === "base" ? verb : "pick" })),
    first,
  );
  const implied = checked.slice(0, checked.length - wholes.length);
  return [...implied.map((rule) => ({ ...rule, row: rule.id })), ...rules];
}
