// What annotate shows before each line.
import { toText } from "@amalgam/base/bytes";
import { columnWidth } from "@amalgam/base/columns";
import { shortId, WORKING_REV } from "@amalgam/base/node-id";
import { type Field, FloatField, RowsField, storedText } from "@amalgam/query/data/fields";
import { dateOf } from "@amalgam/repo/diff/trees";
import type { Annotation, LineOrigin } from "@amalgam/repo/file-history/annotate";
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

function separatorBefore(column: Column, index: number): string {
  if (index === 0) return "";
  return column === "lineno" ? ":" : " ";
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
function shownCell(column: Column, tree: Tree, origin: LineOrigin, isMarked: boolean): string {
  if (column === "user") return shownUser(tree);
  if (column === "date") return shownDate(tree);
  if (column === "path") return origin.file.path;
  if (column === "lineno") return String(origin.lineNumber);
  const [{ rev, id }, mark] = tree.rev === WORKING_REV ? [tree.parents[0], "+"] : [tree, " "];
  const hash = tree.repo.ui.debugging ? id : shortId(id);
  return `${column === "rev" ? rev : hash}${isMarked ? mark : ""}`;
}

export function annotatedText(
  { lines, origins }: Annotation,
  columns: readonly Column[],
  start: Tree,
): string {
  const treeOf = treeFinder();
  const marked =
    start.rev === WORKING_REV && columns.findLast((column) => column === "rev" || column === "node");
  const cells = columns.map((column, index) => {
    const texts = origins.map((origin) => shownCell(column, treeOf(origin), origin, column === marked));
    const widths = texts.map((text) => columnWidth(text, start.repo.ui.encoding));
    const widest = widths.reduce((most, width) => Math.max(most, width), 0);
    return texts.map(
      (text, line) => separatorBefore(column, index) + " ".repeat(widest - widths[line]) + text,
    );
  });
  const text = origins
    .map(
      ({ skipped }, line) =>
        `${cells.map((column) => column[line]).join("")}${skipped ? "*" : ":"} ${toText(lines.line(line))}`,
    )
    .join("");
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}

export function annotatedRows({ lines, origins }: Annotation, columns: readonly Column[]): RowsField {
  const treeOf = treeFinder();
  const rows = origins.map((origin, line) => {
    const fields = Object.fromEntries(
      columns.map((column) => [column, FIELDS[column](treeOf(origin), origin)]),
    );
    return { rev: origin.file.rev, fields: { ...fields, line: toText(lines.line(line)) } };
  });
  return new RowsField(rows, "{rev}: {line}");
}
