import type { Probe } from "./probes.ts";
import type { SourceFile } from "./sources.ts";

/** The probes that ran. */
type Ran = ReadonlySet<Probe>;

/** As in Istanbul, a line counts if a statement begins on it, and is covered if one of those ran. */
function linesOf({ probes }: SourceFile, ran: Ran) {
  const all = new Set(probes.map(({ line }) => line));
  const covered = new Set(probes.filter((probe) => ran.has(probe)).map(({ line }) => line));
  return { count: all.size, missed: [...all].filter((line) => !covered.has(line)) };
}

export function totals(sources: readonly SourceFile[], ran: Ran) {
  const files = sources.map((source) => linesOf(source, ran));
  const probes = sources.flatMap((source) => source.probes);
  const lines = files.reduce((sum, { count }) => sum + count, 0);
  const missed = files.reduce((sum, file) => sum + file.missed.length, 0);
  const percent = (part: number, whole: number) => (whole ? Math.floor((1000 * part) / whole) / 10 : 100);
  return {
    lines,
    missed,
    linePercent: percent(lines - missed, lines),
    statementPercent: percent(probes.filter((probe) => ran.has(probe)).length, probes.length),
  };
}

export function packageTable(sources: readonly SourceFile[], ran: Ran): string {
  const packageOf = ({ path }: SourceFile) => path.split("/src/")[0];
  const row = (name: string, ...cells: (string | number)[]) =>
    name.padEnd(24) + cells.map((cell) => String(cell).padStart(12)).join("");
  const summary = (name: string, files: readonly SourceFile[]) => {
    const { lines, missed, linePercent, statementPercent } = totals(files, ran);
    return row(name, lines, missed, `${linePercent.toFixed(1)}%`, `${statementPercent.toFixed(1)}%`);
  };
  return [
    row("", "lines", "missed", "covered", "statements"),
    ...[...new Set(sources.map(packageOf))].map((name) =>
      summary(
        name,
        sources.filter((source) => packageOf(source) === name),
      ),
    ),
    summary("total", sources),
  ].join("\n");
}

/** The file with the most comes first. */
export function missedLines(sources: readonly SourceFile[], ran: Ran): string {
  return sources
    .map((source) => ({ ...source, ...linesOf(source, ran) }))
    .filter(({ missed }) => missed.length > 0)
    .sort((left, right) => right.missed.length - left.missed.length)
    .flatMap(({ path, text, count, missed }) => {
      const lines = text.split("\n");
      const listing = missed.map((line) => `${String(line).padStart(5)} ${lines[line - 1]}`);
      return [`${path}: ${missed.length} of ${count} lines missed`, ...listing];
    })
    .join("\n");
}
