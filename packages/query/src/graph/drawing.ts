// Draws the graph one node at a time. A row is an array of cells, two for each lane: its line, then a gap.
import { byteLength } from "@amalgam/base/bytes";
import { trimEnd } from "@amalgam/base/strings";
import { Lanes, type LineStyle, type Link, type Step } from "./lanes.ts";

type Row = string[];

const ENDING: LineStyle = "";

function cellsOf(styles: readonly LineStyle[]): Row {
  const row: Row = [];
  for (const style of styles) row.push(style, " ");
  return row;
}

function slanted(character: string, count: number): Row {
  return cellsOf(new Array(Math.max(0, count)).fill(character));
}

/** The lanes to the right of the node, going straight down. */
function straightTail(straight: Row, { lane, laneCount }: Step): Row {
  const count = laneCount - lane - 1;
  return count > 0 ? straight.slice(-2 * count) : [];
}

/** The row under the node, where the lanes to its right move over. */
function shiftRow(straight: Row, { lane, laneCount, growth }: Step): Row {
  const row = straight.slice(0, 2 * lane).concat(new Array(2 + growth).fill(" "));
  if (growth === 0) return row.concat(straight.slice(2 * lane + 2, 2 * laneCount));
  return row.concat(slanted(growth < 0 ? "/" : "\\", laneCount - lane - 1));
}

/** Joins the node to a lane: by a slant if it is adjacent, otherwise along the node's own row. */
function connect(nodeRow: Row, below: Row, straight: Row, from: number, to: number): void {
  if (to === from) below[2 * from] = straight[2 * from];
  else if (Math.abs(to - from) === 1) below[from + to] = to < from ? "/" : "\\";
  else if (2 * to < nodeRow.length) {
    nodeRow[2 * to] = "+";
    for (let cell = 2 * Math.min(from, to) + 1; cell < 2 * Math.max(from, to); cell++) {
      if (nodeRow[cell] !== "+") nodeRow[cell] = "-";
    }
  }
}

/** Slides the lanes that go on to the left, over the places of those that ended. */
function closeGaps(rows: Row[], straight: Row): void {
  const firstGap = straight.indexOf(ENDING);
  const moving = [...straight.keys()].filter((cell) => cell > firstGap && cell % 2 === 0 && straight[cell]);
  for (const row of rows) row.fill(" ", firstGap);
  for (const [order, origin] of moving.entries()) {
    const destination = firstGap + 2 * order;
    let cell = origin;
    for (const row of rows) {
      cell = Math.max(cell, destination) - 1;
      row[cell] = cell > destination ? "/" : straight[origin];
    }
  }
}

/** What stands to the left of the lines of a node's text: one margin for each row, then the same for the rest. */
interface Margins {
  readonly rows: readonly string[];
  readonly rest: string;
}

/** More lines of an entry, beside a margin that stays the same. */
export function besideMargin(margin: string, text: string): string {
  return beside({ rows: [], rest: margin }, linesOf(text));
}

function linesOf(text: string): string[] {
  const lines = text.split("\n");
  if (lines[lines.length - 1] === "") lines.pop();
  return lines;
}

function beside({ rows, rest }: Margins, lines: readonly string[]): string {
  let output = "";
  for (let at = 0; at < rows.length || at < lines.length; at++) {
    const margin = at < rows.length ? rows[at] : rest;
    const text = at < lines.length ? trimEnd(lines[at]) : "";
    output += text === "" ? `${trimEnd(margin)}\n` : `${margin}${text}\n`;
  }
  return output;
}

export class GraphDrawing {
  private readonly lanes = new Lanes();
  private previous: Step = { lane: 0, laneCount: 0, growth: 0, targets: [] };
  /** Set while nodes that look alike follow each other down one lane, as most of a history does. */
  private run: { readonly symbol: string; readonly margins: Margins } | undefined;

  /** @param shorten Leaves out the rows that only continue lines. */
  constructor(private readonly shorten = false) {}

