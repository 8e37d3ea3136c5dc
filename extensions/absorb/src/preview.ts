import type { Changeset, Ui } from "amalgam-hg";
import type { Chunk, FileAnalysis } from "./analysis.ts";

const HASH_WIDTH = 7;

export function summaryOf(ui: Ui, changeset: Changeset): string {
  return ui.toLocal(changeset.message.split(/[\r\n]/, 1)[0]);
}

function writeRow(ui: Ui, owner: Changeset | undefined, text: string, label: string): void {
  const hash = (owner?.id.slice(0, HASH_WIDTH) ?? "").padEnd(HASH_WIDTH + 1);
  ui.write(`${ui.label(hash, "absorb.node")}${ui.label(text.replace(/\n$/, ""), label)}\n`);
}

function showChunk(ui: Ui, { versions, weave, targetLines }: FileAnalysis, chunk: Chunk): void {
  const { leftStart, leftEnd, rightStart, rightEnd, edits } = chunk;
  const isWhole = edits.length === 1 && edits[0].start === leftStart && edits[0].end === leftEnd;
  const byOffset = new Map(edits.map((edit) => [edit.start - leftStart, versions[edit.version].changeset]));
  const ownerAt = (offset: number) => byOffset.get(isWhole ? 0 : offset);
  writeRow(
    ui,
    undefined,
    `@@ -${leftStart},${leftEnd - leftStart} +${rightStart},${rightEnd - rightStart} @@`,
    "diff.hunk",
  );
  for (let line = leftStart; line < leftEnd; line++) {
    writeRow(ui, ownerAt(line - leftStart), `-${weave.newestLine(line).text}`, "diff.deleted");
  }
  for (let line = rightStart; line < rightEnd; line++) {
    writeRow(ui, ownerAt(line - rightStart), `+${targetLines[line]}`, "diff.inserted");
  }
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

/** Shows each changed line beside the changeset that would take it. */
export function showPreview(ui: Ui, files: readonly FileAnalysis[], affected: readonly Changeset[]): void {
  for (const file of files.filter(({ chunks }) => chunks.length > 0)) {
    ui.write(`showing changes for ${ui.label(file.path, "absorb.path")}\n`);
    for (const chunk of file.chunks) showChunk(ui, file, chunk);
  }
  ui.write(`\n${affected.length} changesets affected\n`);
  for (const changeset of affected) writeRow(ui, changeset, summaryOf(ui, changeset), "absorb.description");
}
