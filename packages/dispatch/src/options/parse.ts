// commander parses the words. It is told what each abbreviation among them stands for, and its complaints are
// put in Mercurial's words.
import type { OptionDefinition, OptionTable, OptionValues } from "@amalgam/api/interfaces/options";
import { HgError } from "@amalgam/base/errors";
import { splitOnce } from "@amalgam/base/strings";
import { parseInteger } from "@amalgam/config/values";
import { Command, CommanderError, Option } from "commander";
import { flagName } from "./flag-name.ts";
import { type MercurialFlags, Spellings } from "./spellings.ts";

/** A command line that does not fit the command. Its report includes the command's usage. */
export class UsageError extends HgError {
  constructor(
    message: string,
    public command?: string,
  ) {
    super("input", message);
  }
}

/** The values of the options that were typed, by their keys. */
export type GivenOptions = Readonly<Record<string, unknown>>;

export interface ParsedWords {
  readonly given: GivenOptions;
  readonly args: string[];
}

function integerValue(text: string, key: string, { short }: OptionDefinition): number {
  const value = parseInteger(text);
  if (value !== undefined) return value;
  const flag = short ? `-${short}` : `--${flagName(key)}`;
  throw new HgError("input", `invalid value '${text}' for option ${flag}, expected int`);
}

/** One way to type an option. commander would otherwise guess its key, and what `no-` means, from the flag. */
class SpelledOption extends Option {
  constructor(
    private readonly flag: string,
    private readonly key: string,
    definition: OptionDefinition,
    isOpposite = false,
  ) {
    super(definition.type === "boolean" ? "--flag" : "--option <value>");
    [this.long, this.short] = flag.startsWith("--") ? [flag, undefined] : [undefined, flag];
    if (definition.type === "boolean") this.preset(!isOpposite);
    if (definition.type === "integer") this.argParser((text) => integerValue(text, key, definition));
    if (definition.type === "list") this.argParser((text, earlier: string[] = []) => [...earlier, text]);
  }

  override name(): string {
    return this.flag;
  }

  override attributeName(): string {
    return this.key;
  }
}

function longName(word: string): string {
  return splitOnce(word.slice("--".length), "=")[0];
}

/** Only the options that the words could name, since making the rest would cost every command time. */
function optionsFor(words: readonly string[], table: OptionTable, spellings: Spellings): Option[] {
  const options: Option[] = [];
  for (const typed of new Set(words.filter((word) => /^--./.test(word)).map(longName))) {
    const [name, other] = spellings.expand(typed);
    const only = other ? undefined : spellings.get(name);
    if (only) options.push(new SpelledOption(`--${typed}`, only.key, table[only.key], only.isOpposite));
  }
  const letters = new Set(words.filter((word) => /^-[^-]/.test(word)).join(""));
  for (const [key, definition] of Object.entries(table)) {
    const { short } = definition;
    if (short && letters.delete(short)) options.push(new SpelledOption(`-${short}`, key, definition));
  }
  // Until it knows an option that is a digit, commander takes `-1` for an argument.
  for (const digit of [...letters].filter((letter) => /\d/.test(letter))) {
    const refuse = () => {
      throw new UsageError(`option -${digit} not recognized`);
    };
    options.push(new SpelledOption(`-${digit}`, digit, { type: "boolean", help: "" }).argParser(refuse));
  }
  return options;
}

function unknownOption(word: string, spellings: Spellings): HgError {
  if (!word.startsWith("--")) return new UsageError(`option -${[...word][1]} not recognized`);
  const typed = longName(word);
  const names = spellings.expand(typed);
  if (names.length > 1 && names.includes("config") && "config".startsWith(typed))
    return new HgError("input", "option --config may not be abbreviated");
  if (names.length === 0) return new UsageError(`option --${typed} not recognized`);
  if (names.length > 1)
    return new UsageError(`option --${typed} not a unique prefix; possible options: ${names.join(", ")}`);
  const problem = spellings.get(names[0])
    ? "must not have an argument"
    : "is Mercurial's, and Amalgam lacks it";
  return new UsageError(`option --${names[0]} ${problem}`);
}

function missingValue(word: string, spellings: Spellings): UsageError {
  const flag = word.startsWith("--") ? `--${spellings.expand(longName(word))[0]}` : `-${word.at(-1)}`;
  return new UsageError(`option ${flag} requires argument`);
}

/** Separates options from arguments. With `stopAtArgument`, all from the first argument on is left unread. */
export function parseOptions(
  words: readonly string[],
  table: OptionTable,
  stopAtArgument = false,
  mercurialFlags?: MercurialFlags,
): ParsedWords {
  const spellings = new Spellings(table, mercurialFlags);
  const parser = new Command()
    .exitOverride()
    .configureOutput({ outputError() {} })
    .passThroughOptions(stopAtArgument);
  for (const option of optionsFor(words, table, spellings)) parser.addOption(option);
  try {
    const { operands, unknown } = parser.parseOptions([...words]);
    if (unknown.length > 0) throw unknownOption(unknown[0], spellings);
    return { given: parser.opts(), args: operands };
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    // Only the last word can lack a value. A mistake before it is reported first.
    parseOptions(words.slice(0, -1), table, stopAtArgument, mercurialFlags);
    throw missingValue(words[words.length - 1], spellings);
  }
}

/** The value of every option in the table. Where several parts of a line give one, lists grow and the last wins. */
export function withDefaults<Options extends OptionTable>(
  table: Options,
  ...parts: GivenOptions[]
): OptionValues<Options> {
  const values = Object.entries(table).map(([key, definition]) => {
    const given = parts.filter((part) => Object.hasOwn(part, key)).map((part) => part[key]);
    return [key, definition.type === "list" ? given.flat() : (given.at(-1) ?? definition.default)];
  });
  return Object.fromEntries(values);
}
