import { type Expression, parseError } from "./tree.ts";

export interface Parameters {
  /** The parameters that can be given by position or by name. */
  readonly names: readonly string[];
  /** Whether further positional arguments are taken. They then cannot be given by name. */
  readonly rest?: boolean;
  /** With `rest`, the further names that are taken. */
  readonly options?: readonly string[] | "any";
}

export interface BoundArguments {
  readonly named: ReadonlyMap<string, Expression>;
  readonly rest: readonly Expression[];
}

/** Pairs positional and `key=value` arguments with a function's parameters. */
export function bindArguments(
  functionName: string,
  args: readonly Expression[],
  { names, rest = false, options = [] }: Parameters,
): BoundArguments {
  const firstNamed = args.findIndex((argument) => argument.type === "keyvalue");
  const positional = firstNamed < 0 ? args : args.slice(0, firstNamed);
  if (rest && positional.length < names.length) {
    throw parseError(`${functionName} takes at least ${names.length} positional arguments`);
  }
  if (!rest && positional.length > names.length) {
    throw parseError(`${functionName} takes at most ${names.length} positional arguments`);
  }
  const named = new Map(positional.slice(0, names.length).map((argument, index) => [names[index], argument]));
  for (const argument of args.slice(positional.length)) {
    if (argument.type !== "keyvalue" || argument.children[0].type !== "symbol") {
      throw parseError(`${functionName} got an invalid argument`);
    }
    const [{ value: key }, value] = argument.children;
    if (options !== "any" && !(rest ? options : names).includes(key)) {
      throw parseError(`${functionName} got an unexpected keyword argument '${key}'`);
    }
    if (named.has(key)) throw parseError(`${functionName} got multiple values for keyword argument '${key}'`);
    named.set(key, value);
  }
  return { named, rest: positional.slice(names.length) };
}
