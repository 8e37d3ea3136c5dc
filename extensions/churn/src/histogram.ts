import { compareText, toBytes, type Ui } from "amalgam-hg";
import type { Count } from "./counting.ts";

const MARGINS = 6;

function totalOf({ added, removed }: Count): number {
  return added + removed;
}

export function printHistogram(
  ui: Ui,
  counts: ReadonlyMap<string, Count>,
  { sort, diffstat }: { readonly sort?: boolean; readonly diffstat?: boolean },
): void {
  const rows = [...counts].sort(
    ([leftKey, left], [rightKey, right]) =>
      (sort ? 0 : totalOf(right) - totalOf(left)) || compareText(leftKey, rightKey),
  );
  const largest = rows.reduce((most, [, count]) => Math.max(most, totalOf(count)), 1);
  const keyWidth = rows.reduce((most, [key]) => Math.max(most, toBytes(key).length), 0);
  const numberWidth = diffstat ? 15 : 6;
  const room = Math.max(0, ui.columns - keyWidth - numberWidth - MARGINS);
  const bar = (mark: string, lines: number) => mark.repeat(Math.floor((lines * room) / largest));
  for (const [key, count] of rows) {
    const { added, removed } = count;
    const number = diffstat ? `+${added}/-${removed}` : `${totalOf(count)}`;
    const drawn = diffstat
      ? ui.label(bar("+", added), "diffstat.inserted") + ui.label(bar("-", removed), "diffstat.deleted")
      : bar("*", totalOf(count));
    ui.write(
      `${key}${" ".repeat(Math.max(0, keyWidth - ui.width(key)))} ${number.padStart(numberWidth)} ${drawn}\n`,
    );
  }
}
