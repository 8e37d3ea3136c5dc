import { Alias } from "@amalgam/dispatch/calls/aliases";
import { type CatalogEntry, isDebugCommand } from "./command-catalog.ts";

/** The headings of `hg help`. They go by what a user is after, whichever folder or extension has the command. */
const CATEGORIES: Readonly<Record<string, string>> = {
  "Making repositories": "clone init",
  "The working copy": "add addremove commit copy forget purge record remove rename revert status",
  "Where you are": "identify parents root summary",
  "Reading history": "annotate bisect cat files grep heads locate log manifest tip",
  "Differences and patches": "archive diff export import",
  "Updating and merging": "merge resolve shelve unshelve update",
  "Changing history": "backout graft phase",
  "Interrupted commands": "abort continue",
  "Bookmarks, branches and tags": "bookmarks branch branches tag tags",
  "Other repositories": "bundle incoming outgoing paths pull push serve unbundle",
  Upkeep: "admin::chainsaw-update admin::verify recover rollback verify",
  "The program": "completion config extensions help version",
};

export const BASIC_COMMANDS =
  "add annotate clone commit diff export forget init log merge pull push remove serve status summary update".split(
    " ",
  );

function categoryOf(command: CatalogEntry): string {
  if (command.invocable instanceof Alias) return "Aliases";
  const title = Object.keys(CATEGORIES).find((each) => CATEGORIES[each].split(" ").includes(command.name));
  return title ?? (isDebugCommand(command) ? "Debugging" : "From extensions");
}

/** The commands under their headings, in the order in which lists show them. */
export function byCategory(commands: readonly CatalogEntry[]): [title: string, commands: CatalogEntry[]][] {
  return [...Object.keys(CATEGORIES), "From extensions", "Aliases", "Debugging"]
    .map((title): [string, CatalogEntry[]] => [
      title,
      commands.filter((command) => categoryOf(command) === title),
    ])
    .filter(([, members]) => members.length > 0);
}
