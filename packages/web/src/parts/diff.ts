// The diff of one file, in one column or in two.
import type { FileDiff, FileVersion } from "@amalgam/text/patch/file-diff";
import { countMarked, type Hunk } from "@amalgam/text/patch/hunk";
import { type NumberedLine, pairsOf, type Run, runsOf } from "../history/line-pairs.ts";
import { LARGEST_HIGHLIGHTED, MILLISECONDS } from "../limits/limits.ts";
import type { CodeLine } from "../markup/highlight.ts";
import { type Content, type Html, html } from "../markup/html.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { label } from "./changesets.ts";
import { codeMarkup, lineNumber, type Span } from "./code.ts";
import { notice } from "./layout.ts";

export type DiffLayout = "unified" | "split";

const FLAG_NAMES = { "": "plain file", x: "executable", l: "symbolic link" };
const WORD_CHARACTER = /[\w\u0080-\uffff]/;
/** In Mercurial's line anchors the `---` and `+++` lines count too. */
const HEADER_LINES = 2;

/** The whole words that lie between what two lines start and end with. Undefined if that is most of them. */
function changedSpan(text: string, other: string): Span | undefined {
  const shortest = Math.min(text.length, other.length);
  let [start, tail] = [0, 0];
  while (start < shortest && text[start] === other[start]) start++;
  while (tail < shortest - start && text.at(-1 - tail) === other.at(-1 - tail)) tail++;
  const isWord = (character = "") => WORD_CHARACTER.test(character);
  if (isWord(text[start]) || isWord(other[start])) while (isWord(text[start - 1])) start--;
  if (isWord(text.at(-1 - tail)) || isWord(other.at(-1 - tail)))
    while (isWord(text[text.length - tail])) tail--;
  const shared = (text.slice(0, start) + text.slice(text.length - tail)).trim().length;
  return 4 * shared < Math.min(text.trim().length, other.trim().length)
    ? undefined
    : { start, end: text.length - tail };
}

export function lineCounts({ hunks }: Pick<FileDiff, "hunks">): Content {
  const count = (mark: "+" | "-") => hunks.reduce((sum, hunk) => sum + countMarked(hunk.lines, mark), 0);
  return (
    hunks.length > 0 && html`<span class="counts"><ins>+${count("+")}</ins> <del>−${count("-")}</del></span>`
  );
}

export function diffName({ path, before, after, origin }: FileDiff): Content {
  const hasNewFlag = after && after.flag !== (before?.flag ?? "");
  return [
    origin && html`<bdi>${before?.path}</bdi> → `,
    html`<bdi>${path}</bdi>`,
    origin && label("state", origin === "copy" ? "copied" : "renamed"),
    !before && label("added", "added"),
    !after && label("removed", "removed"),
    hasNewFlag && label("state", FLAG_NAMES[after.flag]),
  ];
}

/** Draws the diffs of one page. Once its allowance for highlighting is used up, the rest are plain. */
export class DiffPainter {
  private readonly deadline = Date.now() + MILLISECONDS.diff;
  private bytesLeft = LARGEST_HIGHLIGHTED;
  private blocks = 0;

  /** @param isAlone Whether the page has one diff. Then `#r12` is line 12 of the new version, if that line is new. */
  constructor(
    private readonly visit: RepositoryVisit,
    private readonly layout: DiffLayout = "unified",
    private readonly isAlone = false,
  ) {}

