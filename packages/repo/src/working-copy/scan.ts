// Finds the files on disk that a matcher chooses. This is most of the time that `hg status` takes.

import { sortedText } from "@amalgam/base/bytes";
import { modulePolicyOf } from "@amalgam/base/module-policy";
import { type StatReader, statReaderFor } from "@amalgam/base/platform/bulk-stat";
import type { FileStats, Stats } from "@amalgam/base/platform/files";
import { lstat } from "@amalgam/base/platform/files";
import type { DirectoryEntry } from "@amalgam/base/platform/folders";
import { listEntries } from "@amalgam/base/platform/folders";
import { isMissing, isSystemError, reasonOf } from "@amalgam/base/system-errors";
import type { Matcher } from "@amalgam/match/matcher";
import { parentOf } from "@amalgam/match/paths";
import type { DirstateEntry } from "@amalgam/store/dirstate/entry";
import { isTrackable } from "./files.ts";
import { trackedSpellingTest } from "./letter-case.ts";
import type { SearchCache } from "./search-cache.ts";
import { type StatsAhead, statAhead } from "./stat-ahead.ts";
import type { WorkingCopy } from "./working-copy.ts";

export interface ScanOptions {
  /** Whether to search directories for untracked files. Those that the matcher names are found anyway. */
  readonly unknown?: boolean;
  readonly ignored?: boolean;
  readonly onDirectory?: (directory: string) => void;
  /** Only for a search of everything for unknown files alone. */
  readonly cache?: SearchCache;
}

export interface ScanVisitor {
  /** A file in the dirstate. It has no stats if it is missing, or if something untrackable has its place. */
  known(path: string, entry: DirstateEntry, stats: FileStats | undefined): void;
  untracked(path: string, isIgnored: boolean): void;
}

function typeName(stats: Stats): string {
  if (stats.isCharacterDevice()) return "character device";
  if (stats.isBlockDevice()) return "block device";
  if (stats.isFIFO()) return "fifo";
  return stats.isSocket() ? "socket" : "unknown";
}

class Scan {
  private readonly entries: ReadonlyMap<string, DirstateEntry>;
  private readonly prefix: string;
  private readonly readStats: StatReader;
  private readonly statsAhead: StatsAhead | undefined;
  /** The directories that were listed, which are thereby known to be real ones of this repository. */
  private readonly listed = new Set<string>();
  private readonly namedFiles = new Set<string>();
  private hasEntrySpelled: ((path: string) => boolean) | undefined;

  constructor(
    private readonly workingCopy: WorkingCopy,
    private readonly matcher: Matcher,
    private readonly options: ScanOptions,
    private readonly visitor: ScanVisitor,
  ) {
    this.entries = workingCopy.dirstate.entries;
    const { root, ui } = workingCopy.repo;
    this.prefix = `${root}/`;
    const policy = modulePolicyOf(ui.env);
    this.readStats = statReaderFor(matcher.isExact ? matcher.files.length : this.entries.size, root, policy);
    this.statsAhead = matcher.isAlways && policy !== "pure" ? statAhead(root, this.entries) : undefined;
  }

  run(): void {
    const { matcher, options, workingCopy } = this;
    const isEverywhere = matcher.files.length === 0 || matcher.names("");
    const directories = isEverywhere
      ? [""]
      : sortedText(new Set(matcher.files)).filter((path) => this.examineNamed(path));
    if (!matcher.isExact && (options.unknown || options.ignored)) {
      for (const directory of directories) {
        const isIgnored = workingCopy.isIgnored(directory);
        if (!isIgnored || options.ignored) this.search(directory, isIgnored);
      }
    }
    this.examineKnown();
  }

  /** Reports a path that the matcher names. Tells whether it is a directory to search. */
  private examineNamed(path: string): boolean {
    const { matcher, workingCopy } = this;
    const isKnown = this.entries.has(path);
    let stats: Stats;
    try {
      stats = lstat(this.prefix + path);
    } catch (error) {
      if (!isSystemError(error)) throw error;
      if (!isKnown && !workingCopy.dirstate.hasDirectory(path)) matcher.reportBadPath(path, reasonOf(error));
      return false;
    }
    if (stats.isDirectory()) return true;
    if (!isTrackable(stats))
      matcher.reportBadPath(path, `unsupported file type (type is ${typeName(stats)})`);
    else if (!isKnown && matcher.matches(path)) {
      this.namedFiles.add(path);
      this.reportUntracked(path, workingCopy.isIgnored(path));
    }
    return false;
  }

