// Draws a graph as one small SVG for each row. Lines run on past the bottom, so a row may have any height.
import type { GraphRow } from "../history/lanes.ts";
import { type Html, html } from "../markup/html.ts";

/** Where a changeset's dot is, and where the bends below it end. No row is shorter than that. */
const [DOT_Y, BEND_END_Y] = [21, 42];
const MARGIN = 8;
const [WIDEST_STEP, NARROWEST_STEP] = [16, 5];
/** Lanes move closer together to stay within the first width, and are cut off at the second. */
const [PREFERRED_WIDTH, GREATEST_WIDTH] = [112, 240];
const COLOR_COUNT = 6;

function colorClass(color: number): string {
  return `lane${(color - 1) % COLOR_COUNT}`;
}

/** Gives the drawing of each row. */
export function drawGraph(rows: readonly GraphRow[]): Html[] {
  const columns = rows.reduce((most, row) => Math.max(most, row.below.length, row.column + 1), 1);
  const step = Math.max(NARROWEST_STEP, Math.min(WIDEST_STEP, Math.floor(PREFERRED_WIDTH / columns)));
  const xOf = (column: number) => MARGIN + column * step;
  const width = Math.min(GREATEST_WIDTH, xOf(columns - 1) + MARGIN);
  return rows.map((row) => drawRow(row, xOf, width));
}

function drawRow(row: GraphRow, xOf: (column: number) => number, width: number): Html {
  const { changeset, column, color, above, below, edges } = row;
  const paths = new Map<string, string>();
  const draw = (lane: number, at: number, path: string) => {
    if (xOf(at) < width) paths.set(colorClass(lane), (paths.get(colorClass(lane)) ?? "") + path);
  };
  for (const [at, lane] of above.entries()) draw(lane.color, at, `M${xOf(at)} 0V${DOT_Y}`);
  for (const { from, to, color: own } of edges) {
    // The line to the other parent of a merge has that parent's colour.
    const lane = from === column && changeset.isMerge ? below[to].color : own;
    const [start, end] = [xOf(from), xOf(to)];
    const bend =
      from === to
        ? `V${BEND_END_Y}`
        : `C${start} ${DOT_Y + 14} ${end} ${BEND_END_Y - 14} ${end} ${BEND_END_Y}`;
    draw(lane, Math.min(from, to), `M${start} ${DOT_Y}${bend}`);
  }
  for (const [at, lane] of below.entries()) draw(lane.color, at, `M${xOf(at)} ${BEND_END_Y}V99999`);
  const lines = [...paths].map(([name, path]) => html`<path class="${name}" d="${path}"/>`);
  const dot = html`<circle class="${colorClass(color)}${changeset.isMerge && " merge"}" cx="${xOf(column)}" cy="${DOT_Y}" r="4"/>`;
  return html`<svg class="graph" width="${width}" aria-hidden="true">${lines}${dot}</svg>`;
}
