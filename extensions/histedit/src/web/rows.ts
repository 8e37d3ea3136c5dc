// What the rows of a plan mean. The page runs this too, so it imports nothing but types.
import type { PlanRow } from "./protocol.ts";

/** A row that makes a changeset, and the rows up to the next such one. */
export interface Group {
  readonly leader: PlanRow;
  readonly followers: PlanRow[];
}

export type OriginalMessage = (id: string) => string;

/** Tells the pieces of one changeset apart. */
export function keyOf({ id, part }: PlanRow): string {
  return part ? `${id}:${part[0]}` : id;
}

export function joinsAbove({ verb }: PlanRow): boolean {
  return verb === "fold" || verb === "roll";
}

/** The rows before the first leader are in no group. */
export function groupsOf(rows: readonly PlanRow[]): Group[] {
  const groups: Group[] = [];
  for (const row of rows) {
    if (joinsAbove(row) || row.verb === "drop") groups.at(-1)?.followers.push(row);
    else groups.push({ leader: row, followers: [] });
  }
  return groups;
}

export function foldsOf({ followers }: Group): PlanRow[] {
  return followers.filter(({ verb }) => verb === "fold");
}

/** The message of the changeset that a group makes. */
export function messageOf(group: Group, original: OriginalMessage): string {
  const { edited, covers } = group.leader;
  const isCovered = (fold: PlanRow) =>
    edited !== undefined && (covers?.includes(keyOf(fold)) ?? fold.edited === undefined);
  const parts = [group.leader, ...foldsOf(group).filter((fold) => !isCovered(fold))];
  return parts.map((row) => row.edited ?? original(row.id)).join("\n\n");
}

/** Whether the row's own message would be stored otherwise than it is. */
export function isReworded({ id, edited }: PlanRow, original: OriginalMessage): boolean {
  return edited !== undefined && edited.trimEnd() !== original(id).trimEnd();
}

/** What keeps the plan from running, by the key of the row at fault. */
export function problemsOf(rows: readonly PlanRow[], original: OriginalMessage): Map<string, string> {
  const problems = new Map<string, string>();
  const first = rows.find(({ verb }) => verb !== "drop");
  if (first && joinsAbove(first))
    problems.set(keyOf(first), `there is nothing above ${first.id.slice(0, 12)} to ${first.verb} it into`);
  for (const group of groupsOf(rows)) {
    const { leader } = group;
    if (leader.edited !== undefined && messageOf(group, original).trim() === "")
      problems.set(keyOf(leader), `the message of ${leader.id.slice(0, 12)} is empty`);
  }
  return problems;
}
