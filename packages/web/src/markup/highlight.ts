// Colours code with highlight.js. Its markup is read back into tokens, so that only our own reaches a page.

import { BoundedCache } from "@amalgam/base/bounded-cache";
import { sha1 } from "@amalgam/base/node-id";
import { basename, extname } from "@amalgam/base/platform/paths";
import { LARGEST_HIGHLIGHTED, MILLISECONDS } from "../limits/limits.ts";
import type { TimeLimiter } from "../limits/time-limit.ts";

/** The library's own declarations would bring in all of a browser's. */
interface Library {
  getLanguage(name: string): unknown;
  highlight(code: string, options: { language: string; ignoreIllegals: boolean }): { value: string };
}

export interface Token {
  readonly text: string;
  /** A class of the style sheet. */
  readonly kind?: string;
}

/** Without its line end. */
export type CodeLine = readonly Token[];

const CACHED_CHARACTERS = 4 << 20;

/** Our few colours, each with the library's scopes that have it. */
const KINDS = {
  keyword: "keyword selector-tag template-tag doctag",
  string: "string regexp char code addition link",
  comment: "comment quote",
  constant: "number literal symbol bullet variable template-variable",
  name: "title section name selector-id selector-class",
  type: "type built_in attr attribute selector-attr selector-pseudo",
  meta: "meta deletion",
  plain: "subst",
};

const LANGUAGES_BY_NAME: Readonly<Record<string, string>> = {
  gnumakefile: "makefile",
  "cmakelists.txt": "cmake",
  hgrc: "ini",
  ".hgrc": "ini",
  ".hgeol": "ini",
  cfg: "ini",
  pyi: "python",
  htm: "xml",
  vue: "xml",
  m: "objectivec",
  el: "lisp",
  node: "javascript",
};

const PIECE = /<span class="(?:hljs-)?([\w-]+)[^"]*">|(<\/span>)|(\n)|[^<\n]+/g;
const CHARACTERS: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', "#x27": "'" };

function plainLines(text: string): CodeLine[] {
  const lines = text.split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines.map((line) => [{ text: line }]);
}

export class Highlighter {
  private readonly cache = new BoundedCache<string, string>(CACHED_CHARACTERS);
  private readonly kinds = new Map(
    Object.entries(KINDS).flatMap(([kind, scopes]) =>
      scopes.split(" ").map((scope) => [scope, kind] as const),
    ),
  );

  constructor(private readonly limiter: TimeLimiter) {}

  /** Plain if the language is unknown, or the text too large or too slow. */
  lines(path: string, text: string): CodeLine[] {
    const language = text.length > LARGEST_HIGHLIGHTED ? undefined : this.languageOf(path, text);
    const markup = language && this.markup(language, text);
    return markup ? this.tokenize(markup) : plainLines(text);
  }

  private get library(): Library {
    return require("highlight.js");
  }

  private languageOf(path: string, text: string): string | undefined {
    const name = basename(path).toLowerCase();
    const interpreter = /^#!\S*?(?:env +)?([a-z]+)[\d.]*(?:\s|$)/.exec(text.slice(0, 100))?.[1];
    const hints = [name, extname(name).slice(1), interpreter ?? ""].filter(Boolean);
    return hints
      .map((hint) => (Object.hasOwn(LANGUAGES_BY_NAME, hint) ? LANGUAGES_BY_NAME[hint] : hint))
      .find((language) => this.library.getLanguage(language));
  }

  /** Empty if it took too long, which is remembered too. */
  private markup(language: string, text: string): string {
    const key = `${language} ${sha1(text)}`;
    const known = this.cache.get(key);
    if (known !== undefined) return known;
    const highlight = (code: string) =>
      this.library.highlight(code, { language, ignoreIllegals: true }).value;
    // The first use compiles the language, which must not be cut short.
    highlight("");
    const markup = this.limiter.attempt(MILLISECONDS.highlight, () => highlight(text))?.result ?? "";
    this.cache.set(key, markup, markup.length + key.length);
    return markup;
  }

  private tokenize(markup: string): CodeLine[] {
    const lines: Token[][] = [[]];
    const open: (string | undefined)[] = [];
    for (const [piece, scope, closing, lineEnd] of markup.matchAll(PIECE)) {
      if (scope) open.push(this.kinds.get(scope) ?? open.at(-1));
      else if (closing) open.pop();
      else if (lineEnd) lines.push([]);
      else {
        const text = piece.replace(/&(\w+|#x27);/g, (_, name: string) => CHARACTERS[name]);
        lines[lines.length - 1].push({ text, kind: open.at(-1) });
      }
    }
    if (lines[lines.length - 1].length === 0) lines.pop();
    return lines;
  }
}
