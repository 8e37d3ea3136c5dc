import type { FileStats } from "@amalgam/base/platform/files";
import { type RecordedTime, reliableTime, timeIsUnchanged } from "@amalgam/store/dirstate/entry";
import type { Folders } from "@amalgam/store/dirstate/folders";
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
  /** Those of the directories that are to be searched next. */
  private readonly stats = new Map<string, FileStats>();
  /** The times of the directories that are being listed, from before they were. */
  private readonly pending = new Map<string, RecordedTime>();
  private clock: number | undefined;

  constructor(
    private readonly workingCopy: WorkingCopy,
    previous: SearchedDirectories | undefined,
    private readonly folders: Folders,
    private readonly stat: (path: string) => FileStats | undefined,
  ) {
    this.searched = { ignoreHash: ignoreRulesHash(workingCopy.repo), times: new Map() };
    this.previous = previous?.ignoreHash === this.searched.ignoreHash ? previous.times : undefined;
  }

  /** The directories in it that are to be searched next. Undefined if it has to be listed. */
  subdirectoriesIfUnchanged(directory: string): string[] | undefined {
    const { folders } = this;
    // The format has room for a time only in nodes that are not also a file's.
    if (directory === "" || !folders.has(directory) || folders.hasFile(directory)) return undefined;
    const stats = this.stats.get(directory) ?? this.statDirectory(directory);
    if (!stats) return undefined;
    const recorded = this.previous?.get(directory);
    if (recorded && timeIsUnchanged(recorded, stats.mtimeMs)) {
      this.searched.times.set(directory, recorded);
      return folders.subfoldersOf(directory).filter((path) => this.statDirectory(path));
    }
    this.clock ??= this.workingCopy.files.readClock();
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

  private statDirectory(path: string): FileStats | undefined {
    const stats = this.stat(path);
    if (!stats || (stats.mode & 0o170000) !== 0o040000) return undefined;
    this.stats.set(path, stats);
    return stats;
  }
}