  /** The rows of one node. `describe` gives the text beside it, and is told how wide the graph is there. */
  draw(rev: number, parents: readonly Link[], symbol: string, describe: (width: number) => string): string {
    const lane = this.lanes.advanceStraight(rev, parents);
    if (lane >= 0) {
      if (this.run?.symbol !== symbol || this.previous.lane !== lane) {
        const step = { lane, laneCount: this.lanes.styles.length, growth: 0, targets: [lane] };
        this.run = { symbol, margins: this.marginsOf(step, symbol, 0) };
      }
      return beside(this.run.margins, linesOf(describe(1 + 2 * this.previous.laneCount)));
    }
    this.run = undefined;
    const [first, ...more] = this.lanes.advance(rev, parents);
    const lines = linesOf(describe(1 + 2 * (first.laneCount + Math.max(0, first.growth))));
    const own = beside(this.marginsOf(first, symbol, lines.length), lines);
    return own + more.map((step) => beside(this.marginsOf(step, "\\", 0), [])).join("");
  }

  private marginsOf(step: Step, symbol: string, lineCount: number): Margins {
    const { styles } = this.lanes;
    const lanesBelow = step.laneCount + step.growth;
    while (styles.length < lanesBelow) styles.push("|");
    const straight = cellsOf(styles);
    const rows = this.nodeRows(step, symbol, straight, lineCount);
    const filler = straight.slice(0, 2 * lanesBelow);
    if (styles.includes(ENDING)) this.endLanes(rows, filler, lineCount);
    this.previous = step;

    const width = 2 * Math.max(step.laneCount, lanesBelow);
    const margin = (row: Row) => {
      const drawn = row.join("");
      return drawn + " ".repeat(Math.max(0, width - byteLength(drawn)) + 1);
    };
    return { rows: rows.map(margin), rest: margin(filler) };
  }

  private nodeRows(step: Step, symbol: string, straight: Row, lineCount: number): Row[] {
    const { lane, growth } = step;
    // On the node's own row, the lanes to its right have not moved left yet.
    const targets = step.targets.map((target) => (growth < 0 && target > lane ? target + 1 : target));
    const before = straight.slice(0, 2 * lane);
    const tail = lineCount <= 2 ? this.continuedSlant(step, straight) : undefined;
    const nodeRow = before.concat(symbol, " ", tail ?? straightTail(straight, step));
    const below = shiftRow(straight, step);
    for (const target of targets) connect(nodeRow, below, straight, lane, target);

    const rows = [nodeRow];
    if (lineCount > 2 && growth < 0 && targets.some((target) => target > lane + 1)) {
      // A row of air keeps the slants clear of the horizontal line.
      const own = targets.includes(lane) || targets.includes(lane - 1) ? straight[2 * lane] : " ";
      rows.push(before.concat(own, " ", straightTail(straight, step)));
    }
    if (!this.shorten || below.includes("/") || below.includes("\\")) rows.push(below);
    return rows;
  }

  /** Lanes that moved under the last node and will move the same way again keep slanting beside this one. */
  private continuedSlant({ lane, laneCount, growth }: Step, straight: Row): Row | undefined {
    if (growth === 0 || growth !== this.previous.growth) return undefined;
    if (growth > 0) return slanted("\\", laneCount - lane - 1);
    const firstSlanted = Math.max(lane + 1, this.previous.lane);
    return straight.slice(2 * lane, 2 * firstSlanted - 2).concat(slanted("/", laneCount - firstSlanted));
  }

  private endLanes(rows: Row[], filler: Row, lineCount: number): void {
    const lastLasting = filler.findLastIndex((cell, at) => at % 2 === 0 && cell !== ENDING);
    const gaps = filler.filter((cell, at) => at < lastLasting && cell === ENDING).length;
    const slidingRows = Math.max(0, 2 * gaps - 1);
    const stub = this.shorten ? [" ", "~"] : [" ", "|", "~"];
    while (rows.length < Math.max(lineCount, stub.length + slidingRows)) rows.push(filler.slice());
    if (slidingRows > 0) closeGaps(rows.slice(-slidingRows), filler);
    for (const [at, row] of rows.entries()) rows[at] = row.map((cell) => cell || (stub[at] ?? " "));
    this.lanes.closeEndedLanes();
  }
}