  private list(directory: string): DirectoryEntry[] {
    try {
      const children = listEntries(this.prefix + directory);
      const isNested =
        directory !== "" && children.some((child) => child.name === ".hg" && child.isDirectory());
      if (isNested) return [];
      this.listed.add(directory);
      this.options.onDirectory?.(directory);
      return children;
    } catch (error) {
      if (!isSystemError(error, "EACCES", "ENOENT")) throw error;
      this.matcher.reportBadPath(directory, reasonOf(error));
      return [];
    }
  }

  private search(directory: string, isInIgnored: boolean): void {
    const visit = this.matcher.visitDirectory(directory);
    if (!visit || this.listed.has(directory)) return;
    const { cache } = this.options;
    const subdirectories = cache?.subdirectoriesIfUnchanged(directory);
    if (!subdirectories) {
      const isAllKnown = this.searchChildren(directory, isInIgnored, visit === "all");
      if (isAllKnown && this.listed.has(directory)) cache?.noteAllKnown(directory);
      return;
    }
    this.listed.add(directory);
    for (const path of subdirectories)
      if (!this.workingCopy.ignoreRules.matches(path)) this.search(path, false);
  }

  /** Tells whether the dirstate accounts for every child that is not ignored. */
  private searchChildren(directory: string, isInIgnored: boolean, matchesAll: boolean): boolean {
    const { matcher, options, entries, workingCopy } = this;
    const prefix = directory === "" ? "" : `${directory}/`;
    let isAllKnown = true;
    for (const child of this.list(directory)) {
      const path = prefix + child.name;
      const isDirectory = child.isDirectory();
      if (path === ".hg" || (!isDirectory && entries.has(path))) continue;
      const isIgnored = isInIgnored || workingCopy.ignoreRules.matches(path);
      if (isIgnored && !options.ignored) continue;
      isAllKnown &&= isDirectory && options.cache !== undefined && workingCopy.dirstate.hasDirectory(path);
      if (isDirectory) this.search(path, isIgnored);
      else if ((child.isFile() || child.isSymbolicLink()) && !this.namedFiles.has(path)) {
        if (matchesAll || matcher.matches(path)) this.reportUntracked(path, isIgnored);
      }
    }
    return isAllKnown;
  }

  /** Where the disk ignores case, another spelling of a tracked file is that file, and must never be purged. */
  private reportUntracked(path: string, isIgnored: boolean): void {
    this.hasEntrySpelled ??= trackedSpellingTest(this.workingCopy);
    if (!this.hasEntrySpelled(path)) this.visitor.untracked(path, isIgnored);
  }

  private examineKnown(): void {
    const { matcher, entries, visitor } = this;
    let directory = "";
    let isReachable = true;
    let position = 0;
    const examine = (entry: DirstateEntry, path: string) => {
      const slash = path.lastIndexOf("/");
      if (slash !== directory.length || !path.startsWith(directory)) {
        directory = parentOf(path);
        isReachable = this.canReach(directory);
      }
      const known = this.statsAhead?.(position++);
      visitor.known(path, entry, isReachable ? this.statFile(path, known) : undefined);
    };
    if (matcher.isAlways) entries.forEach(examine);
    else {
      for (const path of this.namesFilesOnly() ? new Set(matcher.files) : entries.keys()) {
        const entry = matcher.matches(path) ? entries.get(path) : undefined;
        if (entry) examine(entry, path);
      }
    }
  }

  private namesFilesOnly(): boolean {
    const { matcher, entries, workingCopy } = this;
    const isFile = (path: string) => entries.has(path) && !workingCopy.dirstate.hasDirectory(path);
    return matcher.isExact || (matcher.isPrefix && matcher.files.every(isFile));
  }

  /** A file behind a symbolic link is not the tracked one. Nor, for a full search, is one in another repository. */
  private canReach(directory: string): boolean {
    if (this.listed.has(directory)) return true;
    const obstacle = this.workingCopy.files.auditor.obstacleTo(directory);
    return !obstacle || (obstacle.kind === "repository" && !this.options.unknown);
  }

  private statFile(path: string, known: FileStats | undefined): FileStats | undefined {
    try {
      const stats = known ?? this.readStats(this.prefix + path);
      return stats && isTrackable(stats) ? stats : undefined;
    } catch (error) {
      if (isMissing(error) || isSystemError(error, "EACCES", "ELOOP")) return undefined;
      throw error;
    }
  }
}

/** Visits each file that the matcher chooses once, in no particular order. */
export function scanWorkingCopy(
  workingCopy: WorkingCopy,
  matcher: Matcher,
  options: ScanOptions,
  visitor: ScanVisitor,
): void {
  workingCopy.files.auditor.forget();
  new Scan(workingCopy, matcher, options, visitor).run();
}
