import { compareText } from "@amalgam/base/bytes";
import { isHgError } from "@amalgam/base/errors";
import { type Invocable, withAliases } from "@amalgam/core/dispatch/aliases";
import { type CommandFacts, factsOf } from "@amalgam/core/help/command-help";
import type { CommandTable } from "@amalgam/core/plugins/command-table";
import type { PluginHost } from "@amalgam/core/plugins/plugin-host";

export interface CatalogEntry extends CommandFacts {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly invocable: Invocable;
}

/** Everything that can be typed after `hg`, aliases included. */
export function invocables(plugins: PluginHost): CommandTable<Invocable> {
  return withAliases(plugins.commands, plugins.config, plugins.impliedAliases);
}

export function isDebugCommand({ name }: { readonly name: string }): boolean {
  return name.startsWith("debug");
}

/** Loads every command, to describe it. Sorted by name. One that is broken is left out. */
export async function commandCatalog(plugins: PluginHost): Promise<CatalogEntry[]> {
  const catalog: CatalogEntry[] = [];
  for (const invocable of invocables(plugins).entries()) {
    try {
      catalog.push({
        ...(await factsOf(invocable, plugins)),
        name: invocable.name,
        aliases: invocable.aliases,
        invocable,
      });
    } catch (error) {
      if (!isHgError(error)) throw error;
    }
  }
  return catalog.sort((left, right) => compareText(left.name, right.name));
}
