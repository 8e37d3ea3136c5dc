import { compareText } from "@amalgam/base/bytes";
import { isHgError } from "@amalgam/base/errors";
import { type Invocable, invocables } from "@amalgam/dispatch/calls/aliases";
import { type CommandFacts, factsOf } from "@amalgam/dispatch/help/command-help";
import type { Plugins } from "@amalgam/dispatch/session/plugins";

export interface CatalogEntry extends CommandFacts {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly invocable: Invocable;
}

export function isDebugCommand({ name }: { readonly name: string }): boolean {
  return name.startsWith("debug");
}

/** Loads every command, to describe it. Sorted by name. One that is broken is left out. */
export async function commandCatalog(plugins: Plugins): Promise<CatalogEntry[]> {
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
