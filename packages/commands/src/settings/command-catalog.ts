import { compareText } from "@amalgam/base/bytes";
import { isHgError } from "@amalgam/base/errors";
import { type Invocable, invocables } from "@amalgam/core/dispatch/aliases";
import { type CommandFacts, factsOf } from "@amalgam/core/help/command-help";
import type { PluginHost } from "@amalgam/core/plugins/plugin-host";

export interface CatalogEntry extends CommandFacts {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly invocable: Invocable;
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
