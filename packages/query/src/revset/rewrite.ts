// The steps between a parsed revset and its evaluation.
import {
  branch,
  call,
  type Expression,
  isText,
  leaf,
  mapChildren,
  parseError,
  symbolName,
  textOf,
} from "../syntax/tree.ts";

/** Joins the operands of `##`. */
export function concatenate(node: Expression): Expression {
  const joined = mapChildren(node, concatenate);
  if (node.type !== "_concat") return joined;
  const other = joined.children.find((child) => !isText(child));
  if (other) throw parseError(`"##" can't concatenate "${other.type}" element`);
  return leaf("string", joined.children.map((child) => child.value).join(""));
}

/** Replaces the operators that are shorthand for others, or for predicates. */
export function analyze(node: Expression): Expression {
  if (node.type === "negate") return leaf("string", `-${textOf(node.children[0], "can't negate that")}`);
  const isRelation = node.type === "subscript" && node.children[0].type === "relation";
  const analyzed = mapChildren(node, analyze);
  const [left, right] = analyzed.children;
  if (isRelation) return branch("relsubscript", [...left.children, right]);
  switch (node.type) {
    case "minus":
      return branch("and", [left, branch("not", [right])]);
    case "only":
      return call("only", branch("list", [left, right]));
    case "onlypost":
      return call("only", left);
    case "dagrangeall":
      throw parseError("can't use '::' in this context");
    case "dagrangepre":
      return call("ancestors", left);
    case "dagrangepost":
      return call("descendants", left);
    case "group":
      return left;
    case "func":
      return symbolName(left) === "revset" ? right : analyzed;
    default:
      return analyzed;
  }
}

/** The argument, if the node calls the predicate with just one. */
function soleArgument(node: Expression, name: string): Expression | undefined {
  const [callee, argument] = node.children;
  if (node.type !== "func" || callee.value !== name) return undefined;
  return ["list", "keyvalue", "nothing"].includes(argument.type) ? undefined : argument;
}

/** `::x and not ::y`, which as `only(x, y)` need not look at what both sides share. */
function asOnly(kept: Expression, dropped: Expression): Expression | undefined {
  const heads = soleArgument(kept, "ancestors");
  const others = dropped.type === "not" ? soleArgument(dropped.children[0], "ancestors") : undefined;
  return heads && others && call("only", branch("list", [heads, others]));
}

/** Arranges for the cheaper side of each `and` to narrow down what the other has to look at. */
export function optimize(tree: Expression, costOf: (predicate: string) => number): Expression {
  const costs = new Map<Expression, number>();
  const cost = (node: Expression) => costs.get(node) ?? 0;
  const priced = (node: Expression, price: number) => {
    costs.set(node, price);
    return node;
  };
  const visit = (original: Expression): Expression => {
    const node = mapChildren(original, visit);
    const [left, right] = node.children;
    const total = node.children.reduce((sum, child) => sum + cost(child), 0);
    if (node.type === "func") return priced(node, costOf(left.value) + cost(right));
    if (node.type === "or")
      return priced(
        node,
        left.children.reduce((most, child) => Math.max(most, cost(child)), 0),
      );
    if (node.type !== "and") return priced(node, isText(node) ? 0.5 : total);
    const swapped =
      right.type !== "not" && cost(right) < cost(left) ? branch("andsmally", node.children) : node;
    return priced(asOnly(left, right) ?? asOnly(right, left) ?? swapped, Math.min(cost(left), cost(right)));
  };
  return visit(tree);
}
