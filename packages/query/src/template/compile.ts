// Turns a parsed template into closures. Names are resolved here, once, and not for each changeset.
import { bindArguments } from "../syntax/arguments.ts";
import { type Expression, explaining, itemsOf, NOTHING, parseError } from "../syntax/tree.ts";
import type { Templater } from "./templater.ts";
import { valueOfField } from "./values/collections.ts";
import { Argument, type Filter, type TemplateFunction } from "./values/definitions.ts";
import type { Renderer, Scope } from "./values/scope.ts";
import { Pieces, structureOf } from "./values/structures.ts";
import { dataOf, dateOf, type Evaluator, integerOf, nonZero, textOf, type Value } from "./values/value.ts";

const ARITHMETIC: Readonly<Record<string, (left: number, right: number) => number>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => Math.floor(left / nonZero(right)),
};

export function symbolName(node: Expression): string {
  if (node.type !== "symbol") throw parseError(`expected a symbol, got '${node.type}'`);
  return node.value;
}

function applyFilter(filter: Filter, value: Value, scope: Scope): Value {
  if (filter.input === "text") return filter.apply(textOf(value, scope), scope, value);
  if (filter.input === "date") return filter.apply(dateOf(value, scope), scope);
  return filter.apply(dataOf(value, scope), scope);
}

export class Compiler {
  constructor(private readonly templater: Templater) {}

  renderer(node: Expression): Renderer {
    if (node.type === "string") return () => node.value;
    if (node.type !== "template") {
      const evaluate = this.operand(node);
      return (scope) => textOf(evaluate(scope), scope);
    }
    const pieces = node.children.map((child) => this.renderer(child));
    return (scope) => {
      let text = "";
      for (const piece of pieces) text += piece(scope);
      return text;
    };
  }

  /** Directly between braces, a number is a name, as that of a group of `search()` is. */
  private operand(node: Expression): Evaluator {
    return node.type === "integer"
      ? this.symbol(node.value)
      : this.evaluator(node, (child) => this.operand(child));
  }

  private evaluator(node: Expression, compile = (child: Expression) => this.evaluator(child)): Evaluator {
    const [left, right] = node.children;
    switch (node.type) {
      case "string":
      case "template":
        return this.renderer(node);
      case "integer":
        return () => Number(node.value);
      case "symbol":
        return this.symbol(node.value);
      case "group":
        return this.evaluator(left);
      case ".":
        return this.member(left, compile(left), symbolName(right));
      case "%":
        return this.mapping(left, compile(left), right);
      case "|":
        return this.pipe(left, compile, symbolName(right));
      case "func":
        return this.call(symbolName(left), itemsOf(right));
      case "negate": {
        const operand = this.evaluator(left);
        return (scope) => 0 - integerOf(operand(scope), scope, "negation needs an integer argument");
      }
      case "keyvalue":
        throw parseError("can't use a key-value pair in this context");
      case "list":
        throw parseError("can't use a list in this context", "check place of comma and parens");
      default:
        if (node === NOTHING) throw parseError("missing argument");
        return this.arithmetic(ARITHMETIC[node.type], this.evaluator(left), this.evaluator(right));
    }
  }

  /** A name is a variable, or else a keyword, or else a named template. */
  symbol(name: string, unknown: Value = ""): Evaluator {
    const { templater } = this;
    const keyword = templater.vocabulary.keyword(name);
    const describesRevision = keyword?.needs === "revision";
    return (scope) => {
      const variable = scope.variable(name, describesRevision);
      if (variable !== undefined) return valueOfField(variable);
      if (keyword?.needs === "revision") {
        const { revision } = scope;
        return revision ? keyword.value(revision, scope) : null;
      }
      if (keyword) return keyword.needs === "repository" && !templater.queries ? null : keyword.value(scope);
      return templater.has(name) ? templater.expandReference(name, scope) : unknown;
    };
  }

