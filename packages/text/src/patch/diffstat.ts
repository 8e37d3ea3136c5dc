import { columnWidth, padToColumns } from "@amalgam/base/columns";
import type { Encoding } from "@amalgam/base/encoding";
import type { Labeller } from "./color.ts";
import type { FileDiff } from "./file-diff.ts";
import { countMarked } from "./hunk.ts";
import { LargeHunk } from "./large-hunk.ts";

export interface FileStat {
  /** The path, or `old => new` for a rename. */
  readonly name: string;
  readonly added: number;
  readonly removed: number;
  readonly isBinary: boolean;
}

function countIn({ hunks, isLarge }: FileDiff, mark: "+" | "-"): number {
  let count = 0;
  for (const hunk of hunks)
    count += isLarge && hunk instanceof LargeHunk ? hunk.count(mark) : countMarked(hunk.lines, mark);
  return count;
}

export function fileStats(diffs: Iterable<FileDiff>): FileStat[] {
  return Array.from(diffs, (diff) => ({
    name: diff.origin === "rename" ? `${diff.before?.path} => ${diff.path}` : diff.path,
    added: countIn(diff, "+"),
    removed: countIn(diff, "-"),
    isBinary: diff.binary !== undefined,
  }));
}

export function totalStats(stats: readonly FileStat[]): { added: number; removed: number } {
  return {
    added: stats.reduce((count, stat) => count + stat.added, 0),
    removed: stats.reduce((count, stat) => count + stat.removed, 0),
  };
}

const NARROWEST_BAR = 10;

/** A histogram of the changes that fits `width` columns, and a line of totals. */
export function formatDiffstat(
  stats: readonly FileStat[],
  width: number,
  encoding: Encoding,
  label: Labeller = (text) => text,
): string {
  if (stats.length === 0) return "";
  const nameWidth = stats.reduce((widest, { name }) => Math.max(widest, columnWidth(name, encoding)), 0);
  const largest = stats.reduce((most, { added, removed }) => Math.max(most, added + removed), 0);
  const countWidth = Math.max(String(largest).length, stats.some((stat) => stat.isBinary) ? "Bin".length : 0);
  const barWidth = Math.max(NARROWEST_BAR, width - countWidth - nameWidth - 6);
  const bar = (count: number, mark: string, name: string) => {
    const length = largest <= barWidth ? count : Math.max(1, Math.floor((count * barWidth) / largest));
    return count === 0 ? "" : label(mark.repeat(length), name);
  };
  const rows = stats.map(({ name, added, removed, isBinary }) => {
    const count = (isBinary ? "Bin" : String(added + removed)).padStart(countWidth);
    const bars = bar(added, "+", "diffstat.inserted") + bar(removed, "-", "diffstat.deleted");
    return ` ${padToColumns(name, nameWidth, encoding)} |  ${count} ${bars}\n`;
  });
  const { added, removed } = totalStats(stats);
  return `${rows.join("")} ${stats.length} files changed, ${added} insertions(+), ${removed} deletions(-)\n`;
}
