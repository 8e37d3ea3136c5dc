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
import { isWithin, parentOf } from "@amalgam/match/paths";
import type { DirstateEntry } from "@amalgam/store/dirstate/entry";
import { Folders } from "@amalgam/store/dirstate/folders";
import type { DirstateListing, SearchedDirectories } from "@amalgam/store/dirstate/format";
import { nestedPaths } from "../history/nested-entries.ts";
import { isTrackable } from "./files.ts";
import { Spellings } from "./letter-case.ts";
import { type ListedStats, listedStats } from "./listed-stats.ts";
import { SearchCache } from "./search-cache.ts";
import type { WorkingCopy } from "./working-copy.ts";

export interface ScanOptions {
  /** Whether to search directories for untracked files. Those that the matcher names are found anyway. */
  readonly unknown?: boolean;
  readonly ignored?: boolean;
  readonly onDirectory?: (directory: string) => void;
  readonly onNestedRepository?: (directory: string) => void;
  /** The entries to examine, if the caller knows which the matcher chooses. */
  readonly among?: Pick<DirstateListing, "paths" | "entryAt">;
  /** Lets a search of everything for unknown files alone skip directories. Hears of what a later one can skip. */
  readonly onSearched?: (searched: SearchedDirectories) => void;
}

export interface ScanVisitor {
  /** A file in the dirstate. It has no stats if it is missing, or if something untrackable has its place. */
  known(path: string, entry: DirstateEntry, stats: FileStats | undefined): void;
  untracked(path: string, isIgnored: boolean): void;
  /** Lets a scan of everything pass over a file, without making a string of its path for `known`. */
  isOfNoInterest?(entry: DirstateEntry, stats: FileStats): boolean;
}

function typeName(stats: Stats): string {
  if (stats.isCharacterDevice()) return "character device";
  if (stats.isBlockDevice()) return "block device";
  if (stats.isFIFO()) return "fifo";
  return stats.isSocket() ? "socket" : "unknown";
}

function unlessUnreachable<File>(
  stat: (file: File) => FileStats | undefined,
  file: File,
): FileStats | undefined {
  try {
    return stat(file);
  } catch (error) {
    if (isMissing(error) || isSystemError(error, "EACCES", "ELOOP")) return undefined;
    throw error;
  }
}

class Scan {
  /** Only for a scan of everything, which can do without the map of entries. */
  private readonly listing: Omit<DirstateListing, "copies"> | undefined;
  private readonly folders: Folders | undefined;
  private cache: SearchCache | undefined;
  private readonly prefix: string;
  private readonly readStats: StatReader;
  private readonly listedStats: ListedStats | undefined;
  /** The directories that were listed, which are thereby known to be real ones of this repository. */
  private readonly listed = new Set<string>();
  private readonly namedFiles = new Set<string>();
  /** Untracked files outside it are found only by name. */
  private readonly scope: Matcher | undefined;
  private nested: readonly string[] | undefined;
  private knownSpellings: Spellings | null | undefined;

  constructor(
    private readonly workingCopy: WorkingCopy,
    private readonly matcher: Matcher,
    private readonly options: ScanOptions,
    private readonly visitor: ScanVisitor,
  ) {
    const { root, ui } = workingCopy.repo;
    this.prefix = `${root}/`;
    this.scope = workingCopy.scope?.current;
    this.listing = options.among ?? (matcher.isAlways ? workingCopy.dirstate.list() : undefined);
    const policy = modulePolicyOf(ui.env);
    const count = this.listing?.paths.length ?? (matcher.isExact ? matcher.files.length : this.entries.size);
    const paths = this.listing?.paths;
    this.listedStats = paths && policy !== "pure" ? listedStats(root, paths.packed) : undefined;
    this.folders = paths && new Folders(paths);
    this.readStats = statReaderFor(count, root, policy);
  }

  private get entries(): ReadonlyMap<string, DirstateEntry> {
    return this.workingCopy.dirstate.entries;
  }

  run(): void {
    const { matcher, options, workingCopy } = this;
    const isEverywhere = matcher.files.length === 0 || matcher.names("");
    const directories = isEverywhere
      ? [""]
      : sortedText(new Set(matcher.files)).filter((path) => this.examineNamed(path));
    if (!matcher.isExact && (options.unknown || options.ignored)) {
      this.prepareSearch();
      for (const directory of directories) {
        const isIgnored = workingCopy.isIgnored(directory);
        if (!isIgnored || options.ignored) this.search(directory, isIgnored);
      }
    }
    if (this.listing && this.folders) this.examineListed(this.listing, this.folders);
    else this.examineMatching();
    if (this.cache?.hasNews) options.onSearched?.(this.cache.searched);
  }

  private prepareSearch(): void {
    const { listing, folders, workingCopy } = this;
    const { onSearched, ignored, onDirectory } = this.options;
    if (!listing || !folders) return;
    const isRecorded = onSearched && !ignored && !onDirectory && workingCopy.dirstate.format.recordsSearches;
    if (isRecorded && workingCopy.addedIgnoreRules.length === 0)
      this.cache = new SearchCache(workingCopy, listing.searched, folders, (path) => this.stat(path));
  }

