import { BUILT_IN, type CommandEntry, type LibraryCommand } from "@amalgam/dispatch/session/plugins";
import type { BuiltinEntry } from "./define.ts";
import { commands as files } from "./files/table.ts";
import { commands as merging } from "./merging/table.ts";
import { commands as names } from "./names/table.ts";
import { commands as patches } from "./patches/table.ts";
import { commands as remote } from "./remote/table.ts";
import { commands as rewriting } from "./rewriting/table.ts";
import { commands as settings } from "./settings/table.ts";
import { commands as storage } from "./storage/table.ts";
import { commands as viewing } from "./viewing/table.ts";

export const FAMILIES = { files, viewing, patches, merging, rewriting, names, remote, storage, settings };

async function loadBuiltin({ load }: BuiltinEntry): Promise<LibraryCommand> {
  const { run, ...facts } = (await load()).default;
  return {
    ...facts,
    runIn(session, { options, args }) {
      const { repo, queries, ui, config } = session;
      // The dispatcher has parsed these options by the command's own table, and opened what it needs.
      return run({ repo, queries, ui, config, options, args, session } as never);
    },
  };
}

export const LIBRARY_COMMANDS: readonly CommandEntry[] = Object.values(FAMILIES)
  .flat()
  .map((entry) => ({
    name: entry.name,
    aliases: entry.aliases ?? [],
    extension: BUILT_IN,
    load: () => loadBuiltin(entry),
  }));
