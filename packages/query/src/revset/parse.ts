import { fromByteString, toByteString } from "@amalgam/base/bytes";
import { splitOnce } from "@amalgam/base/strings";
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
import { branch, type Expression, leaf, mapChildren } from "../syntax/tree.ts";

/** Whether the repository has a revision of this name. Such names need no quotes, whatever they hold. */
export type NameTest = (name: string) => boolean;

const DAG_RANGE: Operator = {
  strength: 17,
  alone: "dagrangeall",
  prefix: "dagrangepre",
  infix: "dagrange",
  suffix: "dagrangepost",
};
const NOT: Operator = { strength: 0, prefix: "not", prefixStrength: 10 };
const AND: Operator = { strength: 5, infix: "and" };
const OR: Operator = { strength: 4, infix: "or", chains: true };

const GRAMMAR: Grammar = new Map<string, Operator>([
  ["(", { strength: 21, prefix: "group", infix: "func", closer: ")" }],
  ["[", { strength: 21, infix: "subscript", closer: "]" }],
  ["#", { strength: 21, infix: "relation" }],
  ["##", { strength: 20, infix: "_concat" }],
  ["~", { strength: 18, infix: "ancestor" }],
  ["^", { strength: 18, infix: "parent", suffix: "parentpost" }],
  ["::", DAG_RANGE],
  ["..", DAG_RANGE],
  [":", { strength: 15, alone: "rangeall", prefix: "rangepre", infix: "range", suffix: "rangepost" }],
  ["not", NOT],
  ["!", NOT],
  ["-", { strength: 5, prefix: "negate", prefixStrength: 19, infix: "minus" }],
  ["and", AND],
  ["&", AND],
  ["%", { strength: 5, infix: "only", suffix: "onlypost" }],
  ["or", OR],
  ["|", OR],
  ["+", OR],
  ["=", { strength: 3, infix: "keyvalue" }],
  [",", { strength: 2, infix: "list", chains: true }],
]);

/** White space, an operator, the opening of a string, or a word. Words in aliases may hold `$`. */
const TOKEN =
  /([ \t-\r]+)|(::|\.\.|##|[-()[\]#:=,|&+!~^%])|(r?['"])|([\w.@$\x80-\xff](?:[\w@$/\x80-\xff-]|\.(?!\.))*)/y;

function symbolToken(bytes: string, position: number): Token {
  return { type: "symbol", position, operand: leaf("symbol", fromByteString(bytes)) };
}

/** A word with dashes is a subtraction, unless it names a revision. */
function* wordTokens(word: string, start: number, isName?: NameTest): Generator<Token> {
  if (word === "and" || word === "or" || word === "not") yield { type: word, position: start };
  else if (!word.includes("-") || isName?.(fromByteString(word))) yield symbolToken(word, start);
  else {
    for (const { 0: part, index } of word.matchAll(/-|[^-]+/g)) {
      yield part === "-" ? { type: "-", position: start + index } : symbolToken(part, start + index);
    }
  }
}

function closingQuote(bytes: string, start: number): number {
  for (let at = start; at < bytes.length; at += bytes[at] === "\\" ? 2 : 1) {
    if (bytes[at] === bytes[start - 1]) return at;
  }
  throw syntaxError("unterminated string", start);
}

function* tokenize(text: string, isName: NameTest | undefined, allowDollar: boolean): Generator<Token> {
  const bytes = toByteString(text);
  for (let at = 0; at < bytes.length; ) {
    TOKEN.lastIndex = at;
    const [whole, , operator, opening, found] = TOKEN.exec(bytes) ?? [""];
    const word = allowDollar ? found : found?.split("$")[0];
    if (whole === "" || word === "") throw syntaxError(`syntax error in revset '${text}'`, at);
    if (opening) {
      const start = at + opening.length;
      at = closingQuote(bytes, start) + 1;
      const raw = bytes.slice(start, at - 1);
      const value = fromByteString(opening.length === 2 ? raw : unescapeBytes(raw));
      yield { type: "string", position: start, operand: leaf("string", value) };
      continue;
    }
    if (operator) yield { type: operator, position: at };
    if (word) yield* wordTokens(word, at, isName);
    at += (word ?? whole).length;
  }
  yield { type: "end", position: bytes.length };
}

/** `name`, `name:`, `:name` and `name:name`, for names that the grammar would take apart. */
function parseNames(text: string, isName: NameTest): Expression | undefined {
  const [left, right] = splitOnce(text, ":");
  const names = [left, right ?? ""].filter((name) => name !== "");
  if (names.length === 0 || !names.every((name) => isName(name))) return undefined;
  const symbols = names.map((name) => leaf("symbol", name));
  if (right === undefined) return symbols[0];
  return branch(left && right ? "range" : left ? "rangepost" : "rangepre", symbols);
}

const RANGE_AFTER_PARENT: Readonly<Record<string, string>> = {
  dagrangepre: "dagrange",
  dagrangeall: "dagrangepost",
  rangepre: "range",
  rangeall: "rangepost",
};

/** Reads `x^:y` as `(x^):y`, and gathers the operands of `or` into a list. */
function regroup(node: Expression): Expression {
  const [left, right] = node.children;
  const range = node.type === "parent" && RANGE_AFTER_PARENT[right.type];
  if (range) return regroup(branch(range, [branch("parentpost", [left]), ...right.children]));
  const regrouped = mapChildren(node, regroup);
  return node.type === "or" ? branch("or", [branch("list", regrouped.children)]) : regrouped;
}

function parseTokens(tokens: Generator<Token>): Expression {
  return regroup(parseExpression(GRAMMAR, () => tokens.next().value));
}

export function parseRevset(text: string, isName?: NameTest): Expression {
  const nameTest = text.startsWith("revset(") && text.endsWith(")") ? undefined : isName;
  try {
    return (nameTest && parseNames(text, nameTest)) ?? parseTokens(tokenize(text, nameTest, false));
  } catch (error) {
    throw withCaret(error, (position) => [text.replaceAll("\n", " "), position]);
  }
}

/** Parses the program's own revset, in which `$0`, `$1` and so on stand for values. */
export function parseWithPlaceholders(text: string): Expression {
  return parseTokens(tokenize(text, undefined, true));
}

export const REVSET_ALIASES: AliasLanguage = {
  description: "revset alias",
  parse: parseWithPlaceholders,
  callOf: plainCallOf,
};
