import { HgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { splitShellWords } from "@amalgam/base/platform/shell-words";
import type { Config } from "@amalgam/config/config";
import { messageOf } from "@amalgam/core/host/blame";
import { GLOBAL_OPTIONS, type GlobalOptions } from "../options/global-options.ts";
import { parseOptions, UsageError, withDefaults } from "../options/parse.ts";
import type { Plugins } from "../session/plugins.ts";
import type { Program } from "../session/program.ts";
import { Alias, expandAlias } from "./aliases.ts";
import { findCommand } from "./find-command.ts";
import { type ParsedCall, prepareCommand } from "./prepare-command.ts";

export interface ShellCall {
  readonly typedName: string;
  readonly alias: Alias;
  readonly args: readonly string[];
}

export interface ParsedLine {
  readonly globals: GlobalOptions;
  /** Absent if no command was named. */
  readonly call?: ParsedCall;
  readonly shellCall?: ShellCall;
}

/** The words that `[defaults]` puts before a command's own. */
function defaultWords(config: Config, name: string): string[] {
  try {
    const words = splitShellWords(config.string("defaults", name, ""));
    return words.map((word) => expandPath(word, config.surroundings.env));
  } catch (error) {
    throw new HgError("config", `error in the defaults for '${name}': ${messageOf(error)}`);
  }
}

/** Works out what a command line asks for: the command behind its aliases, its options and its arguments. */
export async function parseCall(
  program: Program,
  words: readonly string[],
  plugins: Plugins,
): Promise<ParsedLine> {
  const { config } = plugins;
  const leading = parseOptions(words, GLOBAL_OPTIONS, true);
  const [typed, ...rest] = leading.args;
  const leadingOnly = () => withDefaults(GLOBAL_OPTIONS, leading.given);
  if (typed === undefined) return { globals: leadingOnly() };
  const invoked = findCommand(program, plugins, typed);
  const typedName = invoked.name;
  const { target, words: expanded } = expandAlias(invoked, rest, config.surroundings.env);
  if (target instanceof Alias)
    return { globals: leadingOnly(), shellCall: { typedName, alias: target, args: expanded } };
  const prepared = await prepareCommand(plugins, target);
  try {
    // A command's own option hides a global one of the same name.
    const parsed = parseOptions(
      [...defaultWords(config, typedName), ...expanded],
      { ...prepared.options, ...GLOBAL_OPTIONS, ...prepared.options },
      false,
      () => program.mercurial.flagsOf(target.name),
    );
    const trailing = Object.entries(parsed.given).filter(([key]) => !(key in prepared.options));
    const call = {
      ...prepared,
      typedName,
      values: withDefaults(prepared.options, parsed.given),
      args: parsed.args,
    };
    return { globals: withDefaults(GLOBAL_OPTIONS, leading.given, Object.fromEntries(trailing)), call };
  } catch (error) {
    if (error instanceof UsageError) error.command = typedName;
    throw error;
  }
}
