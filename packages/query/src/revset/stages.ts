import { isRevisionSymbol } from "@amalgam/repo/names/lookup";
import type { QueryContext } from "../context/query-context.ts";
import { Aliases } from "../syntax/aliases.ts";
import { branch, type Expression, mapChildren } from "../syntax/tree.ts";
import { parseRevset, REVSET_ALIASES } from "./parse.ts";
import { findPredicate } from "./predicates/table.ts";
import { analyze, concatenate, optimize } from "./rewrite.ts";

export function userAliases({ repo }: QueryContext): Aliases {
  return new Aliases(REVSET_ALIASES, repo.config.items("revsetalias"));
}

/** Expands the user's aliases, and warns of those that are broken but not in the way. */
export function expandUserAliases(queries: QueryContext, tree: Expression): Expression {
  const aliases = userAliases(queries);
  const expanded = aliases.expand(tree);
  for (const error of aliases.unreportedErrors()) queries.repo.ui.warn(`warning: ${error}\n`);
  return expanded;
}

/** Parses the user's revsets into one, which has the members of each in turn. */
export function parseUserRevsets({ repo }: QueryContext, specs: readonly string[]): Expression {
  const trees = specs.map((spec) => parseRevset(spec, (name) => isRevisionSymbol(repo, name)));
  return trees.length === 1 ? trees[0] : branch("or", [branch("list", trees)]);
}

export function optimized({ registry }: QueryContext, analyzed: Expression): Expression {
  return optimize(analyzed, (name) => findPredicate(registry, name)?.cost ?? 1);
}

/** Takes a tree whose aliases have been expanded to one that is ready to evaluate. */
export function readyToEvaluate(queries: QueryContext, expanded: Expression): Expression {
  return optimized(queries, analyze(concatenate(expanded)));
}

/** Replaces symbols, other than the names of predicates, for which `replacement` gives a node. */
export function replaceSymbols(
  node: Expression,
  replacement: (name: string) => Expression | undefined,
): Expression {
  if (node.type === "symbol") return replacement(node.value) ?? node;
  const callee = node.type === "func" ? node.children[0] : undefined;
  return mapChildren(node, (child) => (child === callee ? child : replaceSymbols(child, replacement)));
}
