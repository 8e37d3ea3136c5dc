import type { LazyCommand, WrappedCall } from "@amalgam/api/interfaces/commands";
import { BUILTINS } from "@amalgam/commands/builtins";
import { optionWords } from "./options.ts";

/** A command for `host.commands.addLazy` that has a built-in one's help and options, and runs it. */
export function renamedBuiltin(builtin: string, name: string): LazyCommand {
  const entry = BUILTINS.find((each) => each.name === builtin);
  if (!entry) throw new Error(`there is no built-in command '${builtin}'`);
  return {
    name,
    async load() {
      const { default: command } = await entry.load();
      const run = ({ options, args, runCommand }: Omit<WrappedCall, "repo">) =>
        runCommand([builtin, ...optionWords(command.options ?? {}, options), "--", ...args]);
      return { default: { ...command, name, run } };
    },
  };
}
