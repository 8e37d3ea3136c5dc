// The files that a command can act on.
import { sortedText } from "@amalgam/base/bytes";
import { resolve } from "@amalgam/base/platform/paths";
import { isWithin } from "@amalgam/match/paths";
import { MergeState } from "@amalgam/repo/merge/state/state";
import { currentFolder } from "@amalgam/repo/working-copy/patterns";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";

type Listing = (repo: WorkingRepository, given: ReadonlySet<string>) => Iterable<string>;

const tracked: Listing = ({ workingCopy }) => workingCopy.dirstate.entries.keys();

const untracked: Listing = ({ workingCopy }) => workingCopy.status({ unknown: true }).unknown;

const changed: Listing = ({ workingCopy }, given) => {
  const takesUnknown = given.has("addremove") || given.has("unknown");
  const { modified, added, removed, deleted, unknown } = workingCopy.status({ unknown: takesUnknown });
  return [modified, added, removed, deleted, unknown].flat();
};

const changedUnlessCompared: Listing = (repo, given) =>
  (["rev", "change", "from", "to", "date"].some((key) => given.has(key)) ? tracked : changed)(repo, given);

const LISTINGS: readonly (readonly [commands: string, list: Listing])[] = [
  ["add", untracked],
  ["addremove", (repo, given) => [...untracked(repo, given), ...repo.workingCopy.status().deleted]],
  ["absorb amend commit qnew qrecord record shelve", changed],
  ["diff extdiff revert", changedUnlessCompared],
  ["annotate cat copy files forget grep log parents remove rename", tracked],
  ["resolve", (repo, given) => MergeState.read(repo)[given.has("unmark") ? "paths" : "unresolved"]()],
  ["uncommit", ({ workingCopy }) => workingCopy.parent1.files],
];

export function listsFiles(command: string): Listing | undefined {
  return LISTINGS.find(([commands]) => commands.split(" ").includes(command))?.[1];
}

/** Those that continue what is typed, each as far as its next folder, unless that has only the one. */
export function continuations(repo: WorkingRepository, paths: Iterable<string>, typed: string): string[] {
  const lead = typed.slice(0, typed.lastIndexOf("/") + 1);
  const folder = resolve(currentFolder(repo), lead || ".");
  if (!isWithin(folder, repo.root)) return [];
  const inside = folder === repo.root ? "" : `${folder.slice(repo.root.length + 1)}/`;
  const start = inside + typed.slice(lead.length);
  const offers = new Map<string, string>();
  for (const path of paths) {
    if (!path.startsWith(start)) continue;
    const next = path.slice(0, path.indexOf("/", start.length) + 1 || undefined);
    offers.set(next, offers.has(next) ? next : path);
  }
  return sortedText(offers.values()).map((path) => lead + path.slice(inside.length));
}
