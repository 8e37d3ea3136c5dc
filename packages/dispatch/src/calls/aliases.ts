import { isAscii } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { shellQuote, splitShellWords } from "@amalgam/base/platform/shell-words";
import type { Environment } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import { messageOf } from "@amalgam/core/host/blame";
import {
  AmbiguousCommand,
  type CommandTable,
  type Named,
  UnknownCommand,
} from "@amalgam/core/host/command-table";
import { findEarlyOptions } from "../options/early.ts";
import type { CommandEntry, Plugins } from "../session/plugins.ts";

/** Whatever can be typed after `hg`. */
export type Invocable = CommandEntry | Alias;

export class BrokenAlias extends HgError {
  constructor(
    message: string,
    /** The command that the alias names, if the trouble is that there is none. */
    readonly unknownCommand?: string,
  ) {
    super("config", message);
  }
}

/** An entry of `[alias]`. Its definition is read only when it is used, so a broken one harms nothing else. */
export class Alias implements Named {
  readonly aliases = [];

  /** @param earlier What was defined before it. It can name only those, so aliases cannot loop. */
  constructor(
    readonly name: string,
    readonly definition: string,
    private readonly config: Config,
    private readonly earlier: () => CommandTable<Invocable>,
  ) {}

  get isShell(): boolean {
    return this.definition.startsWith("!");
  }

  get source(): string {
    return this.config.source("alias", this.name);
  }

  /** The user's own text for help. */
  subOption(name: "doc" | "help" | "category"): string | undefined {
    const text = this.config.string("alias", `${this.name}:${name}`);
    if (text === undefined || isAscii(text)) return text;
    throw new BrokenAlias(`non-ASCII character in alias definition '${this.name}:${name}'`);
  }

  /** What a command alias stands for, and the words that it puts first. */
  resolve(): { target: Invocable; words: string[] } {
    if (this.definition === "") throw new BrokenAlias(`no definition for alias '${this.name}'`);
    for (const name of ["doc", "help", "category"] as const) this.subOption(name);
    const [command = "", ...words] = this.words();
    try {
      return { target: this.earlier().find(command), words };
    } catch (error) {
      const start = `alias '${this.name}' resolves to`;
      if (error instanceof UnknownCommand)
        throw new BrokenAlias(`${start} unknown command '${command}'`, command);
      throw error instanceof AmbiguousCommand
        ? new BrokenAlias(`${start} ambiguous command '${command}'`)
        : error;
    }
  }

  /** A shell alias with its arguments filled in. */
  shellCommand(args: readonly string[]): string {
    return this.definition.slice(1).replace(/"\$@"|\$(\d+|[@$])/g, (whole, key?: string) => {
      if (whole === '"$@"') return args.map(shellQuote).join(" ");
      if (key === "@") return args.join(" ");
      return key === "$" ? "$" : ([this.name, ...args][Number(key)] ?? "");
    });
  }

  private words(): string[] {
    const failure = (reason: string) =>
      new BrokenAlias(`error in definition for alias '${this.name}': ${reason}`);
    let words: string[];
    try {
      words = splitShellWords(this.definition);
    } catch (error) {
      throw failure(messageOf(error));
    }
    const { flags } = findEarlyOptions(words);
    if (flags.length > 0) throw failure(`${flags.join("/")} may only be given on the command line`);
    return words;
  }
}

/** Everything that can be typed after `hg`: the commands, with the aliases on top. */
export function invocables({ commands, config, impliedAliases, registry }: Plugins): CommandTable<Invocable> {
  const added = registry.aliases.filter(([name]) => !commands.get(name) && !config.has("alias", name));
  const definitions = [
    ...impliedAliases,
    ...added,
    ...config.items("alias").filter(([name]) => !name.includes(":")),
  ];
  if (definitions.length === 0) return commands;
  const tableUpTo = (count: number) => commands.extended(aliases.slice(0, count));
  const aliases: Alias[] = definitions.map(
    ([name, definition], index) => new Alias(name, definition, config, () => tableUpTo(index)),
  );
  return tableUpTo(aliases.length);
}

/** Puts arguments in place of `$1` and the like. Those that are not used that way go at the end. */
function fillPositions(words: readonly string[], args: readonly string[]): string[] {
  const used = new Set<number>();
  const filled = words.map((word) =>
    word.replace(/\$(\d+|\$)/g, (_whole, key: string) => {
      if (key === "$") return "$";
      const position = Number(key) - 1;
      if (args[position] === undefined) throw new HgError("input", "too few arguments for command alias");
      used.add(position);
      return args[position];
    }),
  );
  return [...filled, ...args.filter((_arg, position) => !used.has(position))];
}

/** Follows aliases down to a command or a shell alias, gathering their words. */
export function expandAlias(
  invoked: Invocable,
  args: readonly string[],
  env: Environment,
): { target: Invocable; words: string[] } {
  let target = invoked;
  let words = [...args];
  while (target instanceof Alias && !target.isShell) {
    const step = target.resolve();
    target = step.target;
    words = fillPositions(
      step.words.map((word) => expandPath(word, env)),
      words,
    );
  }
  return { target, words };
}
