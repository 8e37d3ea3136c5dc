import { fromByteString, toByteString } from "@amalgam/base/bytes";
import { unescapeBytes } from "../syntax/escapes.ts";
import { type Grammar, type Operator, parseExpression, syntaxError, type Token } from "../syntax/parser.ts";
import { type Expression, leaf } from "../syntax/tree.ts";

const NOT: Operator = { strength: 0, prefix: "not", prefixStrength: 10 };
const AND: Operator = { strength: 5, infix: "and" };
const OR: Operator = { strength: 4, infix: "or", chains: true };

const GRAMMAR: Grammar = new Map<string, Operator>([
  ["(", { strength: 20, prefix: "group", infix: "func", closer: ")" }],
  [":", { strength: 15, infix: "kindpat" }],
  ["-", { strength: 5, prefix: "negate", prefixStrength: 19, infix: "minus" }],
  ["not", NOT],
  ["!", NOT],
  ["and", AND],
  ["&", AND],
  ["or", OR],
  ["|", OR],
  ["+", OR],
  [",", { strength: 2, infix: "list", chains: true }],
]);

/** White space, an operator, a string with its opening, or a word, which may be a glob. */
const TOKEN = /[ \t-\r]+|([-(),:|&+!])|(r?)(['"])((?:\\.|(?!\3)[^\\])*)(\3?)|([\w.*{}[\]?/\\\x80-\xff]+)/sy;

function* tokenize(text: string): Generator<Token> {
  const bytes = toByteString(text);
  for (let position = 0; position < bytes.length; ) {
    TOKEN.lastIndex = position;
    const match = TOKEN.exec(bytes);
    if (!match) throw syntaxError("syntax error", position);
    const [whole, operator, raw, quote, quoted, closingQuote, word] = match;
    if (operator || word === "and" || word === "or" || word === "not") yield { type: whole, position };
    else if (word) yield { type: "symbol", position, operand: leaf("symbol", fromByteString(word)) };
    else if (quote) {
      const start = position + raw.length + 1;
      if (!closingQuote) throw syntaxError("unterminated string", start);
      yield {
        type: "string",
        position: start,
        operand: leaf("string", fromByteString(raw ? quoted : unescapeBytes(quoted))),
      };
    }
    position += whole.length;
  }
  yield { type: "end", position: bytes.length };
}

export function parseFileset(text: string): Expression {
  const tokens = tokenize(text);
  return parseExpression(GRAMMAR, () => tokens.next().value);
}
