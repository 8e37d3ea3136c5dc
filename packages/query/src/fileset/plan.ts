// Prepares a parsed fileset, so that each status is taken once and cheap tests come before those that read files.
import {
  branch,
  type Expression,
  leaf,
  mapChildren,
  NOTHING,
  parseError,
  symbolName,
} from "../syntax/tree.ts";
import { PREDICATES } from "./predicates.ts";

const PATTERN_WEIGHT = 0.5;

function simplify(node: Expression): Expression {
  const [left, right] = node.children;
  if (node.type === "group") return simplify(left);
  if (node.type === "negate") throw parseError("can't use negate operator in this context");
  if (node.type === "minus") return simplify(branch("and", [left, branch("not", [right])]));
  if (node.type === "func" || node.type === "kindpat") symbolName(left);
  return mapChildren(node, simplify);
}

/** The status predicates in an expression, apart from those that look at other revisions. */
function statusNames(node: Expression): string[] {
  if (node.type !== "func") return node.children.flatMap(statusNames);
  const name = node.children[0].value;
  const predicate = PREDICATES.get(name);
  if (predicate?.changesRevision) return [];
  return [...(predicate?.list ? [name] : []), ...statusNames(node.children[1])];
}

/** Wraps the smallest expression that holds all the status predicates in a `withstatus` node. */
function withStatusHints(node: Expression, isCovered = false): Expression {
  if (node.type === "func" && PREDICATES.get(node.children[0].value)?.changesRevision) {
    return mapChildren(node, (child) => withStatusHints(child));
  }
  const names = isCovered ? [] : statusNames(node);
  const needy = node.children.filter((child) => statusNames(child).length > 0);
  const wrapsHere = names.length > 0 && (node.type === "func" || needy.length > 1) && node.type !== "list";
  const inner = mapChildren(node, (child) => withStatusHints(child, isCovered || wrapsHere));
  return wrapsHere ? branch("withstatus", [inner, leaf("string", names.join(" "))]) : inner;
}

export function analyzeFileset(parsed: Expression): Expression {
  return withStatusHints(simplify(parsed));
}

function isPattern({ type }: Expression): boolean {
  return type === "symbol" || type === "string" || type === "kindpat";
}

/** A rough cost of testing one file. */
function weightOf(node: Expression): number {
  if (node === NOTHING) return 0;
  if (isPattern(node) || node.type === "patterns") return PATTERN_WEIGHT;
  const [first, second] = node.children;
  if (node.type === "func") return (PREDICATES.get(first.value)?.weight ?? 1) + weightOf(second);
  if (node.type === "or") return Math.max(...node.children.map(weightOf));
  if (node.type === "list") return node.children.reduce((sum, child) => sum + weightOf(child), 0);
  return weightOf(first);
}

function cheapestFirst(nodes: readonly Expression[]): Expression[] {
  return nodes.toSorted((left, right) => weightOf(left) - weightOf(right));
}

export function optimizeFileset(analyzed: Expression): Expression {
  const node = mapChildren(analyzed, optimizeFileset);
  if (node.type === "and") {
    const [first, second] = cheapestFirst(node.children);
    return second.type === "not"
      ? branch("minus", [first, second.children[0]])
      : branch("and", [first, second]);
  }
  if (node.type !== "or") return node;
  const patterns = node.children.filter(isPattern);
  const others = node.children.filter((child) => !isPattern(child));
  const operands = patterns.length > 1 ? [...others, branch("patterns", patterns)] : [...others, ...patterns];
  return operands.length === 1 ? operands[0] : branch("or", cheapestFirst(operands));
}
