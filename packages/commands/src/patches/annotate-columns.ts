// What annotate shows before each line.
import { toText } from "@amalgam/base/bytes";
import { columnWidth } from "@amalgam/base/columns";
import { shortId, WORKING_REV } from "@amalgam/base/node-id";
import { type Field, FloatField, RowsField, storedText } from "@amalgam/query/data/fields";
import { dateOf } from "@amalgam/repo/diff/trees";
import type { Annotation, LineOrigin } from "@amalgam/repo/file-history/annotate";
import type { LineRange } from "@amalgam/repo/file-history/lines";
import type { Tree } from "@amalgam/repo/history/tree";
import { shownDate, shownUser, userOf } from "./authorship-columns.ts";

export const COLUMNS = ["user", "rev", "node", "date", "path", "lineno"] as const;

export type Column = (typeof COLUMNS)[number];

const FIELDS: Readonly<Record<Column, (tree: Tree, origin: LineOrigin) => Field>> = {
  user: (tree) => storedText(userOf(tree), tree.repo.ui.encoding),
  rev: (tree) => tree.rev,
  node: (tree) => tree.id,
  date: (tree) => [new FloatField(dateOf(tree).time), dateOf(tree).offset],
  path: (_, origin) => origin.file.path,
  lineno: (_, origin) => origin.lineNumber,
};

const PIECE_SIZE = 1 << 16;

interface ShownLines extends Pick<Annotation, "origins"> {
  readonly lines: Pick<Annotation["lines"], "line">;
}

export function withinRanges({ lines, origins }: Annotation, ranges: readonly LineRange[]): ShownLines {
  const kept = [...origins.keys()].filter((line) =>
    ranges.some(({ start, end }) => start <= line && line < end),
  );
  return { lines: { line: (at) => lines.line(kept[at]) }, origins: kept.map((line) => origins[line]) };
}

/** Gives a function that reads each changeset once, however many lines it made. */
function treeFinder(): (origin: LineOrigin) => Tree {
  const trees = new Map<number, Tree>();
  return ({ file }) => {
    const tree = trees.get(file.rev) ?? file.repo.tree(file.rev);
    trees.set(file.rev, tree);
    return tree;
  };
}

/** An uncommitted line shows the working copy's parent, with a plus. */
function shownCell(
  column: Exclude<Column, "lineno">,
  tree: Tree,
  origin: LineOrigin,
  isMarked: boolean,
): string {
  if (column === "user") return shownUser(tree);
  if (column === "date") return shownDate(tree);
  if (column === "path") return origin.file.path;
  const [{ rev, id }, mark] = tree.rev === WORKING_REV ? [tree.parents[0], "+"] : [tree, " "];
  const hash = tree.repo.ui.debugging ? id : shortId(id);
  return `${column === "rev" ? rev : hash}${isMarked ? mark : ""}`;
}

/** In pieces of whole lines. */
export function* annotatedText(
  { lines, origins }: ShownLines,
  columns: readonly Column[],
  start: Tree,
): Iterable<string> {
  const treeOf = treeFinder();
  const marked =
    start.rev === WORKING_REV && columns.findLast((column) => column === "rev" || column === "node");
  // All columns but the line's number, which comes last, are the same for every line of a version.
  const versions = new Map<LineOrigin["file"], LineOrigin>();
  let lastLineNumber = 0;
  for (const origin of origins) {
    versions.set(origin.file, origin);
    lastLineNumber = Math.max(lastLineNumber, origin.lineNumber);
  }
  const cells = columns
    .filter((column) => column !== "lineno")
    .map((column, index) => {
      const texts = Array.from(versions.values(), (origin) =>
        shownCell(column, treeOf(origin), origin, column === marked),
      );
      const widths = texts.map((text) => columnWidth(text, start.repo.ui.encoding));
      const widest = widths.reduce((most, width) => Math.max(most, width), 0);
      return texts.map((text, at) => " ".repeat(widest - widths[at] + (index === 0 ? 0 : 1)) + text);
    });
  const margins = new Map(
    Array.from(versions.keys(), (file, at) => [file, cells.map((column) => column[at]).join("")]),
  );
  const digits = columns.includes("lineno") ? String(lastLineNumber).length : 0;
  let text = "";
  for (const [line, { file, lineNumber, skipped }] of origins.entries()) {
    if (text.length > PIECE_SIZE) {
      yield text;
      text = "";
    }
    const number = digits === 0 ? "" : (cells.length > 0 ? ":" : "") + String(lineNumber).padStart(digits);
    text += `${margins.get(file)}${number}${skipped ? "*" : ":"} ${toText(lines.line(line))}`;
  }
  yield text === "" || text.endsWith("\n") ? text : `${text}\n`;
}

export function annotatedRows({ lines, origins }: ShownLines, columns: readonly Column[]): RowsField {
  const treeOf = treeFinder();
  const rows = origins.map((origin, line) => {
    const fields = Object.fromEntries(
      columns.map((column) => [column, FIELDS[column](treeOf(origin), origin)]),
    );
    return { rev: origin.file.rev, fields: { ...fields, line: toText(lines.line(line)) } };
  });
  return new RowsField(rows, "{rev}: {line}");
}
