// What the word at the cursor is for, in a command line that is still being typed.
import type { OptionDefinition, OptionTable } from "@amalgam/api/interfaces/options";
import { flagName } from "@amalgam/dispatch/options/flag-name";

export interface TypedLine {
  /** The keys of the options that stand before the cursor. */
  readonly given: ReadonlySet<string>;
  /** Where each argument before the cursor is among the words. */
  readonly argumentsAt: readonly number[];
  /** The option whose value is at the cursor. */
  readonly optionKey?: string;
  readonly isFlag: boolean;
  /** The start of the word that is no part of the value, as in `--rev=`. */
  readonly lead: string;
  readonly value: string;
}

/** As the shell will read it. A quote may still be open. */
export function unquoted(word: string): string {
  return word.replace(
    /\\(.?)|'([^']*)'?|"((?:\\.|[^"\\])*)"?/gs,
    (_whole, escaped?: string, single?: string, double?: string) =>
      escaped ?? single ?? (double ?? "").replace(/\\([$`"\\])/g, "$1"),
  );
}

function longOption(options: OptionTable, typed: string): string | undefined {
  const keys = Object.keys(options).filter((key) => flagName(key).startsWith(typed));
  return keys.length === 1 ? keys[0] : keys.find((key) => flagName(key) === typed);
}

/** The options in one word, and where the value of the last begins in it. */
function optionsIn(word: string, options: OptionTable): { keys: string[]; valueAt?: number } {
  if (word.startsWith("--")) {
    const equals = word.indexOf("=");
    const key = longOption(options, word.slice(2, equals < 0 ? undefined : equals));
    return { keys: key ? [key] : [], valueAt: equals < 0 ? undefined : equals + 1 };
  }
  const keys: string[] = [];
  for (let at = 1; at < word.length; at++) {
    const key = Object.keys(options).find((each) => options[each].short === word[at]);
    if (key) keys.push(key);
    if (key && takesValue(options[key]) && at + 1 < word.length) return { keys, valueAt: at + 1 };
  }
  return { keys };
}

function takesValue(option: OptionDefinition | undefined): boolean {
  return option !== undefined && option.type !== "boolean";
}

/** @param words The last is the one at the cursor. */
export function readLine(words: readonly string[], options: OptionTable): TypedLine {
  const given = new Set<string>();
  const argumentsAt: number[] = [];
  let optionKey: string | undefined;
  let hasOptions = true;
  for (const [at, word] of words.slice(0, -1).entries()) {
    if (optionKey) optionKey = undefined;
    else if (hasOptions && word === "--") hasOptions = false;
    else if (!hasOptions || !/^-./.test(word)) argumentsAt.push(at);
    else {
      const { keys, valueAt } = optionsIn(word, options);
      for (const key of keys) given.add(key);
      if (valueAt === undefined) optionKey = keys.find((key) => takesValue(options[key]));
    }
  }
  const word = words.at(-1) ?? "";
  const line = { given, argumentsAt, optionKey, isFlag: false, lead: "", value: word };
  if (optionKey || !hasOptions || !word.startsWith("-")) return line;
  const { keys, valueAt } = optionsIn(word, options);
  if (valueAt === undefined || keys.length === 0) return { ...line, isFlag: true };
  return { ...line, optionKey: keys.at(-1), lead: word.slice(0, valueAt), value: word.slice(valueAt) };
}

/** What a usage line such as `[-r REV] PATTERN [FILE]...` calls the argument that follows so many others. */
export function argumentName(usage: string, count: number): string | undefined {
  const words = usage
    .replace(/(?<![\w-])--?[\w-]+ [A-Za-z]\w*|OPT\w*/g, "")
    .matchAll(/([A-Z]{2,})\]?(\.\.\.)?/g);
  return [...words].find(([, , dots], at) => at === count || dots)?.[1];
}
