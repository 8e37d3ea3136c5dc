import { toBytes, toText } from "@amalgam/base/bytes";
import { LONGEST_STRING, textTooLong } from "@amalgam/base/size-limits";
import type { Ui } from "@amalgam/base/ui";
import { colorDiff } from "@amalgam/text/patch/color";
import { type FileStat, fileStats, formatDiffstat } from "@amalgam/text/patch/diffstat";
import {
  type DiffOptions,
  type FileDiff,
  fileDiffPieces,
  formatFileDiff,
} from "@amalgam/text/patch/file-diff";

/** A longer piece of a diff is one enormous line, which is shown plain. */
const LONGEST_COLORED = 4 << 20;

/** For templates and data. `diffPieces` has no limit. */
export function diffText(diffs: Iterable<FileDiff>): string {
  let text = "";
  for (const diff of diffs) {
    const more = formatFileDiff(diff);
    if (text.length + more.length > LONGEST_STRING) throw textTooLong(`the diff up to ${diff.path}`);
    text += more;
  }
  return text;
}

export function* diffPieces(diffs: Iterable<FileDiff>, heading = ""): Iterable<string | Buffer> {
  yield heading;
  for (const diff of diffs) yield* fileDiffPieces(diff);
}

/** Shows the text of a diff or of a hunk, in colour where the user has that. */
export function printDiffText(ui: Ui, text: string, wordDiff = false): void {
  ui.write(ui.colored ? colorDiff(text, (piece, label) => ui.label(piece, label), wordDiff) : text);
}

/** Shows whole lines of a large diff. Words are not compared, since a piece has only one side of a change. */
export function printDiffPiece(ui: Ui, piece: Buffer): void {
  if (ui.colored && piece.length <= LONGEST_COLORED) printDiffText(ui, toText(piece));
  else ui.write(piece);
}

export function printDiff(ui: Ui, diffs: Iterable<FileDiff>, options: DiffOptions): void {
  for (const diff of diffs) {
    if (!diff.isLarge) printDiffText(ui, formatFileDiff(diff), options.wordDiff);
    else for (const piece of fileDiffPieces(diff)) printDiffPiece(ui, toBytes(piece));
  }
}

/** @param reservedColumns How much of each line is taken by something else, such as a graph. */
export function printFileStats(ui: Ui, stats: readonly FileStat[], reservedColumns = 0): void {
  const width = ui.plain() ? 80 : ui.columns - reservedColumns;
  ui.write(formatDiffstat(stats, width, ui.encoding, (piece, label) => ui.label(piece, label)));
}

export function printDiffstat(ui: Ui, diffs: Iterable<FileDiff>, reservedColumns = 0): void {
  printFileStats(ui, fileStats(diffs), reservedColumns);
}
