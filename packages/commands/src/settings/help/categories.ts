import { Alias } from "@amalgam/dispatch/calls/aliases";
import { BUILT_IN } from "@amalgam/dispatch/session/plugins";
import { FAMILIES } from "../../builtins.ts";
import type { CatalogEntry } from "../command-catalog.ts";

const FAMILY_TITLES: Readonly<Record<keyof typeof FAMILIES, string>> = {
  files: "The working copy",
  viewing: "Reading history",
  patches: "Differences and patches",
  merging: "Updating and merging",
  rewriting: "Copying changesets",
  names: "Repositories, names and phases",
  remote: "Other repositories",
  storage: "Upkeep",
  settings: "The program",
};

export const BASIC_COMMANDS =
  "add annotate clone commit diff export forget init log merge pull push remove serve status summary update".split(
    " ",
  );

function categoryOf({ name, invocable }: CatalogEntry): string {
  if (invocable instanceof Alias) return "Aliases";
  if (invocable.extension !== BUILT_IN) return "From extensions";
  const family = Object.entries(FAMILIES).find(([, entries]) => entries.some((entry) => entry.name === name));
  return FAMILY_TITLES[family?.[0] as keyof typeof FAMILIES];
}

/** The commands under their headings, in the order in which lists show them. */
export function byCategory(commands: readonly CatalogEntry[]): [title: string, commands: CatalogEntry[]][] {
  return [...Object.values(FAMILY_TITLES), "From extensions", "Aliases"]
    .map((title): [string, CatalogEntry[]] => [
      title,
      commands.filter((command) => categoryOf(command) === title),
    ])
    .filter(([, members]) => members.length > 0);
}
