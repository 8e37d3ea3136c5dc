import { fromByteString, toByteString } from "@amalgam/base/bytes";
import { type AliasLanguage, plainCallOf } from "../syntax/aliases.ts";
import { unescapeBytes } from "../syntax/escapes.ts";
import {
  type Grammar,
  type Operator,
  parseExpression,
  syntaxError,
  type Token,
  withCaret,
} from "../syntax/parser.ts";
import { branch, type Expression, leaf } from "../syntax/tree.ts";

const GRAMMAR: Grammar = new Map<string, Operator>([
  ["(", { strength: 20, prefix: "group", infix: "func", closer: ")" }],
  [".", { strength: 18, infix: "." }],
  ["%", { strength: 15, infix: "%" }],
  ["|", { strength: 15, infix: "|" }],
  ["*", { strength: 5, infix: "*" }],
  ["/", { strength: 5, infix: "/" }],
  ["+", { strength: 4, infix: "+" }],
  ["-", { strength: 4, prefix: "negate", prefixStrength: 19, infix: "-" }],
  ["=", { strength: 3, infix: "keyvalue" }],
  [",", { strength: 2, infix: "list", chains: true }],
]);

/** White space, then an operator, the opening of a string, a number or a word. */
const TOKEN = /[ \t-\r]*(?:([(=,).%|+*/-])|(r?\\?['"])|(\d+)|(\w+))?/y;

/** A piece of a template: literal text, or the expression between braces. Offsets are in bytes. */
export interface TemplatePiece {
  readonly expression: Expression;
  readonly isLiteral: boolean;
  readonly start: number;
  readonly end: number;
}

function templateOf(pieces: readonly TemplatePiece[]): Expression {
  const children = pieces.map((piece) => piece.expression);
  return children.length === 1 && children[0].type === "string" ? children[0] : branch("template", children);
}

/** Reads text, and the expressions within it, which in turn hold quoted text. */
class Scanner {
  at = 0;

  constructor(
    private readonly bytes: string,
    private depth = 0,
  ) {}

  /** Reads up to the closing `quote` and past it, or else to the end. */
  pieces(quote?: string, raw = false): TemplatePiece[] {
    const { bytes } = this;
    const opened = this.at;
    const pieces: TemplatePiece[] = [];
    while (this.at < bytes.length) {
      const start = this.at;
      if (bytes[start] === quote) {
        this.at++;
        return pieces;
      }
      const isLiteral = bytes[start] !== "{";
      const expression = isLiteral ? this.literal(quote, raw) : this.expansion();
      pieces.push({ expression, isLiteral, start, end: this.at });
    }
    if (quote) throw syntaxError("unterminated string", opened);
    return pieces;
  }

  /** Reads an expression up to `closer`, or else to the end. */
  expression(closer?: string): Expression {
    const start = this.at;
    // Each level of quoting costs several frames of the stack.
    this.depth += 4;
    const expression = parseExpression(GRAMMAR, () => this.token(start, closer), this.depth);
    this.depth -= 4;
    return expression;
  }

  private expansion(): Expression {
    this.at++;
    const expression = this.expression("}");
    this.at++;
    return expression;
  }

  /** Literal text ends at a brace or a quote. An escaped one is its last character. */
  private literal(quote: string | undefined, raw: boolean): Expression {
    const { bytes, at: start } = this;
    const decode = (end: number) => (raw ? bytes.slice(start, end) : unescapeBytes(bytes.slice(start, end)));
    let backslashes = 0;
    for (; this.at < bytes.length && bytes[this.at] !== "{" && bytes[this.at] !== quote; this.at++) {
      backslashes = bytes[this.at] === "\\" ? backslashes + 1 : 0;
    }
    const isEscaped = !raw && this.at < bytes.length && backslashes % 2 === 1;
    return leaf(
      "string",
      fromByteString(isEscaped ? decode(this.at - 1) + bytes[this.at++] : decode(this.at)),
    );
  }

  private token(start: number, closer: string | undefined): Token {
    TOKEN.lastIndex = this.at;
    const [whole, operator, opening, digits, word] = TOKEN.exec(this.bytes) ?? [""];
    this.at += whole.length;
    const position = this.at - (operator ?? opening ?? digits ?? word ?? "").length;
    if (operator) return { type: operator, position };
    if (digits) return { type: "integer", position, operand: leaf("integer", digits) };
    if (word) return { type: "symbol", position, operand: leaf("symbol", word) };
    if (opening) {
      const type = opening[0] === "r" ? "string" : "template";
      return { type, position: this.at, operand: this.quoted(opening) };
    }
    if (this.bytes[this.at] === closer) return { type: "end", position };
    if (this.at < this.bytes.length) throw syntaxError("syntax error", position);
    throw syntaxError("unterminated template expansion", start);
  }

  private quoted(opening: string): Expression {
    const isRaw = opening[0] === "r";
    const delimiter = isRaw ? opening.slice(1) : opening;
    if (delimiter.length === 2) {
      // Old templates escaped the quotes of nested strings, and so everything between them.
      const inner = unescapeBytes(this.until(delimiter, `\\\\${delimiter}`));
      return isRaw
        ? leaf("string", fromByteString(inner))
        : templateOf(new Scanner(inner, this.depth).pieces());
    }
    return isRaw ? leaf("string", fromByteString(this.until(delimiter))) : templateOf(this.pieces(delimiter));
  }

  private until(delimiter: string, escapedDelimiter?: string): string {
    const { bytes, at: start } = this;
    for (let at = start; at < bytes.length; at++) {
      if (escapedDelimiter && bytes.startsWith(escapedDelimiter, at)) at += escapedDelimiter.length - 1;
      else if (bytes.startsWith(delimiter, at)) {
        this.at = at + delimiter.length;
        return bytes.slice(start, at);
      } else if (!escapedDelimiter && bytes[at] === "\\") at++;
    }
    throw syntaxError("unterminated string", start);
  }
}

function scanning<Result>(text: string, scan: (scanner: Scanner) => Result): Result {
  const bytes = toByteString(text);
  try {
    return scan(new Scanner(bytes));
  } catch (error) {
    const oneLine = (part: string) => part.replaceAll("\n", "\\n");
    throw withCaret(error, (position) => [oneLine(text), oneLine(bytes.slice(0, position)).length]);
  }
}

/** The top-level pieces of a template. With `raw`, backslashes in its literal text are not escapes. */
export function scanTemplate(text: string, raw = false): TemplatePiece[] {
  return scanning(text, (scanner) => scanner.pieces(undefined, raw));
}

/** Throws unless the text is what could stand between braces. */
export function checkExpression(text: string): void {
  scanning(text, (scanner) => scanner.expression());
}

export function parseTemplate(text: string): Expression {
  return templateOf(scanTemplate(text));
}

export const TEMPLATE_ALIASES: AliasLanguage = {
  description: "template alias",
  parse: (text) => new Scanner(toByteString(text)).expression(),
  callOf(node) {
    const [input, filter] = node.children;
    return node.type === "|" && filter.type === "symbol" ? [filter.value, [input]] : plainCallOf(node);
  },
};
