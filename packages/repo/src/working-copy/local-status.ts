// How the working copy differs from its first parent.
import type { Stats } from "node:fs";
import { isHgError } from "@amalgam/base/errors";
import { isSystemError } from "@amalgam/base/system-errors";
import { matchAll } from "@amalgam/match/matcher";
import type { Dirstate } from "@amalgam/store/dirstate/dirstate";
import {
  type DirstateEntry,
  isAdded,
  reliableTime,
  STORED_RANGE,
  timeIsUnchanged,
  UNRECORDED,
} from "@amalgam/store/dirstate/entry";
import { emptyStatus, type Status, type StatusOptions, sortStatus } from "../status.ts";
import { flagOfStats } from "./files.ts";
import { scanWorkingCopy } from "./scan.ts";
import type { WorkingCopy } from "./working-copy.ts";

type Verdict = "modified" | "added" | "removed" | "deleted" | "clean";

/** What the size, mode and time tell. Undefined if the contents have to be compared. */
function judgeByStats(entry: DirstateEntry, stats: Stats | undefined, trustsSize: boolean): Verdict | undefined {
  if (!entry.tracked) return "removed";
  if (!stats) return "deleted";
  if (entry.fromMerge) return "modified";
  if (isAdded(entry)) return "added";
  if (entry.size === UNRECORDED) return undefined;
  // Some file systems misreport the size of a link, and some cannot hold the executable bit.
  if (entry.size !== (stats.size & STORED_RANGE)) return trustsSize && !stats.isSymbolicLink() ? "modified" : undefined;
  return ((entry.mode ^ stats.mode) & 0o170100) === 0 && timeIsUnchanged(entry, stats.mtimeMs)
    ? "clean"
    : undefined;
}

function judgeByContents(workingCopy: WorkingCopy, path: string, stats: Stats): Verdict {
  const stored = workingCopy.parent1.manifest.find(path);
  if (!stored) return "modified";
  if (flagOfStats(stats) !== stored.flag && workingCopy.flag(path) !== stored.flag) return "modified";
  try {
    return workingCopy.hasContentsOf(path, stored.id, stats) ? "clean" : "modified";
  } catch (error) {
    if (isSystemError(error)) return "deleted";
    throw error;
  }
}

/** Spares the next status from reading the files again. It is only a cache, so it never waits or fails. */
function rememberClean(
  workingCopy: WorkingCopy,
  dirstate: Dirstate,
  files: readonly [string, Stats][],
  clock: number,
) {
  const { repo } = workingCopy;
  const reliable = files.filter(([, stats]) => reliableTime(stats.mtimeMs, clock));
  if (reliable.length === 0 || repo.isScratch || repo.readsPending) return;
  try {
    repo.withWorkingCopyLock(
      () => {
        if (workingCopy.dirstate !== dirstate || dirstate.isStale()) return;
        for (const [path, stats] of reliable) dirstate.markClean(path, stats, clock);
      },
      { wait: false },
    );
  } catch (error) {
    if (!isHgError(error) && !isSystemError(error)) throw error;
  }
}

export function localStatus(workingCopy: WorkingCopy, options: StatusOptions): Status {
  const { dirstate } = workingCopy;
  const { copies } = dirstate;
  // Expansions of different lengths shrink to the same contents.
  const trustsSize = !workingCopy.repo.hooks.readFilter.isUsed();
  const status = emptyStatus();
  const unsure: [string, Stats][] = [];
  scanWorkingCopy(workingCopy, options.matcher ?? matchAll(), options, {
    known(path, entry, stats) {
      const verdict = judgeByStats(entry, stats, trustsSize);
      if (verdict !== undefined && verdict !== "clean") status[verdict].push(path);
      else if (copies.size > 0 && copies.has(path)) status.modified.push(path);
      else if (verdict === undefined && stats) unsure.push([path, stats]);
      else if (options.clean) status.clean.push(path);
    },
    untracked(path, isIgnored) {
      if (isIgnored ? options.ignored : options.unknown) status[isIgnored ? "ignored" : "unknown"].push(path);
    },
  });
  if (unsure.length === 0) return sortStatus(status);

  // Read before the contents, so that a change made after the comparison gets a later time than it.
  const clock = workingCopy.files.readClock();
  const clean = unsure.filter(([path, stats]) => {
    const verdict = judgeByContents(workingCopy, path, stats);
    if (verdict !== "clean" || options.clean) status[verdict].push(path);
    return verdict === "clean";
  });
  if (clock !== undefined) rememberClean(workingCopy, dirstate, clean, clock);
  return sortStatus(status);
}
