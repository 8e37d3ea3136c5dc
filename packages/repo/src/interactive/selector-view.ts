// Lays out the selector's screen.
import { columnWidth } from "@amalgam/base/columns";
import type { Encoding } from "@amalgam/base/encoding";
import { printableCharacters, type ScreenLine, type ScreenSize } from "@amalgam/base/screen";
import { NO_NEWLINE_NOTE, rangeLine } from "@amalgam/text/patch/hunk";
import { describeFile, type Operation } from "./prompts.ts";
import { type FileItem, type HunkItem, type Item, shareTaken } from "./selection.ts";
import type { Cursor } from "./selector-cursor.ts";

export const HELP = `Everything marked [x] is taken, and [~] is partly taken. ** hides more.

  j k  down up      next and previous item
  J K  PgDn PgUp    next and previous item of the same kind
  l h  right left   unfold and go in; fold or go out
  H    shift-left   go to the file, then fold it
  g G  Home End     first and last item
  f F               fold or unfold this item; its parent
  / n N             search names and changed lines; again; backwards
  Ctrl-L            scroll this item to the top
  x    space        take or leave this item
  Enter             the same, and go to the next of its kind
  X                 the same, for all from here to the last one toggled
  A a               take or leave everything; invert the choice
  e                 edit this hunk
  m                 edit the message
  c                 confirm
  r                 edit all that is taken as one patch, and confirm
  q                 quit, changing nothing
  ?                 this help`.split("\n");

/** A line of the list. It takes several lines of the screen if it is long. */
interface Row {
  readonly text: string;
  readonly indent: number;
  /** What its box stands for, if it has one. */
  readonly item?: Item;
  readonly style?: string;
}

const [BOLD, FAINT, REVERSE] = ["1", "2", "7"];
const LINE_STYLES: Readonly<Record<string, string>> = { "+": "32", "-": "31", "@": "35" };
const BOXES = { all: "[x]", some: "[~]", none: "[ ]" };
const [FILE_INDENT, HUNK_INDENT, LINE_INDENT] = [0, 3, 6];
const BOX_WIDTH = "[x]** ".length;
const HEADING_ROWS = 2;
/** Rows that stay in sight around the cursor. */
const MARGIN = 4;

function addHunkRows(rows: Row[], item: HunkItem): void {
  rows.push({ text: rangeLine(item.hunk), indent: HUNK_INDENT, item, style: LINE_STYLES["@"] });
  if (item.isFolded) return;
  const changed = new Map(item.children.map((line) => [line.index, line]));
  for (const [index, text] of item.hunk.lines.entries()) {
    rows.push({ text, indent: LINE_INDENT, item: changed.get(index), style: LINE_STYLES[text[0]] });
    if (!text.endsWith("\n")) rows.push({ text: NO_NEWLINE_NOTE, indent: LINE_INDENT, style: FAINT });
  }
}

function rowsOf(files: readonly FileItem[]): Row[] {
  const rows: Row[] = [];
  for (const item of files) {
    rows.push({ text: item.diff.path, indent: FILE_INDENT, item, style: BOLD });
    if (item.isFolded) continue;
    const hunks = item.children.map(({ hunk }) => hunk);
    for (const text of describeFile(item.diff, hunks).split("\n").slice(1, -1))
      rows.push({ text, indent: FILE_INDENT });
    for (const hunk of item.children) addHunkRows(rows, hunk);
  }
  return rows;
}

/** At most `limit` pieces of local text, none wider than `columns`. */
function wrap(text: string, columns: number, limit: number, encoding: Encoding): string[] {
  const pieces = [""];
  let width = 0;
  for (const character of printableCharacters(text, encoding)) {
    const local = encoding.encode(character);
    const needed = columnWidth(local, encoding);
    if (width > 0 && width + needed > columns) {
      if (pieces.length >= limit) break;
      pieces.push("");
      width = 0;
    }
    pieces[pieces.length - 1] += local;
    width += needed;
  }
  return pieces;
}

export class SelectorView {
  /** The first row in sight. */
  private top = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly operation: Operation,
    private readonly encoding: Encoding,
  ) {}

  scrollCursorToTop(): void {
    this.top = rowsOf(this.cursor.files).findIndex(({ item }) => item === this.cursor.item);
  }

  /** @param notice A question or a complaint, for the last line. */
  lines({ columns, rows: height }: ScreenSize, notice: string | undefined): ScreenLine[] {
    const heading = height > 2 * HEADING_ROWS ? this.heading() : [];
    const footing = notice === undefined ? [] : wrap(notice, columns, height >> 1, this.encoding);
    const room = Math.max(1, height - heading.length - footing.length);
    const rows = rowsOf(this.cursor.files);
    const linesOf = (index: number) => (rows[index] ? this.rowLines(rows[index], columns, room) : []);
    this.scroll(rows, room, (index) => linesOf(index).length);
    const list: ScreenLine[] = [];
    for (let index = this.top; list.length < room; index++)
      list.push(...(index < rows.length ? linesOf(index) : [[""] as const]));
    return [...heading, ...list.slice(0, room), ...footing.map((text): ScreenLine => [text, "1;33"])];
  }

  private heading(): ScreenLine[] {
    const toggle = shareTaken(this.cursor.item) === "none" ? "select" : "deselect";
    return [
      [`Select hunks to ${this.operation} - c: confirm  q: quit  ?: help`, BOLD],
      [`arrows: move, unfold, fold  space: ${toggle}  e: edit hunk`, FAINT],
    ];
  }

  private scroll(rows: readonly Row[], room: number, heightOf: (index: number) => number): void {
    const current = rows.findIndex(({ item }) => item === this.cursor.item);
    const margin = Math.min(MARGIN, room >> 2);
    let lowestTop = Math.min(current + margin, rows.length - 1) + 1;
    for (let left = room; lowestTop > 0 && heightOf(lowestTop - 1) <= left; ) left -= heightOf(--lowestTop);
    if (this.top > current) this.top = current - margin;
    this.top = Math.min(current, Math.max(this.top, lowestTop));
  }

  private rowLines({ text, indent, item, style }: Row, columns: number, room: number): ScreenLine[] {
    const share = item && shareTaken(item);
    const box = (share ? BOXES[share] : "") + (item && item.kind !== "line" && item.isFolded ? "**" : "");
    const styles = [style, share === "none" && FAINT, item === this.cursor.item && REVERSE].filter(Boolean);
    const width = indent + BOX_WIDTH;
    const pieces = wrap(text.replace(/\n$/, ""), Math.max(2, columns - width), room, this.encoding);
    return pieces.map((piece, index) => [
      (index === 0 ? " ".repeat(indent) + box : "").padEnd(width) + piece,
      styles.join(";"),
    ]);
  }
}
