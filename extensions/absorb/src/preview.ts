// Shows each changed line beside the changeset that would take it.
import type { Changeset, Invocation, Row, Ui } from "amalgam-hg";
import type { Chunk, FileAnalysis } from "./analysis.ts";

const HASH_WIDTH = 7;

/** One line of the preview: its fields for `-T`, and what is shown without that. */
interface PreviewLine extends Row {
  readonly plain: string;
}

export function summaryOf(ui: Ui, changeset: Changeset): string {
  return ui.toLocal(changeset.message.split(/[\r\n]/, 1)[0]);
}

function besideHash(ui: Ui, owner: Changeset | undefined, text: string, label: string): string {
  const hash = (owner?.id.slice(0, HASH_WIDTH) ?? "").padEnd(HASH_WIDTH + 1);
  return ui.label(hash, "absorb.node") + ui.label(text, label);
}

function chunkLines(
  ui: Ui,
  { path, versions, weave, targetLines }: FileAnalysis,
  chunk: Chunk,
): PreviewLine[] {
  const { leftStart, leftEnd, rightStart, rightEnd, edits } = chunk;
  const isWhole = edits.length === 1 && edits[0].start === leftStart && edits[0].end === leftEnd;
  const owners = new Map(edits.map((edit) => [edit.start - leftStart, versions[edit.version].changeset]));
  const side = (linetype: "deleted" | "inserted", diffchar: string, lines: readonly string[]) =>
    lines.map((line, offset): PreviewLine => {
      const changeset = owners.get(isWhole ? 0 : offset);
      const text = line.replace(/\n$/, "");
      return {
        changeset,
        fields: { linetype, path, diffchar, [linetype]: text, node: changeset?.id ?? "" },
        plain: besideHash(ui, changeset, diffchar + text, `diff.${linetype}`),
      };
    });
  const hunk = `@@ -${leftStart},${leftEnd - leftStart} +${rightStart},${rightEnd - rightStart} @@`;
  const deleted = Array.from(
    { length: leftEnd - leftStart },
    (_, offset) => weave.newestLine(leftStart + offset).text,
  );
  return [
    { fields: { linetype: "hunk", path, hunk }, plain: besideHash(ui, undefined, hunk, "diff.hunk") },
    ...side("deleted", "-", deleted),
    ...side("inserted", "+", targetLines.slice(rightStart, rightEnd)),
  ];
}

function fileLines(ui: Ui, file: FileAnalysis): PreviewLine[] {
  const { path, chunks } = file;
  if (chunks.length === 0) return [];
  return [
    { fields: { linetype: "path", path }, plain: `showing changes for ${ui.label(path, "absorb.path")}` },
    ...chunks.flatMap((chunk) => chunkLines(ui, file, chunk)),
  ];
}

function changesetLine(ui: Ui, changeset: Changeset): PreviewLine {
  const descfirstline = summaryOf(ui, changeset);
  return {
    changeset,
    fields: { linetype: "changeset", node: changeset.id, descfirstline },
    plain: besideHash(ui, changeset, descfirstline, "absorb.description"),
  };
}

/** The changesets that would change, newest first. */
export function affectedChangesets(stack: readonly Changeset[], files: readonly FileAnalysis[]): Changeset[] {
  const ids = new Set(
    files.flatMap(({ versions, chunks }) =>
      chunks.flatMap(({ edits }) => edits.map(({ version }) => versions[version].changeset.id)),
    ),
  );
  return stack.filter(({ id }) => ids.has(id)).reverse();
}

export function showPreview(
  { repo, ui }: Invocation,
  files: readonly FileAnalysis[],
  affected: readonly Changeset[],
  template: string | undefined,
): void {
  const count = affected.length;
  const lines: PreviewLine[] = [
    ...files.flatMap((file) => fileLines(ui, file)),
    { fields: { linetype: "summary", count }, plain: `\n${count} changesets affected` },
    ...affected.map((changeset) => changesetLine(ui, changeset)),
  ];
  if (template) repo.printRows(lines, template);
  else for (const { plain } of lines) ui.write(`${plain}\n`);
}
