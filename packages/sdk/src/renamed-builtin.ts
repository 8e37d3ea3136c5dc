import type { LazyCommand, WrappedCall } from "@amalgam/api/interfaces/commands";
import { Config } from "@amalgam/config/config";
import { type LibraryCommand, Plugins } from "@amalgam/dispatch/session/plugins";
import { program } from "./host.ts";
import { optionWords } from "./options.ts";

const withoutHandler = ({ runIn: _, ...facts }: LibraryCommand) => facts;

/**
 * A command for `host.commands.addLazy` that has a built-in one's help and options, and runs it.
 * @deprecated Write a command of your own, which may call `runCommand`.
 */
export function renamedBuiltin(builtin: string, name: string): LazyCommand {
  const entry = new Plugins(new Config(), program.builtins).commands.get(builtin);
  if (entry?.name !== builtin) throw new Error(`there is no built-in command '${builtin}'`);
  return {
    name,
    async load() {
      const command = await entry.load();
      const facts = "runIn" in command ? withoutHandler(command) : command;
      const run = ({ options, args, runCommand }: Omit<WrappedCall, "repo">) =>
        runCommand([builtin, ...optionWords(command.options ?? {}, options), "--", ...args]);
      return { default: { ...facts, name, run } };
    },
  };
}