  /** Reports a path that the matcher names. Tells whether it is a directory to search. */
  private examineNamed(path: string): boolean {
    const { matcher, workingCopy } = this;
    const isKnown = this.entries.has(path);
    if (!isKnown && this.isNested(path)) return false;
    let stats: Stats;
    try {
      stats = lstat(this.prefix + path);
    } catch (error) {
      if (!isSystemError(error)) throw error;
      if (!isKnown && !workingCopy.dirstate.hasDirectory(path)) matcher.reportBadPath(path, reasonOf(error));
      return false;
    }
    // A `path:` pattern can lead through a link, and what lies behind one is not in the working copy.
    if (!workingCopy.files.isReachable(path)) return false;
    if (stats.isDirectory()) return true;
    if (!isTrackable(stats))
      matcher.reportBadPath(path, `unsupported file type (type is ${typeName(stats)})`);
    else if (!isKnown && matcher.matches(path)) {
      this.namedFiles.add(path);
      this.reportUntracked(path, workingCopy.isIgnored(path));
    }
    return false;
  }

  /** One of another system has no `.hg` to be known by. */
  private isNested(path: string): boolean {
    this.nested ??= nestedPaths(this.workingCopy);
    return this.nested.length > 0 && this.nested.some((folder) => isWithin(path, folder));
  }

  private list(directory: string): DirectoryEntry[] {
    try {
      const children = listEntries(this.prefix + directory);
      const isNested =
        directory !== "" && children.some((child) => child.name === ".hg" && child.isDirectory());
      if (isNested) this.options.onNestedRepository?.(directory);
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
    if (!visit || this.listed.has(directory) || this.scope?.visitDirectory(directory) === false) return;
    if (directory !== "" && this.isNested(directory)) {
      this.options.onNestedRepository?.(directory);
      return;
    }
    const { cache } = this;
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
    const { matcher, options, folders, workingCopy } = this;
    const prefix = directory === "" ? "" : `${directory}/`;
    const names = folders?.namesIn(directory);
    let isAllKnown = true;
    for (const child of this.list(directory)) {
      const isDirectory = child.isDirectory();
      if (!isDirectory && (names ? names.has(child.name) : this.entries.has(prefix + child.name))) continue;
      const path = prefix + child.name;
      if (path === ".hg") continue;
      const isIgnored = isInIgnored || workingCopy.ignoreRules.matches(path);
      if (isIgnored && !options.ignored) continue;
      isAllKnown &&= isDirectory && folders?.has(path) === true;
      if (isDirectory) this.search(path, isIgnored);
      else if ((child.isFile() || child.isSymbolicLink()) && !this.namedFiles.has(path)) {
        if ((matchesAll || matcher.matches(path)) && this.scope?.matches(path) !== false)
          this.reportUntracked(path, isIgnored);
      }
    }
    return isAllKnown;
  }

  /** Where the disk ignores case, another spelling of a tracked file is that file, and must never be purged. */
  private reportUntracked(path: string, isIgnored: boolean): void {
    if (this.workingCopy.standIns?.accountsFor(path) && !this.matcher.names(path)) return;
    const spelled = this.spellings ? this.spellings.ofUntracked(path) : path;
    if (spelled === undefined || (spelled !== path && this.entries.has(spelled))) return;
    this.visitor.untracked(spelled, isIgnored);
  }

  private get spellings(): Spellings | null {
    if (this.knownSpellings === undefined) this.knownSpellings = Spellings.of(this.workingCopy) ?? null;
    return this.knownSpellings;
  }

  private examineListed(
    { paths, entryAt }: Pick<DirstateListing, "paths" | "entryAt">,
    folders: Folders,
  ): void {
    const { visitor } = this;
    const stat = this.listedStats ?? ((index: number) => this.readStats(this.prefix + paths.at(index)));
    // Where every path will be needed, they are cheaper all at once.
    if (!visitor.isOfNoInterest || !this.listedStats) void paths.strings;
    for (const { folder, start, end } of folders.runs) {
      const isReachable = this.canReach(folder);
      for (let index = start; index < end; index++) {
        const entry = entryAt(index);
        const stats = isReachable ? unlessUnreachable(stat, index) : undefined;
        if (!stats || !isTrackable(stats) || !visitor.isOfNoInterest?.(entry, stats))
          this.reportKnown(paths.at(index), entry, stats);
      }
    }
  }

  private examineMatching(): void {
    const { matcher, entries } = this;
    let prefix: string | undefined;
    let isReachable = true;
    for (const path of this.namesFilesOnly() ? new Set(matcher.files) : entries.keys()) {
      const entry = matcher.matches(path) ? entries.get(path) : undefined;
      if (!entry) continue;
      if (prefix === undefined || !path.startsWith(prefix) || path.includes("/", prefix.length)) {
        prefix = path.slice(0, path.lastIndexOf("/") + 1);
        isReachable = this.canReach(parentOf(path));
      }
      this.reportKnown(path, entry, isReachable ? this.stat(path) : undefined);
    }
  }

  private reportKnown(path: string, entry: DirstateEntry, stats: FileStats | undefined): void {
    // What the disk finds under a removed name may be the file that took its place in another case.
    const isRespelled = !entry.tracked && this.spellings !== null && this.spellings.of(path) !== path;
    this.visitor.known(path, entry, stats && !isRespelled && isTrackable(stats) ? stats : undefined);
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

  private stat(path: string): FileStats | undefined {
    return unlessUnreachable(this.readStats, this.prefix + path);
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
