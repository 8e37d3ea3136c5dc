import type { Config } from "./config.ts";
import type { OptionTable, OptionValues } from "./options.ts";
import type { Repositories } from "./repositories.ts";
import type { Repository } from "./repository.ts";
import type { Ui } from "./ui.ts";

/** Whether a command runs only inside a repository, uses one if it is there, or never opens one. */
export type RepositoryNeed = "required" | "optional" | "none";

interface RepositoryFor {
  required: Repository;
  optional: Repository | undefined;
  none: undefined;
}

/** An exit code. Returning nothing means 0. */
// biome-ignore lint/suspicious/noConfusingVoidType: a handler without a `return` must fit
export type CommandResult = number | void;

/** What every handler is given. */
export interface Invocation<Need extends RepositoryNeed = "required"> {
  readonly repo: RepositoryFor[Need];
  readonly ui: Ui;
  readonly config: Config;
  /** Other repositories than the command's own. Always there, except in an invocation that you make. */
  readonly repositories?: Repositories;
  /**
   * Runs another command on the same repository, such as `["update", "--clean"]`. Its errors are thrown. Of the
   * global options it takes `--quiet`, `--verbose`, `--debug`, `--noninteractive`, `--hidden` and `--config`.
   */
  runCommand(commandLine: readonly string[]): Promise<number>;
}

/** One run of a command. A wrapper may pass on a changed copy: `next({ ...call, args })`. */
export interface CommandCall<
  Values = Readonly<Record<string, unknown>>,
  Need extends RepositoryNeed = "required",
> extends Invocation<Need> {
  /** The command's full name, whatever alias or prefix was typed. */
  readonly name: string;
  readonly options: Values;
  readonly args: readonly string[];
}

export interface CommandDefinition<
  Options extends OptionTable = OptionTable,
  Need extends RepositoryNeed = "required",
> {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** One line, for lists of commands. */
  readonly summary: string;
  /** The rest of `hg help NAME`, as paragraphs of plain text. */
  readonly description?: string;
  /** Whole command lines for help, each with what it does. */
  readonly examples?: Readonly<Record<string, string>>;
  /** What follows the name in the usage line, such as `[OPTION]... [FILE]...`. */
  readonly usage?: string;
  readonly options?: Options;
  /** How many arguments are accepted. Any number by default. */
  readonly arguments?: { readonly min?: number; readonly max?: number };
  /** `required` by default. */
  readonly repository?: Need;
  run(call: CommandCall<OptionValues<Options>, Need>): CommandResult | Promise<CommandResult>;
  /**
   * The words that a shell may complete. Undefined leaves it to what `usage` or `valueName` calls the value: `REV`,
   * `BOOKMARK`, `BRANCH`, `TAG`, `SOURCE`, `DEST` and `TOOL` are known, and so is each namespace's item.
   */
  complete?(repo: Repository, place: CompletionPlace): readonly string[] | undefined;
}

/** Where the cursor is. Options are named by their keys. */
export interface CompletionPlace {
  /** The one whose value is being typed, or undefined for an argument. */
  readonly option: string | undefined;
  /** Those that are on the line so far. */
  readonly given: ReadonlySet<string>;
}

/** A command whose module is loaded only when it is run or described. */
export interface LazyCommand {
  readonly name: string;
  readonly aliases?: readonly string[];
  load(): Promise<{ readonly default: CommandDefinition<OptionTable, RepositoryNeed> }>;
}

/** A flag, such as `--mq`, that makes a command run in another repository than the user's. */
export interface Redirection {
  readonly flag: string;
  readonly help: string;
  /** The absolute path of that repository. Throws if there is none. */
  target(repo: Repository): string;
}

export interface CommandTable {
  add<const Options extends OptionTable = Record<never, never>, Need extends RepositoryNeed = "required">(
    command: CommandDefinition<Options, Need>,
  ): void;
  addLazy(command: LazyCommand): void;
  /** Gives the flag to every command that uses a repository, but for this extension's own. Every real host has it. */
  addRedirection?(redirection: Redirection): void;
  /** Adds an alias as `[alias]` would, unless the name is a command's or the user's. Every real host has it. */
  addAlias?(name: string, definition: string): void;
  /** Adds options to another's command. Gives a function that reads them from a wrapper's call, typed. */
  addOptions<const Options extends OptionTable>(
    command: string,
    options: Options,
  ): (call: WrappedCall) => OptionValues<Options>;
}

export type WrappedCall = CommandCall<Readonly<Record<string, unknown>>, "optional">;

/**
 * Runs around a command. Wrappers stack in load order: the last one loaded is outermost. One that gives no exit code
 * leaves the command's own.
 */
export type CommandWrapper = (
  next: (call: WrappedCall) => Promise<number>,
  call: WrappedCall,
) => CommandResult | Promise<CommandResult>;
