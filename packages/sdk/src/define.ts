import type { CommandDefinition, RepositoryNeed } from "@amalgam/api/interfaces/commands";
import type { Extension } from "@amalgam/api/interfaces/host";
import type { OptionTable } from "@amalgam/api/interfaces/options";

/** Adds types and nothing else: a plain object of the same shape works as well. */
export function defineExtension(extension: Extension): Extension {
  return extension;
}

/** Types a command that has a module of its own, for `host.commands.addLazy`. */
export function defineCommand<
  const Options extends OptionTable = Record<never, never>,
  Need extends RepositoryNeed = "required",
>(command: CommandDefinition<Options, Need>): CommandDefinition<Options, Need> {
  return command;
}