  paint(diff: FileDiff): Html {
    const block = ++this.blocks;
    if (diff.binary) return notice("This file is binary.");
    if (diff.hunks.length === 0) return notice("No lines changed.");
    const size = Math.max(diff.before?.contents.length ?? 0, diff.after?.contents.length ?? 0);
    const isColoured = size <= this.bytesLeft && Date.now() < this.deadline;
    if (isColoured) this.bytesLeft -= size;
    const colour = (version: FileVersion | undefined) =>
      isColoured && version ? this.highlighted(version) : [];
    const sides = { left: colour(diff.before), right: colour(diff.after) };
    let position = HEADER_LINES;
    const rows = diff.hunks.map((hunk) => {
      const first = position + 2;
      position += 1 + hunk.lines.length;
      const painter = new HunkPainter(
        this.visit,
        sides,
        ({ index }) => `l${block}.${first + index}`,
        this.isAlone && this.layout === "unified",
      );
      return [this.hunkHeading(hunk), runsOf(hunk).map((run) => painter[this.layout](run))];
    });
    const columns = this.layout === "split" ? ["number", "", "number", ""] : ["number", "number", ""];
    return html`<table class="code diff ${this.layout}"><colgroup>${columns.map((name) => html`<col class="${name}">`)}</colgroup>${rows}</table>`;
  }

  private hunkHeading({ oldStart, oldLength, newStart, newLength, heading }: Hunk): Html {
    const text = `@@ -${oldStart},${oldLength} +${newStart},${newLength} @@${this.visit.readable(heading)}`;
    return html`<tr class="hunk"><td colspan="${this.layout === "split" ? 4 : 3}">${text}</td></tr>`;
  }

  /** The whole file, since a hunk may begin inside a comment or a string. */
  private highlighted(version: FileVersion): readonly CodeLine[] {
    return this.visit.site.highlighter.lines(version.path, this.visit.readable(version.contents));
  }
}

type Side = "left" | "right";

class HunkPainter {
  constructor(
    private readonly visit: RepositoryVisit,
    private readonly sides: Readonly<Record<Side, readonly CodeLine[]>>,
    private readonly anchorOf: (line: NumberedLine) => string,
    private readonly namesNewLines: boolean,
  ) {}

  unified(run: Run): Content {
    const row = (side: Side, index: number) => {
      const anchor = this.anchorOf(run[side][index]);
      const numberOn = (other: Side) =>
        lineNumber(other === side || run.kind === "equal" ? run[other][index].number : undefined, anchor);
      return html`<tr id="${anchor}" class="${run.kind !== "equal" && side}">${numberOn("left")}${numberOn("right")}${this.cell(run, side, index)}</tr>`;
    };
    const sides: Side[] = run.kind === "equal" ? ["right"] : ["left", "right"];
    return sides.map((side) => run[side].map((_, index) => row(side, index)));
  }

  split(run: Run): Content {
    return pairsOf(run).map(([left, right], index) => {
      const anchor = `${left ? `l${left.number}` : ""}${right ? `r${right.number}` : ""}`;
      const half = (side: Side, line: NumberedLine | undefined) =>
        line
          ? [lineNumber(line.number, anchor), this.cell(run, side, index)]
          : html`<td class="gap" colspan="2"></td>`;
      return html`<tr id="${anchor}">${half("left", left)}${half("right", right)}</tr>`;
    });
  }

  private cell(run: Run, side: Side, index: number): Html {
    const line = run[side][index];
    const textOf = ({ text }: NumberedLine) => this.visit.readable(text).replace(/\n$/, "");
    const text = textOf(line);
    const coloured = this.sides[side].at(line.number - 1);
    // Ignored white space and mixed encodings can make the file's line differ from the hunk's.
    const tokens = coloured?.map((token) => token.text).join("") === text ? coloured : [{ text }];
    const isPaired = run.kind === "replace" && run.left.length === run.right.length;
    const changed = isPaired
      ? changedSpan(text, textOf(run[side === "left" ? "right" : "left"][index]))
      : undefined;
    const code = codeMarkup(tokens, changed);
    const ending = !line.text.endsWith("\n") && html`<span class="unended"> no line end</span>`;
    if (run.kind === "equal") return html`<td class="line">${code}${ending}</td>`;
    return side === "left"
      ? html`<td class="line removed"><del>${code}</del>${ending}</td>`
      : html`<td class="line added"${this.namesNewLines && html` id="r${line.number}"`}><ins>${code}</ins>${ending}</td>`;
  }
}
