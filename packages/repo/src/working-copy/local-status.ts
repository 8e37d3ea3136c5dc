// How the working copy differs from its first parent.

import { isHgError } from "@amalgam/base/errors";
import type { FileStats } from "@amalgam/base/platform/files";
import { isSystemError } from "@amalgam/base/system-errors";
import { matchAll } from "@amalgam/match/matcher";
import { parentOf } from "@amalgam/match/paths";
import type { Dirstate } from "@amalgam/store/dirstate/dirstate";
import {
  type DirstateEntry,
  isAdded,
  reliableTime,
  STORED_RANGE,
  timeIsUnchanged,
  UNRECORDED,
} from "@amalgam/store/dirstate/entry";
import type { SearchedDirectories } from "@amalgam/store/dirstate/format";
import { emptyStatus, type Status, type StatusOptions, sortStatus } from "../history/status.ts";
import { flagOfStats } from "./files.ts";
import { scanWorkingCopy } from "./scan.ts";
import { WatchedCopies, type WatchedVisitor } from "./watched.ts";
import type { WorkingCopy } from "./working-copy.ts";

export type Verdict = "modified" | "added" | "removed" | "deleted" | "clean";
type Unsure = readonly [path: string, stats: FileStats];

/** What the size, mode and time tell. Undefined if the contents have to be compared. */
export function judgeByStats(
  entry: DirstateEntry,
  stats: FileStats | undefined,
  trustsSize: boolean,
): Verdict | undefined {
  if (!entry.tracked) return "removed";
  if (!stats) return "deleted";
  if (entry.fromMerge) return "modified";
  if (isAdded(entry)) return "added";
  if (entry.size === UNRECORDED) return undefined;
  // Some file systems misreport the size of a link, and some cannot hold the executable bit.
  if (entry.size !== (stats.size & STORED_RANGE))
    return trustsSize && flagOfStats(stats) !== "l" ? "modified" : undefined;
  return ((entry.mode ^ stats.mode) & 0o170100) === 0 && timeIsUnchanged(entry, stats.mtimeMs)
    ? "clean"
    : undefined;
}

function judgeByContents(workingCopy: WorkingCopy, path: string, stats: FileStats): Verdict {
  // A repository may have been made around it, and nothing in there can be read.
  if (workingCopy.files.auditor.obstacleTo(parentOf(path))) return "deleted";
  const stored = workingCopy.parent1.manifest.find(path);
  if (!stored) return "modified";
  const mayDiffer = workingCopy.keptFlags !== undefined || flagOfStats(stats) !== stored.flag;
  if (mayDiffer && workingCopy.flag(path) !== stored.flag) return "modified";
  try {
    return workingCopy.hasContentsOf(path, stored.id, stats) ? "clean" : "modified";
  } catch (error) {
    if (isSystemError(error)) return "deleted";
    throw error;
  }
}

/** Saves what spares the next status some work. It is only a cache, so it never waits or fails. */
function remember(workingCopy: WorkingCopy, dirstate: Dirstate, record: () => void): void {
  const { repo } = workingCopy;
  if (repo.isScratch || repo.readsPending) return;
  try {
    repo.withWorkingCopyLock(() => workingCopy.dirstate === dirstate && !dirstate.isStale() && record(), {
      wait: false,
    });
  } catch (error) {
    if (!isHgError(error) && !isSystemError(error)) throw error;
  }
}

/** Compares the contents of files whose stats prove nothing. Gives those that are clean and can be recorded so. */
function settle(
  workingCopy: WorkingCopy,
  unsure: readonly Unsure[],
  clock: number | undefined,
  report: (path: string, verdict: Verdict) => void,
): Unsure[] {
  return unsure.filter(([path, stats]) => {
    const verdict = judgeByContents(workingCopy, path, stats);
    report(path, verdict);
    return verdict === "clean" && clock !== undefined && reliableTime(stats.mtimeMs, clock);
  });
}

export function localStatus(workingCopy: WorkingCopy, options: StatusOptions): Status {
  const { dirstate } = workingCopy;
  const standIns = workingCopy.standIns?.areInUse ? workingCopy.standIns : undefined;
  const { copies } = dirstate;
  const { matcher = matchAll() } = options;
  // Expansions of different lengths shrink to the same contents.
  const trustsSize = !workingCopy.repo.hooks.readFilter.isUsed();
  let searched: SearchedDirectories | undefined;
  const onSearched = (news: SearchedDirectories) => {
    searched = news;
  };
  const status = emptyStatus();
  const report = (path: string, verdict: Verdict) => {
    if (verdict !== "clean" || options.clean) status[verdict].push(path);
  };
  const unsure: Unsure[] = [];
  const visitor: WatchedVisitor = {
    known(path, entry, stats) {
      const verdict =
        standIns?.judge(path, entry, options.undelivered) ?? judgeByStats(entry, stats, trustsSize);
      if (verdict !== undefined && verdict !== "clean") report(path, verdict);
      else if (copies.size > 0 && copies.has(path)) report(path, "modified");
      else if (verdict === undefined && stats) unsure.push([path, stats]);
      else report(path, "clean");
      return verdict === "clean";
    },
    untracked(path, isIgnored) {
      if (isIgnored ? options.ignored : options.unknown) status[isIgnored ? "ignored" : "unknown"].push(path);
    },
  };
  if (!options.clean && !standIns && copies.size === 0)
    visitor.isOfNoInterest = (entry, stats) => judgeByStats(entry, stats, trustsSize) === "clean";
  const wantsChangesOnly = matcher.isAlways && !options.clean && !options.ignored && !options.onDirectory;
  const watched =
    wantsChangesOnly && !standIns && !workingCopy.scope?.current
      ? workingCopy.repo.retained?.of(WatchedCopies)
      : undefined;
  if (!watched?.scan(workingCopy, matcher, options.unknown ?? false, visitor))
    scanWorkingCopy(workingCopy, matcher, { ...options, onSearched }, visitor);

  // Read before the contents, so that a change made after the comparison gets a later time than it.
  const clock = unsure.length > 0 ? workingCopy.files.readClock() : undefined;
  const clean = settle(workingCopy, unsure, clock, report);
  if (clean.length > 0 || searched || standIns?.hasNews) {
    remember(workingCopy, dirstate, () => {
      for (const [path, stats] of clean) dirstate.markClean(path, stats, clock);
      if (searched) dirstate.recordSearched(searched);
    });
  }
  return sortStatus(status);
}
