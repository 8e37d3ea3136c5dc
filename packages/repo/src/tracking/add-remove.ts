import { sortedText } from "@amalgam/base/bytes";
import { type Matcher, matchExactly } from "@amalgam/match/matcher";
import { isAdded } from "@amalgam/store/dirstate/entry";
import { scanWorkingCopy } from "../working-copy/scan.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { findRenames } from "./similarity.ts";
import { addAndRemoveStandIns } from "./stand-ins.ts";
import { addFiles, forgetFiles, markCopied, type TrackingOptions } from "./track.ts";

export interface AddRemoveOptions extends TrackingOptions {
  /** How alike a new and a missing file must be to count as a rename, from 0 (never) to 1. */
  readonly similarity?: number;
  /** What `addAndRemoveStandIns` gave, if that has run already. */
  readonly claimed?: ReadonlySet<string>;
  /** Takes stand-ins as ordinary files, which they are to a patch. */
  readonly ignoresRealFiles?: boolean;
}

function survey(repo: WorkingRepository, matcher: Matcher, options: AddRemoveOptions) {
  const { dirstate, files } = repo.workingCopy;
  const standIns = options.ignoresRealFiles ? undefined : repo.workingCopy.standIns;
  const claimed = standIns && (options.claimed ?? addAndRemoveStandIns(repo, matcher, options));
  const found = {
    toAdd: new Set<string>(),
    toRemove: [] as string[],
    renameSources: [] as string[],
    renameTargets: [] as string[],
  };
  scanWorkingCopy(
    repo.workingCopy,
    matcher,
    { unknown: true },
    {
      known(path, entry, stats) {
        const real = standIns?.pathOf(path);
        if (real !== undefined) {
          const isBack = !entry.tracked && !dirstate.isTracked(real) && files.isFileOrLink(real);
          if (isBack && !claimed?.has(real)) found.toAdd.add(real);
          return;
        }
        if (claimed?.has(path)) return;
        if (!stats) found.renameSources.push(path);
        else if (isAdded(entry)) found.renameTargets.push(path);
        if (entry.tracked && !stats) found.toRemove.push(path);
        else if (!entry.tracked && stats) found.toAdd.add(path);
      },
      untracked(path) {
        if (claimed?.has(path) || !files.isAcceptable(path)) return;
        found.toAdd.add(path);
        found.renameTargets.push(path);
      },
    },
  );
  return found;
}

/** Adds unknown files and removes missing ones. Tells whether every path that the matcher names was usable. */
export function addAndRemove(repo: WorkingRepository, matcher: Matcher, options: AddRemoveOptions): boolean {
  const { ui } = repo;
  const { display, similarity = 0 } = options;
  let succeeded = true;
  const watched = matcher.withBadPathHandler((path, reason) => {
    if (!matcher.names(path)) return;
    matcher.reportBadPath(path, reason);
    succeeded = false;
  });
  const isNews = (path: string) => ui.verbose || !matcher.names(path);
  const { toAdd, toRemove, renameSources, renameTargets } = survey(repo, watched, options);
  for (const path of sortedText([...toAdd, ...toRemove]).filter(isNews)) {
    if (toAdd.has(path)) ui.status(`adding ${display(path)}\n`, "ui.addremove.added");
    else ui.status(`removing ${display(path)}\n`, "ui.addremove.removed");
  }
  const renames = findRenames(repo, renameTargets, renameSources, similarity);
  for (const { source, target, score } of renames) {
    if (!isNews(source) && !isNews(target)) continue;
    const percent = Math.floor(score * 100);
    ui.status(
      `recording removal of ${display(source)} as rename to ${display(target)} (${percent}% similar)\n`,
    );
  }
  if (options.dryRun) return succeeded;
  forgetFiles(repo, toRemove);
  addFiles(repo, sortedText(toAdd));
  for (const { source, target } of renames) markCopied(repo, source, target);
  return succeeded;
}

/** Brings the dirstate in line with files that were just created or deleted, as by a patch. */
export function markTouched(repo: WorkingRepository, paths: Iterable<string>, similarity = 0): void {
  addAndRemove(repo, matchExactly(paths), { similarity, display: (path) => path, ignoresRealFiles: true });
}
