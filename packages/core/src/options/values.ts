import { HgError } from "@amalgam/base/errors";
import { parseInteger } from "@amalgam/config/values";
import { Command, Option } from "commander";
import type { OptionDefinition, OptionTable, OptionValues } from "../api/options.ts";
import { flagName } from "./flag-name.ts";
import type { GivenOption } from "./scan.ts";

function integerValue(text: string, key: string, { short }: OptionDefinition): number {
  const value = parseInteger(text);
  if (value !== undefined) return value;
  const flag = short ? `-${short}` : `--${flagName(key)}`;
  throw new HgError("input", `invalid value '${text}' for option ${flag}, expected int`);
}

/** Commander reads meaning into dashes and `no-`, so it knows each option by a plain name of our making. */
function addOption(parser: Command, name: string, key: string, definition: OptionDefinition): void {
  if (definition.type === "boolean") {
    parser.addOption(new Option(`--${name}`)).addOption(new Option(`--no-${name}`));
    return;
  }
  const option = new Option(`--${name} <value>`);
  if (definition.type === "integer") option.argParser((text) => integerValue(text, key, definition));
  if (definition.type === "list") option.argParser((text, earlier: string[] = []) => [...earlier, text]);
  parser.addOption(option);
}

/** The typed value of every option in the table. The parser is built for only the options that were given. */
export function optionValues<Options extends OptionTable>(
  table: Options,
  given: readonly GivenOption[],
): OptionValues<Options> {
  const own = given.filter(({ key }) => Object.hasOwn(table, key));
  const keys = [...new Set(own.map(({ key }) => key))];
  const nameOf = (key: string) => `option${keys.indexOf(key)}`;
  const parser = new Command();
  for (const key of keys) addOption(parser, nameOf(key), key, table[key]);
  parser.parseOptions(
    own.map(({ key, value }) =>
      typeof value === "string" ? `--${nameOf(key)}=${value}` : `--${value ? "" : "no-"}${nameOf(key)}`,
    ),
  );
  const values = Object.entries(table).map(([key, definition]) => [
    key,
    parser.getOptionValue(nameOf(key)) ?? (definition.type === "list" ? [] : definition.default),
  ]);
  return Object.fromEntries(values);
}
