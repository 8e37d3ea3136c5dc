// A working copy's name in the log is its path from the one that holds the store, so both can be moved together.
import { type OtherShare, platform, type Repository } from "amalgam-hg";
import { FOLDER, INDEX, OperationLog } from "./log.ts";

function homeRoot({ shareSource, root }: Repository): string {
  return shareSource ? platform.paths.dirname(platform.paths.dirname(shareSource.pathOf("requires"))) : root;
}

export function homeName({ index }: OperationLog): string {
  return index.home?.workingCopy ?? ".";
}

export function workingCopyName(log: OperationLog): string {
  const { repo } = log;
  return repo.shareSource ? `./${platform.paths.relative(homeRoot(repo), repo.root)}` : homeName(log);
}

export function homeBookmarksName({ index }: OperationLog): string {
  return index.home?.bookmarks ?? ".";
}

export function bookmarksName(log: OperationLog): string {
  return log.repo.storage.state.hasOwnBookmarks ? workingCopyName(log) : homeBookmarksName(log);
}

export function rootOf(log: OperationLog, name: string): string {
  return platform.paths.resolve(homeRoot(log.repo), name === homeName(log) ? "." : name);
}

/** The names of a working copy, and of the one that holds its bookmarks. */
export interface Actor {
  readonly workingCopy: string;
  readonly bookmarksOf: string;
}

export function ownActor(log: OperationLog): Actor {
  return { workingCopy: workingCopyName(log), bookmarksOf: bookmarksName(log) };
}

export interface Share extends OtherShare, Actor {
  readonly root: string;
}

/** The other working copies of the store that the log has met, and that still exist. */
export function otherShares(log: OperationLog): Share[] {
  const names = new Set([homeName(log), ...Object.keys(log.index.view.workingCopies)]);
  names.delete(workingCopyName(log));
  return [...names].flatMap((name) => {
    const root = rootOf(log, name);
    const share = log.repo.storage.state.ofShare(root);
    if (!share) return [];
    return {
      ...share,
      root,
      workingCopy: name,
      bookmarksOf: share.hasOwnBookmarks ? name : homeBookmarksName(log),
    };
  });
}

/** Gives a share that is about to get a store of its own a copy of the log. */
export function copyForUnshare(repo: Repository): void {
  const log = new OperationLog(repo);
  if (log.isNew || !repo.storage.requirements.includes("store")) return;
  for (const name of log.files.list(FOLDER).filter((name) => /^(\d|part-)/.test(name)))
    repo.metadata.write(`store/${FOLDER}/${name}`, log.read(name) ?? "");
  const home = { workingCopy: workingCopyName(log), bookmarks: bookmarksName(log) };
  repo.metadata.write(`store/${INDEX}`, JSON.stringify({ ...log.index, home }));
}
