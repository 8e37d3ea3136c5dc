// Commit messages, with links: those that `[websub]` makes, or else to the URLs and changesets that they name.
import { HgError } from "@amalgam/base/errors";
import { PythonRegex, RegexSyntaxError } from "@amalgam/base/python-regex";
import { type Content, html, trustedHtml } from "../markup/html.ts";
import type { RepositoryVisit } from "../request/visit.ts";

const LINKABLE = /(\bhttps?:\/\/[^\s<>"]*[^\s<>".,;:!?)\]']|\b(?:[0-9a-f]{40}|[0-9a-f]{12})\b)/;
const MOST_LINKS = 200;
/** `s/PATTERN/REPLACEMENT/FLAGS`, with any character in place of the slash. */
const RULE = /^s(.)((?:\\.|(?!\1)[^\\])+)\1((?:\\.|(?!\1)[^\\])*)\1([ilmsux]*)$/s;

function substitute(markup: string, rule: string): string {
  const [, delimiter, pattern, replacement, flags] = RULE.exec(rule) ?? [];
  try {
    if (!delimiter) throw new RegexSyntaxError("expected s/PATTERN/REPLACEMENT/");
    const inlineFlags = flags.replace(/[lu]/g, "");
    const regex = new PythonRegex((inlineFlags && `(?${inlineFlags})`) + pattern);
    return regex.replace(markup, replacement.replaceAll(`\\${delimiter}`, delimiter));
  } catch (error) {
    throw error instanceof RegexSyntaxError
      ? new HgError("config", `invalid rule in [websub]: ${error.message}`)
      : error;
  }
}

function linkTo(visit: RepositoryVisit, word: string): Content {
  if (word.startsWith("http")) return html`<a href="${word}" rel="nofollow noreferrer">${word}</a>`;
  return visit.find(word) ? html`<a href="${visit.links.to("rev", word)}">${word}</a>` : word;
}

export function linkedText(visit: RepositoryVisit, text: string): Content {
  // Rules write markup, so only trusted files may give them. They see the text escaped.
  const rules = visit.repo.config.items("websub");
  if (rules.length > 0)
    return trustedHtml(rules.reduce((markup, [, rule]) => substitute(markup, rule), html`${text}`.source));
  return text
    .split(LINKABLE)
    .map((piece, index) => (index % 2 && index < 2 * MOST_LINKS ? linkTo(visit, piece) : piece));
}

export function messageBlock(visit: RepositoryVisit, text: string): Content {
  return text !== "" && html`<div class="message" dir="auto">${linkedText(visit, text)}</div>`;
}