  private arithmetic(operate: (typeof ARITHMETIC)[string], left: Evaluator, right: Evaluator): Evaluator {
    const message = "arithmetic only defined on integers";
    return (scope) =>
      operate(integerOf(left(scope), scope, message), integerOf(right(scope), scope, message));
  }

  private member(node: Expression, source: Evaluator, name: string): Evaluator {
    const keyword = this.keywordIn(node);
    const hint = keyword && `keyword '${keyword}' does not support member operation`;
    const inner = this.symbol(name);
    return (scope) => {
      const structure = structureOf(source(scope));
      const { record } = structure;
      return record ? inner(scope.with(record)) : explaining(hint, () => structure.lookUp(name, scope));
    };
  }

  private mapping(node: Expression, source: Evaluator, template: Expression): Evaluator {
    if (!["string", "template", "symbol"].includes(template.type))
      throw parseError("expected template specifier");
    const render =
      template.type === "symbol" ? this.templater.named(template.value) : this.renderer(template);
    const keyword = this.keywordIn(node);
    const hint = keyword && `keyword '${keyword}' does not support map operation`;
    return (scope) => {
      const structure = structureOf(source(scope));
      const rows = explaining(hint, () => structure.rows());
      return new Pieces(rows.map((row, index) => render(scope.with(row, index))));
    };
  }

  private pipe(input: Expression, compile: (node: Expression) => Evaluator, name: string): Evaluator {
    const filter = this.templater.vocabulary.filter(name);
    return filter ? this.filtering(name, filter, input, compile(input)) : this.call(name, [input]);
  }

  private call(name: string, args: readonly Expression[]): Evaluator {
    const { vocabulary } = this.templater;
    const templateFunction = vocabulary.function(name);
    if (templateFunction) return this.functionCall(name, templateFunction, args);
    const filter = vocabulary.filter(name);
    if (!filter) throw parseError(`unknown function '${name}'`);
    if (args.length !== 1) throw parseError(`filter ${name} expects one argument`);
    return this.filtering(name, filter, args[0], this.evaluator(args[0]));
  }

  private filtering(name: string, filter: Filter, node: Expression, source: Evaluator): Evaluator {
    const keyword = this.keywordIn(node);
    const hint = keyword
      ? `template filter '${name}' is not compatible with keyword '${keyword}'`
      : `incompatible use of template filter '${name}'`;
    return (scope) => {
      const value = source(scope);
      return explaining(hint, () => applyFilter(filter, value, scope));
    };
  }

  private functionCall(name: string, definition: TemplateFunction, nodes: readonly Expression[]): Evaluator {
    const argumentOf = (node: Expression) => {
      const orNull = node.type === "symbol" ? this.symbol(node.value, null) : undefined;
      return new Argument(this.evaluator(node), this.keywordIn(node), orNull);
    };
    const { parameters, arity: [least, most] = [0, Infinity] } = definition;
    const bound = parameters && bindArguments(name, nodes, parameters);
    const positional = (bound?.rest ?? nodes).map(argumentOf);
    const named = new Map([...(bound?.named ?? [])].map(([key, node]) => [key, argumentOf(node)]));
    const isComplete = bound
      ? parameters.names.slice(0, least).every((key) => named.has(key))
      : nodes.length >= least && nodes.length <= most;
    return (scope) => {
      if (!isComplete) throw parseError(definition.usage ?? `${name} got invalid arguments`);
      return definition.call(scope, positional, named);
    };
  }

  /** The keyword that an expression shows, through any filters. */
  private keywordIn(node: Expression): string | undefined {
    const [left, right] = node.children;
    const isFilter = ({ value }: Expression) => this.templater.vocabulary.filter(value) !== undefined;
    if (node.type === "group" || (node.type === "|" && isFilter(right))) return this.keywordIn(left);
    if (node.type === "func" && isFilter(left)) return this.keywordIn(right);
    return node.type === "symbol" ? node.value : undefined;
  }
}
