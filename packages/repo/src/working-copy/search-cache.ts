import { parentOf } from "@amalgam/match/paths";
import { type RecordedTime, reliableTime, timeIsUnchanged } from "@amalgam/store/dirstate/entry";
import type { SearchedDirectories } from "@amalgam/store/dirstate/format";
import { ignoreRulesHash } from "./ignore.ts";
import type { WorkingCopy } from "./working-copy.ts";

/**
 * Lets one search for unknown files skip the directories that had none last time and have not changed since.
 * Adding, removing or renaming anything in a directory changes its time.
 */
export class SearchCache {
  /** What the next search can rely on. */
  readonly searched: SearchedDirectories;
  hasNews = false;
  private readonly previous: ReadonlyMap<string, RecordedTime> | undefined;
  private readonly subdirectories = new Map<string, string[]>();
  /** The times of the directories that are being listed, from before they were. */
  private readonly pending = new Map<string, RecordedTime>();
  private clock: number | undefined;

  constructor(private readonly workingCopy: WorkingCopy) {
    const { dirstate, repo } = workingCopy;
    this.searched = { ignoreHash: ignoreRulesHash(repo), times: new Map() };
    this.previous =
      dirstate.searched?.ignoreHash === this.searched.ignoreHash ? dirstate.searched.times : undefined;
    for (const directory of dirstate.allDirectories()) {
      const siblings = this.subdirectories.get(parentOf(directory));
      if (siblings) siblings.push(directory);
      else this.subdirectories.set(parentOf(directory), [directory]);
    }
  }

  /** The directories in it that are to be searched next. Undefined if it has to be listed. */
  subdirectoriesIfUnchanged(directory: string): string[] | undefined {
    const { dirstate, files } = this.workingCopy;
    // The format has room for a time only in nodes that are not also a file's.
    if (directory === "" || !dirstate.hasDirectory(directory) || dirstate.get(directory)) return undefined;
    const stats = files.stat(directory);
    if (!stats?.isDirectory()) return undefined;
    const recorded = this.previous?.get(directory);
    if (recorded && timeIsUnchanged(recorded, stats.mtimeMs)) {
      this.searched.times.set(directory, recorded);
      return (this.subdirectories.get(directory) ?? []).filter((path) => files.isDirectory(path));
    }
    this.clock ??= files.readClock();
    const time = this.clock === undefined ? undefined : reliableTime(stats.mtimeMs, this.clock);
    if (time) this.pending.set(directory, time);
    return undefined;
  }

  noteAllKnown(directory: string): void {
    const time = this.pending.get(directory);
    if (!time) return;
    this.searched.times.set(directory, time);
    this.hasNews = true;
  }
}
