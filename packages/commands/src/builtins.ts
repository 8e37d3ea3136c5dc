import type { CommandCall } from "@amalgam/core/api/commands";
import type { Extension } from "@amalgam/core/api/host";
import { sessionOf } from "@amalgam/core/command-session";
import type { BuiltinEntry } from "./define.ts";
import { commands as files } from "./files/table.ts";
import { commands as merging } from "./merging/table.ts";
import { commands as names } from "./names/table.ts";
import { commands as patches } from "./patches/table.ts";
import { commands as remote } from "./remote/table.ts";
import { commands as rewriting } from "./rewriting/table.ts";
import { commands as settings } from "./settings/table.ts";
import { commands as storage } from "./storage/table.ts";
import { BUILTIN_STATES } from "./unfinished-states.ts";
import { commands as viewing } from "./viewing/table.ts";

export const FAMILIES = { files, viewing, patches, merging, rewriting, names, remote, storage, settings };

/** Gives a built-in command the libraries behind the public views that its call carries. */
async function loadBuiltin({ name, load }: BuiltinEntry) {
  const { default: command } = await load();
  const run = (call: Pick<CommandCall, "options" | "args">) => {
    const session = sessionOf(call);
    const { repo, queries, ui, config } = session;
    return command.run({
      repo,
      queries,
      ui,
      config,
      options: call.options,
      args: call.args,
      session,
    } as never);
  };
  return { default: { ...command, name, run } };
}

/** The built-in commands, which register as any extension's do. */
export const builtins: Extension = {
  name: "built-in",
  setup(host) {
    for (const entry of Object.values(FAMILIES).flat()) {
      host.commands.addLazy({ name: entry.name, aliases: entry.aliases, load: () => loadBuiltin(entry) });
    }
    for (const state of BUILTIN_STATES) host.unfinishedStates.add(state);
  },
};
