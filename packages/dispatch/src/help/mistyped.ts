import { isAbsolute } from "@amalgam/base/platform/paths";
import { similarNames, suggestionOf } from "@amalgam/base/similar-names";
import type { Plugins } from "../session/plugins.ts";
import type { Program } from "../session/program.ts";
import { findProvider } from "./suggestions.ts";

/**
 * A wrapper of `psuh` guards nothing. It is no mistake to wrap the command of an extension that is not enabled,
 * so this passes the names that we know, and those of an extension which says that it comes `after` an absent one.
 */
export async function warnOfMistypedCommands(
  program: Program,
  plugins: Plugins,
  warn: (message: string) => void,
): Promise<void> {
  const { commands, addedOptions } = plugins.registry;
  for (const { command, extension } of [...commands.wrappers, ...addedOptions]) {
    if (plugins.commands.get(command)) continue;
    const { origin = "", after = [] } = plugins.extensions.find(({ name }) => name === extension) ?? {};
    const isAbsent = (other: string) => !plugins.extensions.some(({ name }) => name === other);
    if (!isAbsolute(origin) || after.some(isAbsent) || program.bundled.some(({ name }) => name === command))
      continue;
    const suggestion = suggestionOf(
      similarNames(
        command,
        plugins.commands.entries().map(({ name }) => name),
      ),
    );
    if (suggestion && (await findProvider(program, plugins.config, command))?.command !== command)
      warn(`*** extension "${extension}" extends '${command}', which is no command (${suggestion})\n`);
  }
}
