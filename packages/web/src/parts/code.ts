import { isBinary } from "@amalgam/base/bytes";
import { LARGEST_SHOWN_FILE, MOST_SHOWN_LINES } from "../limits/limits.ts";
import type { CodeLine, Token } from "../markup/highlight.ts";
import { type Content, type Html, html } from "../markup/html.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { notice } from "./layout.ts";

/** Characters of a line, without `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

function tokenMarkup({ text, kind }: Token): Content {
  const shown = text.replaceAll("\r", "");
  return kind && shown ? html`<span class="${kind}">${shown}</span>` : shown;
}

function sliceLine(line: CodeLine, start: number, end: number): Token[] {
  let position = 0;
  return line.map(({ text, kind }) => {
    const offset = position;
    position += text.length;
    return { kind, text: text.slice(Math.max(0, start - offset), Math.max(0, end - offset)) };
  });
}

/** A carriage return shows only where it is what changed. */
export function codeMarkup(line: CodeLine, changed?: Span): Content {
  if (!changed || changed.start === changed.end) return line.map(tokenMarkup);
  const marked = sliceLine(line, changed.start, changed.end).map(({ text, kind }) =>
    tokenMarkup({ kind, text: text.replaceAll("\r", "␍") }),
  );
  return [
    sliceLine(line, 0, changed.start).map(tokenMarkup),
    html`<mark>${marked}</mark>`,
    sliceLine(line, changed.end, Number.POSITIVE_INFINITY).map(tokenMarkup),
  ];
}

/** Out of the keyboard's way, since a page may have thousands. */
export function lineNumber(number: number | undefined, anchor: string): Html {
  return html`<td class="number">${number !== undefined && html`<a href="#${anchor}" tabindex="-1">${number}</a>`}</td>`;
}

export function codeRow(number: number, line: CodeLine): Html {
  return html`<tr id="l${number}">${lineNumber(number, `l${number}`)}<td class="line">${codeMarkup(line)}</td></tr>`;
}

export function scrollingCode(name: string, rows: Content): Html {
  return html`<div class="scrolls" tabindex="0" role="region" aria-label="${name}"><table class="code">${rows}</table></div>`;
}

/** Needs no script: the server answers `?line=` by sending the browser to the line. */
export function lineForm(lineCount: number): Html {
  return html`<form class="goto"><input type="number" name="line" min="1" max="${Math.min(lineCount, MOST_SHOWN_LINES)}"
aria-label="Go to line" placeholder="Go to line" accesskey="l" required><button>Go</button></form>`;
}

export function lineRedirect({ address, links, symbol, path }: RepositoryVisit): string | undefined {
  const { line = "", ...others } = address.query;
  return /^\d+$/.test(line)
    ? `${links.to(address.command, symbol, path, others)}#l${Number(line)}`
    : undefined;
}

/** Why a file's lines are not shown, if they are not. */
export function reasonNotToShow(contents: Buffer): Html | undefined {
  if (contents.length === 0) return notice("This file is empty.");
  if (isBinary(contents)) return notice("This file is binary.");
  return contents.length > LARGEST_SHOWN_FILE
    ? notice("This file is too large to show. Raw has all of it.")
    : undefined;
}

export function cutOffNotice(lineCount: number): Content {
  return lineCount > MOST_SHOWN_LINES && notice("The rest is too long to show. Raw has all of it.");
}
