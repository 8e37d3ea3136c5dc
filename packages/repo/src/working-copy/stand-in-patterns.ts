// Users name real files and are shown real files, where the history has stand-ins.
import { Matcher } from "@amalgam/match/matcher";
import { isWithin } from "@amalgam/match/paths";
import type { History } from "../history/history.ts";
import { type Status, sortStatus } from "../history/status.ts";
import type { Tree } from "../history/tree.ts";

/** Which kind of thing has a path, in whatever a command looks at. */
export type Knowledge = (path: string) => "file" | "folder" | undefined;

/** The patterns that a matcher was made of. */
export interface Spelling {
  readonly chosen?: readonly string[];
  readonly excluded?: readonly string[];
}

function folderOf(repo: History): string | undefined {
  return repo.services.standIns?.folder;
}

/** The real file's path for a stand-in, and any other path as it is. */
export function realPathOf(repo: History, path: string): string {
  const folder = folderOf(repo);
  return folder !== undefined && path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : path;
}

export function knowledgeOf(...trees: readonly Tree[]): Knowledge {
  const kindIn = (tree: Tree, path: string) => {
    const dirstate = tree === tree.repo.workingCopyInUse ? tree.repo.workingCopy.dirstate : undefined;
    if (dirstate ? dirstate.get(path) : tree.has(path)) return "file";
    return (dirstate ?? tree.manifest).hasDirectory(path) ? "folder" : undefined;
  };
  return (path) => trees.map((tree) => kindIn(tree, path)).find(Boolean);
}

/** The same choice, in which each named path is joined or replaced by its stand-in, where there is one. */
export function namingStandIns(tree: Tree, matcher: Matcher, knows = knowledgeOf(tree)): Matcher {
  const { repo } = tree;
  const folder = folderOf(repo);
  if (folder === undefined || matcher.files.length === 0) return matcher;
  const files = matcher.files.flatMap((given) => {
    const path = realPathOf(repo, given);
    const name = `${folder}/${path}`;
    const isMeant = path !== "" && (given === path || matcher.matches(path));
    const kind = isMeant ? knows(name) : undefined;
    if (!kind) return given;
    const isOnDisk = kind === "folder" && tree === repo.workingCopyInUse && repo.workingCopy.files.stat(path);
    return knows(path) || isOnDisk ? [path, name] : name;
  });
  const rules = {
    kind: matcher.kind,
    files: [...new Set(files)],
    matches: matcher.matches,
    visitDirectory: (directory: string) => matcher.visitDirectory(directory),
    describe: () => matcher.describe(),
  };
  return new Matcher(rules, (path, reason) => matcher.reportBadPath(realPathOf(repo, path), reason));
}

/** Has a stand-in match as its real file does. Its own name counts only for patterns that can mean it. */
export function reachingStandIns(
  tree: Tree,
  matcher: Matcher,
  { chosen = [], excluded = [] }: Spelling = {},
): Matcher {
  const { repo } = tree;
  const folder = folderOf(repo);
  if (folder === undefined || matcher.isAlways) return matcher;
  const meansThem = (pattern: string) => pattern.includes(folder) || pattern.startsWith("set:");
  const areChosen = chosen.some(meansThem) || matcher.files.some((path) => isWithin(path, folder));
  const areExcluded = excluded.some(meansThem);
  const rules = {
    kind: matcher.kind,
    files: matcher.files,
    matches(path: string) {
      const real = realPathOf(repo, path);
      if (real === path) return matcher.matches(path);
      if (areChosen && matcher.matches(path)) return true;
      return matcher.matches(real) && (!areExcluded || matcher.matches(path));
    },
    visitDirectory: (directory: string) =>
      directory === "" || isWithin(directory, folder) || matcher.visitDirectory(directory),
    describe: () => matcher.describe(),
  };
  return namingStandIns(tree, new Matcher(rules, matcher.reportBadPath));
}

/** The real file's path, unless the user asked for the stand-in by its own name. */
export function shownPathOf(repo: History, matcher: Matcher, path: string): string {
  const real = realPathOf(repo, path);
  const isAskedFor = () => !matcher.matches(real) && matcher.files.some((named) => isWithin(path, named));
  return real === path || isAskedFor() ? path : real;
}

export function shownStatus(repo: History, matcher: Matcher, status: Status): Status {
  if (folderOf(repo) === undefined) return status;
  const shown = { ...status };
  for (const list of Object.keys(shown) as (keyof Status)[])
    shown[list] = status[list].map((path) => shownPathOf(repo, matcher, path));
  // A file that has only got or lost its stand-in has not gone.
  const present = new Set([...shown.added, ...shown.modified]);
  return sortStatus({ ...shown, removed: shown.removed.filter((path) => !present.has(path)) });
}
