import { HgError, isHgError } from "@amalgam/base/errors";
import { similarNames, suggestionOf } from "@amalgam/base/similar-names";
import { quote } from "./escapes.ts";

/** A parsed expression. Leaves (`symbol`, `string`, `integer`) have a value, and the rest have children. */
export interface Expression {
  readonly type: string;
  readonly value: string;
  readonly children: readonly Expression[];
  readonly height: number;
}

/** Every pass over an expression recurses, so its nesting is bounded. */
export const MAX_HEIGHT = 400;

/** What stands between empty parentheses. */
export const NOTHING: Expression = { type: "nothing", value: "", children: [], height: 0 };

export function parseError(message: string, hint?: string): HgError {
  return new HgError("parse", message, { hint });
}

export function tooDeep(): HgError {
  return parseError(`expression is nested more than ${MAX_HEIGHT} levels deep`);
}

export function leaf(type: string, value: string): Expression {
  return { type, value, children: [], height: 1 };
}

export function branch(type: string, children: readonly Expression[]): Expression {
  let height = 0;
  for (const child of children) height = Math.max(height, child.height);
  if (height >= MAX_HEIGHT) throw tooDeep();
  return { type, value: "", children, height: height + 1 };
}

export function mapChildren(node: Expression, change: (child: Expression) => Expression): Expression {
  if (node.children.length === 0) return node;
  return branch(
    node.type,
    node.children.map((child) => change(child)),
  );
}

/** The comma-separated items of an argument list. */
export function itemsOf(node: Expression): readonly Expression[] {
  if (node === NOTHING) return [];
  return node.type === "list" ? node.children : [node];
}

export function call(name: string, argument: Expression): Expression {
  return branch("func", [leaf("symbol", name), argument]);
}

/** The tree as `debugrevspec` and `debugtemplate` show it. */
export function describeTree(node: Expression, indent = ""): string {
  if (node === NOTHING) return `${indent}None`;
  if (["symbol", "string", "integer"].includes(node.type))
    return `${indent}(${node.type} ${quote(node.value)})`;
  const children = node.children.map((child) => `\n${describeTree(child, `${indent}  `)}`);
  const missing = children.length === 0 && node.type !== "template" ? `\n${indent}  None` : "";
  return `${indent}(${node.type}${children.join("")}${missing})`;
}

export function unknownIdentifier(name: string, known: Iterable<string>): HgError {
  return parseError(`unknown identifier: ${name}`, suggestionOf(similarNames(name, known)));
}

/** Runs `action`, giving its parse error a hint about the operand that caused it. */
export function explaining<Result>(hint: string | undefined, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw hint && isHgError(error, "parse") ? parseError(error.message, hint) : error;
  }
}

export function isText({ type }: Expression): boolean {
  return type === "string" || type === "symbol";
}

export function textOf(node: Expression | undefined, complaint: string): string {
  if (!node || !isText(node)) throw parseError(complaint);
  return node.value;
}

export function symbolName(node: Expression): string {
  if (node.type !== "symbol") throw parseError("not a symbol");
  return node.value;
}
