import { intersect, type Matcher, matchWhere, subtract, unite } from "@amalgam/match/matcher";
import { statusBetween } from "@amalgam/repo/history/status";
import type { Tree } from "@amalgam/repo/history/tree";
import { matchPatterns } from "@amalgam/repo/working-copy/patterns";
import type { QueryContext } from "../context/query-context.ts";
import { type Expression, itemsOf, parseError, textOf, unknownIdentifier } from "../syntax/tree.ts";
import { parseFileset } from "./parse.ts";
import { analyzeFileset, optimizeFileset } from "./plan.ts";
import { isPatternKind, PREDICATES } from "./predicates.ts";
import { type FilesetScope, patternOf } from "./scope.ts";

function matchGlobs(nodes: readonly Expression[], { tree, cwd }: FilesetScope): Matcher {
  const patterns = nodes.map((node) => patternOf(node, isPatternKind, "pattern must be a string"));
  return matchPatterns(tree, patterns, { cwd, defaultKind: "glob" });
}

function callPredicate({ children: [{ value: name }, argument] }: Expression, scope: FilesetScope): Matcher {
  const args = itemsOf(argument);
  const added = scope.queries.registry.filesets;
  const extension = added.get(name);
  if (extension) {
    const texts = args.map((node) => textOf(node, `${name} takes only strings`));
    return matchWhere(extension.matcher(scope.tree, texts), name);
  }
  const predicate = PREDICATES.get(name);
  if (predicate) return predicate.matcher(scope, args);
  throw unknownIdentifier(name, [...PREDICATES.keys(), ...added.keys()]);
}

function withStatus({ children: [inner, names] }: Expression, scope: FilesetScope): Matcher {
  const wants = (name: string) => names.value.split(" ").includes(name);
  const options = { unknown: wants("unknown"), ignored: wants("ignored"), clean: wants("clean") };
  return evaluate(inner, { ...scope, status: statusBetween(scope.base, scope.tree, options) });
}

function evaluate(node: Expression, scope: FilesetScope): Matcher {
  const operand = (index: number) => evaluate(node.children[index], scope);
  switch (node.type) {
    case "nothing":
      throw parseError("missing argument");
    case "list":
      throw parseError("can't use a list in this context", `see 'hg help "filesets.x or y"'`);
    case "func":
      return callPredicate(node, scope);
    case "withstatus":
      return withStatus(node, scope);
    case "and":
      return intersect(operand(0), operand(1));
    case "minus":
      return subtract(operand(0), operand(1));
    case "or":
      return unite(node.children.map((child) => evaluate(child, scope)));
    case "not": {
      const excluded = operand(0);
      return matchWhere((path) => !excluded.matches(path), `<not ${excluded.describe()}>`);
    }
    default:
      return matchGlobs(node.type === "patterns" ? node.children : [node], scope);
  }
}

/** The files that a fileset selects in a tree. Its patterns are relative to the absolute folder `cwd`. */
export function matchFileset(queries: QueryContext, expression: string, tree: Tree, cwd: string): Matcher {
  const plan = optimizeFileset(analyzeFileset(parseFileset(expression)));
  return evaluate(plan, { queries, tree, base: tree.parents[0], cwd, evaluate });
}
