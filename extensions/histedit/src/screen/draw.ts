import type { ScreenLine as Line } from "amalgam-hg";
import { likelyConflicts, type Screen } from "./model.ts";

export interface View {
  readonly height: number;
  /** About the changeset under the cursor. */
  readonly details: readonly string[];
  readonly patch: readonly string[];
}

const PLAN_HELP = [
  "j/k: move  J/K: reorder  space: grab  v: view patch  c: run  q: quit",
  "p: pick  e: edit  m: mess  f: fold  r: roll  d: drop  h/l: other verbs",
];
const PATCH_HELP = [
  "j/k: scroll  space: page  J/K: next and previous changeset",
  "v: back to the plan  c: run",
];
const DETAIL_LINES = 5;
const PATCH_STYLES: Readonly<Record<string, string>> = { "+": "32", "-": "31", "@": "35" };

function showsDetails(screen: Screen, height: number): boolean {
  return !screen.showsPatch && height >= PLAN_HELP.length + DETAIL_LINES + 5;
}

/** How many lines the rules or the patch may take. */
export function pageSize(screen: Screen, height: number): number {
  return Math.max(1, height - PLAN_HELP.length - 1 - (showsDetails(screen, height) ? DETAIL_LINES + 1 : 0));
}

function ruleLines(screen: Screen, room: number): Line[] {
  const conflicts = likelyConflicts(screen);
  const first = Math.max(0, Math.min(screen.cursor - (room >> 1), screen.rows.length - room));
  return screen.rows.slice(first, first + room).map((row, offset) => {
    const atCursor = first + offset === screen.cursor;
    const pointer = atCursor ? (screen.grabbed ? "*" : ">") : " ";
    const warning = conflicts.has(row.id) ? "!" : " ";
    const styles = [atCursor && "7", conflicts.has(row.id) && "33", row.verb === "drop" && "2"].filter(
      Boolean,
    );
    return [
      `${pointer}${warning} ${row.verb.padEnd(5)} ${row.id.slice(0, 12)} ${row.summary}`,
      styles.join(";"),
    ];
  });
}

function statusLine(screen: Screen): Line {
  if (screen.complaint) return [screen.complaint, "1;31"];
  const conflicts = likelyConflicts(screen).size;
  if (conflicts > 0)
    return [`! ${conflicts} may conflict: an earlier change to the same file is missing`, "33"];
  return [`${screen.newestFirst ? "Newest" : "Oldest"} first`, "2"];
}

function padded(lines: readonly Line[], length: number): Line[] {
  return Array.from({ length }, (_, index) => lines[index] ?? [""]);
}

export function screenLines(screen: Screen, view: View): Line[] {
  const room = pageSize(screen, view.height);
  const patchLines = () =>
    view.patch
      .slice(screen.patchOffset, screen.patchOffset + room)
      .map((text): Line => [text, PATCH_STYLES[text[0]]]);
  const details = padded([[""], ...view.details.map((text): Line => [text])], DETAIL_LINES + 1);
  const lines: Line[] = [
    ...(screen.showsPatch ? PATCH_HELP : PLAN_HELP).map((text): Line => [text, "1"]),
    statusLine(screen),
    ...padded(screen.showsPatch ? patchLines() : ruleLines(screen, room), room),
    ...(showsDetails(screen, view.height) ? details : []),
  ];
  return lines.slice(-view.height);
}
