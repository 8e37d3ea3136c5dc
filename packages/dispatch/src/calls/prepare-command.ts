import type { Redirection } from "@amalgam/api/interfaces/commands";
import type { OptionTable } from "@amalgam/api/interfaces/options";
import { HgError } from "@amalgam/base/errors";
import { flagName } from "../options/flag-name.ts";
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

/** The flag that both would answer to. */
function sharedFlag(taken: OptionTable, added: OptionTable): string | undefined {
  const flagsOf = (table: OptionTable) =>
    Object.entries(table).flatMap(([key, { short }]) => [
      `--${flagName(key)}`,
      ...(short ? [`-${short}`] : []),
    ]);
  const takenFlags = flagsOf(taken);
  return flagsOf(added).find((flag) => takenFlags.includes(flag));
}

/** The flags that make the command run in another repository. */
export function redirectionsOf(
  { registry }: Plugins,
  { entry, command }: Omit<PreparedCommand, "options">,
): Redirection[] {
  if (command.repository === "none") return [];
  return registry.redirections.filter(
    ({ extension, flag }) => extension !== entry.extension && !command.options?.[flag],
  );
}

/** Where two options clash the command must not run, since either could be a guard's. `forHelp` keeps the first. */
export async function prepareCommand(
  plugins: Plugins,
  entry: CommandEntry,
  { forHelp = false } = {},
): Promise<PreparedCommand> {
  const command = await entry.load();
  let options = command.options ?? {};
  const owners: [owner: string, options: OptionTable][] = [
    ["the command itself", options],
    ["a global option", GLOBAL_OPTIONS],
  ];
  for (const { extension, options: added } of plugins.registry.optionsAddedTo(entry)) {
    const [owner, taken] = owners.find(([, table]) => sharedFlag(table, added)) ?? [];
    if (taken && forHelp) continue;
    if (taken) {
      throw new HgError(
        "abort",
        `extension '${extension}' adds ${sharedFlag(taken, added)} to '${entry.name}', but ${owner} has that`,
        {
          hint: `rename the option, or do without the extension: --config 'extensions.${extension}=!'`,
        },
      );
    }
    owners.push([`extension '${extension}'`, added]);
    options = { ...options, ...added };
  }
  for (const { flag, help } of redirectionsOf(plugins, { entry, command }))
    options = { ...options, [flag]: { type: "boolean", help } };
  return { entry, command, options };
}
