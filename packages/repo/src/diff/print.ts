import type { Ui } from "@amalgam/base/ui";
import { colorDiff } from "@amalgam/text/patch/color";
import { fileStats, formatDiffstat } from "@amalgam/text/patch/diffstat";
import { type DiffOptions, type FileDiff, formatFileDiff } from "@amalgam/text/patch/file-diff";

export function diffText(diffs: Iterable<FileDiff>): string {
  let text = "";
  for (const diff of diffs) text += formatFileDiff(diff);
  return text;
}

/** Shows the text of a diff or of a hunk, in colour where the user has that. */
export function printDiffText(ui: Ui, text: string, wordDiff = false): void {
  ui.write(ui.colored ? colorDiff(text, (piece, label) => ui.label(piece, label), wordDiff) : text);
}

export function printDiff(ui: Ui, diffs: Iterable<FileDiff>, options: DiffOptions): void {
  for (const diff of diffs) printDiffText(ui, formatFileDiff(diff), options.wordDiff);
}

/** @param reservedColumns How much of each line is taken by something else, such as a graph. */
export function printDiffstat(ui: Ui, diffs: Iterable<FileDiff>, reservedColumns = 0): void {
  const width = ui.plain() ? 80 : ui.columns - reservedColumns;
  ui.write(formatDiffstat(fileStats(diffs), width, ui.encoding, (piece, label) => ui.label(piece, label)));
}
