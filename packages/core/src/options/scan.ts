// Mercurial's spelling rules for options, which commander does not have: unique prefixes, a `--no-` form of
// every flag, values that start with a dash, and its own error texts.
import { HgError } from "@amalgam/base/errors";
import type { OptionDefinition, OptionTable } from "../api/options.ts";
import { flagName } from "./flag-name.ts";

/** A command line that does not fit the command. Its report includes the command's usage. */
export class UsageError extends HgError {
  constructor(
    message: string,
    public command?: string,
  ) {
    super("input", message);
  }
}

export interface GivenOption {
  readonly key: string;
  readonly value: string | boolean;
}

export interface Scanned {
  readonly given: GivenOption[];
  readonly args: string[];
}

interface Spelling {
  readonly key: string;
  readonly definition: OptionDefinition;
  readonly negated: boolean;
}

const NEVER_NEGATED = ["help", "noninteractive", "version"];

function longSpellings(table: OptionTable): Map<string, Spelling> {
  const spellings = new Map<string, Spelling>();
  for (const [key, definition] of Object.entries(table)) {
    const name = flagName(key);
    spellings.set(name, { key, definition, negated: false });
    if (definition.type !== "boolean" || NEVER_NEGATED.includes(key)) continue;
    const opposite = name.startsWith("no-") ? name.slice(3) : `no-${name}`;
    if (!spellings.has(opposite)) spellings.set(opposite, { key, definition, negated: true });
  }
  return spellings;
}

function readLong(word: string, rest: string[], table: OptionTable): GivenOption {
  const equals = word.indexOf("=");
  const typed = word.slice(2, equals < 0 ? undefined : equals);
  const spellings = longSpellings(table);
  const names = spellings.has(typed)
    ? [typed]
    : [...spellings.keys()].filter((name) => name.startsWith(typed));
  if (names.length > 1) throw new UsageError(`option --${typed} not a unique prefix`);
  const spelling = spellings.get(names[0]);
  if (!spelling) throw new UsageError(`option --${typed} not recognized`);
  if (spelling.definition.type === "boolean") {
    if (equals >= 0) throw new UsageError(`option --${names[0]} must not have an argument`);
    return { key: spelling.key, value: !spelling.negated };
  }
  const value = equals < 0 ? rest.shift() : word.slice(equals + 1);
  if (value === undefined) throw new UsageError(`option --${names[0]} requires argument`);
  return { key: spelling.key, value };
}

function readShorts(word: string, rest: string[], table: OptionTable): GivenOption[] {
  const given: GivenOption[] = [];
  for (let at = 1; at < word.length; at++) {
    const key = Object.keys(table).find((candidate) => table[candidate].short === word[at]);
    if (key === undefined) throw new UsageError(`option -${word[at]} not recognized`);
    if (table[key].type === "boolean") {
      given.push({ key, value: true });
      continue;
    }
    const value = word.slice(at + 1) || rest.shift();
    if (value === undefined) throw new UsageError(`option -${word[at]} requires argument`);
    return [...given, { key, value }];
  }
  return given;
}

/** Separates options from arguments. With `stopAtArgument`, all from the first argument on is left unread. */
export function scanOptions(words: readonly string[], table: OptionTable, stopAtArgument = false): Scanned {
  const rest = [...words];
  const given: GivenOption[] = [];
  const args: string[] = [];
  for (let word = rest.shift(); word !== undefined && word !== "--"; word = rest.shift()) {
    if (word.startsWith("--")) given.push(readLong(word, rest, table));
    else if (word.startsWith("-") && word !== "-") given.push(...readShorts(word, rest, table));
    else {
      args.push(word);
      if (stopAtArgument) break;
    }
  }
  return { given, args: args.concat(rest) };
}
