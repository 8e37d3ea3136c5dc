// Lets the user say in an editor which changesets have which lines.
import { HgError, type Ui } from "amalgam-hg";
import type { FileAnalysis } from "./analysis.ts";
import { summaryOf } from "./preview.ts";
import { isIn, linesOf } from "./weave.ts";

const MARGIN = "    ";
const DIVIDER = " : ";

/** Gives the text of each version. The first stays as it is, whatever the user does. */
export function editLines(ui: Ui, { path, versions, weave }: FileAnalysis): string[] {
  const columns = versions.flatMap(({ file }, version) => (file ? version : []));
  const heading = [
    `editing ${path}`,
    'each column is a changeset, which has the lines that are marked "y" in it',
    "",
    ...columns.map((version, column) => {
      const { changeset } = versions[version];
      return `${"|".repeat(column)}/${"-".repeat(columns.length - column + 1)} ${changeset.shortId} ${summaryOf(ui, changeset)}`;
    }),
    "|".repeat(columns.length),
  ];
  const unterminated = new Set(
    weave.lines.filter(({ text }) => !text.endsWith("\n")).map(({ text }) => `${text}\n`),
  );
  const rows = weave.lines.map((line) => {
    const marks = columns.map((version) => (isIn(line, version) ? "y" : " ")).join("");
    return `${MARGIN}${marks}${DIVIDER}${line.text.replace(/\n?$/, "\n")}`;
  });
  const edited = ui.edit(heading.map((line) => `${`HG: ${line}`.trimEnd()}\n`).join("") + rows.join(""), {
    action: "absorb",
  });
  if (edited === "") throw new HgError("input", "empty editor text");

  const texts = versions.map((): string[] => []);
  const dividerAt = MARGIN.length + columns.length;
  for (const row of linesOf(edited).filter((line) => !line.startsWith("HG:"))) {
    if (!row.startsWith(DIVIDER, dividerAt)) throw new HgError("input", `malformed line: ${row.trimEnd()}`);
    const text = row.slice(dividerAt + DIVIDER.length);
    for (const [column, version] of columns.entries())
      if (row[MARGIN.length + column] === "y") texts[version].push(text);
  }
  return texts.map((lines, version) => {
    const keepsOpenEnd = unterminated.has(lines.at(-1) ?? "") && !weave.textOf(version).endsWith("\n");
    return keepsOpenEnd ? lines.join("").slice(0, -1) : lines.join("");
  });
}
