import { compareText } from "@amalgam/base/bytes";
import type { QueryRegistry } from "../context/registry.ts";
import { FILTERS } from "./filters.ts";
import { FUNCTION_TABLES, KEYWORD_TABLES } from "./vocabulary.ts";

/** How something is written, and what it gives. */
export type Description = readonly [usage: string, help: string];

type Described = readonly [name: string, { readonly help: string; readonly signature?: string }];

function describe(builtIn: readonly Described[], added: Iterable<Described> = []): Description[] {
  return [...new Map([...builtIn, ...added])]
    .sort(([left], [right]) => compareText(left, right))
    .map(([name, { help, signature }]) => [signature === undefined ? name : `${name}(${signature})`, help]);
}

/** What `hg help templates` lists, sorted. */
export function templateDescriptions(
  registry?: QueryRegistry,
): Record<"keywords" | "filters" | "functions", Description[]> {
  const addedFunctions = [...(registry?.functions ?? [])].map(
    ([name, { help }]): Described => [name, { help, signature: "..." }],
  );
  return {
    keywords: describe(
      KEYWORD_TABLES.flatMap((table) => Object.entries(table)),
      registry?.keywords,
    ),
    filters: describe(Object.entries(FILTERS), registry?.filters),
    functions: describe(
      FUNCTION_TABLES.flatMap((table) => Object.entries(table)),
      addedFunctions,
    ),
  };
}
