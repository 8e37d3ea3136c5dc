import { HgError } from "@amalgam/base/errors";
import { flagName } from "@amalgam/dispatch/options/flag-name";

function isGiven(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

/** Gives the one of these options that is in use, if any. Two together are an error. */
export function atMostOneOf<Values, Name extends keyof Values & string>(
  options: Values,
  ...names: Name[]
): Name | undefined {
  const [first, second] = names.filter((name) => isGiven(options[name]));
  if (second === undefined) return first;
  throw new HgError("input", `cannot specify both --${flagName(first)} and --${flagName(second)}`);
}

/** Refuses the option `name` together with any of the `others`. */
export function refuseTogether<Values>(
  options: Values,
  name: keyof Values & string,
  others: readonly (keyof Values & string)[],
): void {
  for (const other of others) atMostOneOf(options, name, other);
}
