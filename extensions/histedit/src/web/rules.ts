// From the page's rows to histedit's rules.
import { HgError } from "amalgam-hg";
import { changesetOf } from "../plan/changesets.ts";
import { checkRules } from "../plan/check-rules.ts";
import type { Histedit } from "../plan/plan.ts";
import type { Rule } from "../plan/state.ts";
import { isFolding } from "../plan/verbs.ts";
import type { PlanRow } from "./protocol.ts";

function isRow(row: Partial<Record<keyof PlanRow, unknown>> | null): row is PlanRow {
  return (
    typeof row?.id === "string" && typeof row.verb === "string" && typeof (row.edited ?? "") === "string"
  );
}

/** A row with the folds after it makes one changeset. Its message is settled here, so that no editor opens. */
function rulesOfGroup({ repo }: Histedit, [leader, ...followers]: readonly PlanRow[]): Rule[] {
  const folded = followers.filter(({ verb }) => verb === "fold");
  const originalOf = ({ id }: PlanRow) => changesetOf(repo, id).message;
  const added = folded.flatMap((row) => row.edited ?? (leader.edited === undefined ? originalOf(row) : []));
  const message = [leader.edited ?? originalOf(leader), ...added].join("\n\n");
  if (message.trim() === "" && leader.edited !== undefined && leader.verb !== "drop") {
    throw new HgError("input", `the message of ${leader.id.slice(0, 12)} is empty`);
  }
  const rewords = leader.verb === "pick" && folded.length === 0 && message !== originalOf(leader);
  return [
    {
      id: leader.id,
      verb: rewords ? "mess" : leader.verb,
      message: leader.verb === "drop" ? undefined : message,
    },
    ...followers.map(({ id, verb }) => ({ id, verb, message: verb === "fold" ? message : undefined })),
  ];
}

/** Saves what was typed into the page, before anything can refuse it. */
export function keepMessages({ ui }: Histedit, rows: unknown): void {
  for (const { edited } of Array.isArray(rows) ? rows.filter(isRow) : []) {
    if (edited) ui.keepTyped(edited, { action: "commit" });
  }
}

export function rulesFromRows(histedit: Histedit, rows: unknown, original: readonly Rule[]): Rule[] {
  if (!Array.isArray(rows) || !rows.every(isRow)) throw new HgError("input", "the plan is malformed");
  const groups: PlanRow[][] = [];
  for (const row of rows) {
    const verb = histedit.verbs.get(row.verb).name;
    const group = groups.at(-1);
    if (group && group[0].verb !== "drop" && (isFolding(verb) || verb === "drop"))
      group.push({ ...row, verb });
    else if (isFolding(verb))
      throw new HgError("parse", `there is nothing above ${row.id.slice(0, 12)} to ${verb} it into`);
    else groups.push([{ ...row, verb }]);
  }
  return checkRules(
    histedit,
    groups.flatMap((group) => rulesOfGroup(histedit, group)),
    original,
  );
}
