import type { CommandResult, RepositoryNeed } from "@amalgam/api/interfaces/commands";
import type { OptionTable, OptionValues } from "@amalgam/api/interfaces/options";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { RepositorySession, Session } from "@amalgam/dispatch/session/session";
import type { Queries } from "@amalgam/query/queries";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";

type IfOpen<Value, Need extends RepositoryNeed> = {
  required: Value;
  optional: Value | undefined;
  none: undefined;
}[Need];

/** One run of a built-in command. It sees the libraries directly, where an extension sees the public API. */
export interface BuiltinCall<
  Options extends OptionTable = Record<never, never>,
  Need extends RepositoryNeed = "required",
> {
  readonly repo: IfOpen<WorkingRepository, Need>;
  readonly queries: IfOpen<Queries, Need>;
  /** `ui.cwd` is the command's folder. Resolve paths against it: it need not be the process's. */
  readonly ui: Ui;
  readonly config: Config;
  readonly options: OptionValues<Options>;
  readonly args: readonly string[];
  readonly session: Need extends "required" ? RepositorySession : Session;
}

/** A built-in command. Its name and aliases are in `builtins.ts`. */
export interface Builtin<
  Options extends OptionTable = OptionTable,
  Need extends RepositoryNeed = RepositoryNeed,
> {
  /** One line, for lists of commands. */
  readonly summary: string;
  /** The rest of `hg help NAME`, as paragraphs. Indented lines and lists keep their layout. */
  readonly description?: string;
  /** What follows the name in the usage line, such as `[OPTION]... [FILE]...`. */
  readonly usage?: string;
  readonly options?: Options;
  /** How many arguments are accepted. Any number by default. */
  readonly arguments?: { readonly min?: number; readonly max?: number };
  /** `required` by default. */
  readonly repository?: Need;
  /** Outside a repository, uses the one that holds all of the arguments, which are paths. */
  readonly inferRepository?: boolean;
  run(call: BuiltinCall<Options, Need>): CommandResult | Promise<CommandResult>;
}

export function defineBuiltin<
  const Options extends OptionTable = Record<never, never>,
  Need extends RepositoryNeed = "required",
>(command: Builtin<Options, Need>): Builtin<Options, Need> {
  return command;
}

/** A line of the table of built-in commands. */
export interface BuiltinEntry {
  readonly name: string;
  readonly aliases?: readonly string[];
  load(): Promise<{
    readonly default: Omit<Builtin, "run"> & { run(call: never): ReturnType<Builtin["run"]> };
  }>;
}
