import { byteLength, toText } from "@amalgam/base/bytes";
import { truncateToColumns } from "@amalgam/base/columns";
import { formatAge, localDate } from "@amalgam/base/dates";
import { LARGE_FILE, linePieces, requirePatchable } from "@amalgam/base/size-limits";
import { trimEnd } from "@amalgam/base/strings";
import type { Ui } from "@amalgam/base/ui";
import { printDiffPiece, printDiffText } from "@amalgam/repo/diff/print";
import type { Shelf, Shelves } from "@amalgam/repo/shelve/shelves";
import { type FileStat, formatDiffstat } from "@amalgam/text/patch/diffstat";
import { countMarked } from "@amalgam/text/patch/hunk";
import { parsePatch } from "@amalgam/text/patch/parse";

const NAME_COLUMNS = 16;
const AGE_COLUMNS = 12;
const PIECE_SIZE = 1 << 20;

function statsOf(patch: string): FileStat[] {
  return parsePatch(patch).map(({ git, newName, hunks, binary }) => ({
    name: git?.operation === "rename" ? `${git.source} => ${git.path}` : (git?.path ?? newName),
    added: hunks.reduce((count, hunk) => count + countMarked(hunk.lines, "+"), 0),
    removed: hunks.reduce((count, hunk) => count + countMarked(hunk.lines, "-"), 0),
    isBinary: binary !== undefined,
  }));
}

function writeColumn(ui: Ui, text: string, label: string, columns: number): void {
  ui.write(text, label);
  ui.write(" ".repeat(Math.max(0, columns - byteLength(text))));
}

export function listShelves(
  ui: Ui,
  shelves: Shelves,
  chosen: readonly Shelf[],
  options: { readonly patch?: boolean; readonly stat?: boolean },
): void {
  const width = ui.plain() ? 80 : ui.columns;
  ui.page("shelve");
  for (const { name, time } of chosen) {
    writeColumn(
      ui,
      name,
      name === chosen[0].name ? "shelve.newest" : "shelve.name",
      ui.quiet ? 0 : NAME_COLUMNS,
    );
    if (ui.quiet) {
      ui.write("\n");
      continue;
    }
    writeColumn(
      ui,
      `(${formatAge(localDate(time, ui.env), { abbreviated: true })})`,
      "shelve.age",
      AGE_COLUMNS,
    );
    const [header = "", summary = ""] = /^(?:#[^\n]*\n)*([^\n]*)\n?/.exec(shelves.startOfPatch(name)) ?? [];
    const room = ui.formatted ? width - NAME_COLUMNS - AGE_COLUMNS : Number.POSITIVE_INFINITY;
    ui.write(`${truncateToColumns(trimEnd(summary), room, ui.encoding, { ellipsis: "..." })}\n`);
    if (!options.patch && !options.stat) continue;
    const rest = shelves.patch(name).subarray(byteLength(header));
    if (options.patch && rest.length < LARGE_FILE) printDiffText(ui, toText(rest));
    else if (options.patch) for (const piece of linePieces(rest, PIECE_SIZE)) printDiffPiece(ui, piece);
    if (!options.stat) continue;
    requirePatchable(`the patch of ${name}`, rest);
    ui.write(
      formatDiffstat(statsOf(toText(rest)), width, ui.encoding, (text, label) => ui.label(text, label)),
    );
  }
}
