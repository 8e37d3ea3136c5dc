import type { OptionTable } from "@amalgam/api/interfaces/options";
import { HgError } from "@amalgam/base/errors";
import { GLOBAL_OPTIONS } from "../options/global-options.ts";
import type { Command, CommandEntry, Plugins } from "../session/plugins.ts";

/** A command that is ready to parse its options. */
export interface PreparedCommand {
  readonly entry: CommandEntry;
  readonly command: Command;
  /** Its own, and those that other extensions add. */
  readonly options: OptionTable;
}

/** A call of a command, as parsed. */
export interface ParsedCall extends PreparedCommand {
  /** What the user knows it as, which for an alias is the alias. */
  readonly typedName: string;
  readonly values: Readonly<Record<string, unknown>>;
  readonly args: readonly string[];
}

function clashIn(options: OptionTable, added: OptionTable): string | undefined {
  const shorts = Object.values(options).map(({ short }) => short);
  const clash = Object.entries(added).find(
    ([key, { short }]) => key in options || (short && shorts.includes(short)),
  );
  return clash?.[0];
}

export async function prepareCommand(plugins: Plugins, entry: CommandEntry): Promise<PreparedCommand> {
  const command = await entry.load();
  let options = command.options ?? {};
  for (const added of plugins.registry.optionsAddedTo(entry)) {
    const clash = clashIn({ ...options, ...GLOBAL_OPTIONS }, added.options);
    if (clash) {
      throw new HgError(
        "abort",
        `extension '${added.extension}' adds the option '${clash}' to '${entry.name}', whose name or letter is taken`,
      );
    }
    options = { ...options, ...added.options };
  }
  return { entry, command, options };
}
