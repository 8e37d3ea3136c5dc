// `[revsetalias]` and `[templatealias]`: names, with or without parameters, that stand for expressions.
import { HgError, isHgError } from "@amalgam/base/errors";
import { type Expression, itemsOf, MAX_HEIGHT, mapChildren, parseError, tooDeep } from "./tree.ts";

export interface AliasLanguage {
  /** What messages call these aliases. */
  readonly description: string;
  parse(text: string): Expression;
  /** The name and arguments, if the node is a call. */
  callOf(node: Expression): readonly [string, readonly Expression[]] | undefined;
}

interface Alias {
  readonly name: string;
  readonly parameters?: readonly string[];
  readonly body?: Expression;
  readonly error?: string;
}

/** Aliases that double at each level would otherwise fill the memory. */
const MAX_EXPANDED_NODES = 1_000_000;

export function plainCallOf(node: Expression): ReturnType<AliasLanguage["callOf"]> {
  if (node.type !== "func" || node.children[0].type !== "symbol") return undefined;
  return [node.children[0].value, itemsOf(node.children[1])];
}

function reasonOf(error: unknown): string {
  if (!isHgError(error, "parse")) throw error;
  return error.location === undefined ? error.message : `at ${error.location}: ${error.message}`;
}

function parseDeclaration(language: AliasLanguage, text: string): Alias {
  const tree = language.parse(text);
  if (tree.type === "symbol") {
    if (tree.value.startsWith("$")) throw parseError(`invalid symbol '${tree.value}'`);
    return { name: tree.value };
  }
  const [name, args] = language.callOf(tree) ?? [];
  if (name === undefined || !args) throw parseError("invalid format");
  if (name.startsWith("$")) throw parseError(`invalid function '${name}'`);
  if (args.some((argument) => argument.type !== "symbol")) throw parseError("invalid argument list");
  const parameters = args.map((argument) => argument.value);
  if (new Set(parameters).size < args.length) throw parseError("argument names collide with each other");
  return { name, parameters };
}

function markParameters(node: Expression, parameters: readonly string[]): Expression {
  if (node.type !== "symbol") return mapChildren(node, (child) => markParameters(child, parameters));
  if (parameters.includes(node.value)) return { ...node, type: "parameter" };
  if (node.value.startsWith("$")) throw parseError(`invalid symbol '${node.value}'`);
  return node;
}

function defineAlias(language: AliasLanguage, declaration: string, definition: string): Alias {
  let alias: Alias | undefined;
  try {
    alias = parseDeclaration(language, declaration);
    return { ...alias, body: markParameters(language.parse(definition), alias.parameters ?? []) };
  } catch (error) {
    const name = alias?.name ?? declaration;
    const part = alias ? "definition" : "declaration";
    return { ...alias, name, error: `bad ${part} of ${language.description} "${name}": ${reasonOf(error)}` };
  }
}

export class Aliases {
  private readonly byName = new Map<string, Alias>();
  private readonly used = new Set<Alias>();
  private expandedNodes = 0;

  constructor(
    private readonly language: AliasLanguage,
    definitions: Iterable<readonly [string, string]>,
  ) {
    for (const [declaration, definition] of definitions) {
      const alias = defineAlias(language, declaration, definition);
      this.byName.set(alias.name, alias);
    }
  }

  expand(tree: Expression): Expression {
    this.expandedNodes = 0;
    return this.byName.size === 0 ? tree : this.expandNode(tree, []);
  }

  /** What is wrong with the aliases that no expression has used. */
  unreportedErrors(): string[] {
    const broken = [...this.byName.values()].filter((alias) => alias.error && !this.used.has(alias));
    return broken.sort((left, right) => (left.name < right.name ? -1 : 1)).map((alias) => alias.error ?? "");
  }

  private expandNode(node: Expression, expanding: readonly Alias[]): Expression {
    this.countNode();
    const [name, args] = node.type === "symbol" ? [node.value] : (this.language.callOf(node) ?? []);
    const alias = name === undefined ? undefined : this.byName.get(name);
    if (!alias || (alias.parameters === undefined) !== (args === undefined)) {
      return mapChildren(node, (child) => this.expandNode(child, expanding));
    }
    this.used.add(alias);
    if (!alias.body) throw new HgError("abort", alias.error ?? "");
    if (expanding.includes(alias)) {
      throw parseError(`infinite expansion of ${this.language.description} "${alias.name}" detected`);
    }
    if (expanding.length > MAX_HEIGHT) throw tooDeep();
    const body = this.expandNode(alias.body, [...expanding, alias]);
    if (!alias.parameters || !args) return body;
    if (args.length !== alias.parameters.length)
      throw parseError(`invalid number of arguments: ${args.length}`);
    const values = new Map(alias.parameters.map((key, index) => [key, this.expandNode(args[index], [])]));
    return this.substitute(body, values);
  }

  private substitute(node: Expression, values: ReadonlyMap<string, Expression>): Expression {
    this.countNode();
    if (node.type === "parameter") return values.get(node.value) ?? node;
    return mapChildren(node, (child) => this.substitute(child, values));
  }

  private countNode(): void {
    if (++this.expandedNodes > MAX_EXPANDED_NODES) {
      throw parseError(`expansion of ${this.language.description}es is too large`);
    }
  }
}
