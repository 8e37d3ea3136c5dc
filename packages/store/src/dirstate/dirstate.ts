import { HgError, isHgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import { readOnce, withOpenFile } from "@amalgam/base/platform/descriptors";
import type { Directory } from "@amalgam/base/platform/directory";
import { type FileStats, unlessMissing } from "@amalgam/base/platform/files";
import { quoteBytes } from "@amalgam/match/describe";
import { ancestorsOf } from "@amalgam/match/paths";
import { DirectoryCounts } from "./directory-counts.ts";
import { cleanEntry, type DirstateEntry, entryWithoutStats, type FileState, UNRECORDED } from "./entry.ts";
import type {
  DirstateFiles,
  DirstateFormat,
  DirstateListing,
  Parents,
  SearchedDirectories,
} from "./format.ts";
import { identityOf, type ParsedDirstates } from "./parsed.ts";
import { PathList } from "./path-list.ts";

const NO_PARENTS: Parents = [NULL_ID, NULL_ID];

function listingOf({ entries, copies, searched }: DirstateFiles): DirstateListing {
  const values = [...entries.values()];
  return { paths: new PathList([...entries.keys()]), entryAt: (index) => values[index], copies, searched };
}

/** Refuses a path that a manifest could not hold. */
export function checkFileName(path: string): void {
  if (/[\r\n]/.test(path)) {
    throw new HgError("input", `'\\n' and '\\r' disallowed in filenames: ${quoteBytes(path)}`);
  }
}

/**
 * The working copy's parents, and which files it tracks. The files are parsed only when one is asked for.
 * Changes stay in memory until `WorkingCopy.save`.
 */
export class Dirstate {
  /** Goes up with every change other than to cached sizes and times. */
  version = 0;
  hasUnsavedChanges = false;
  /** Whether a file has started or stopped being tracked since the last save. */
  hasTrackingChanges = false;
  /** Called once, before the next change to the parents, the tracked files or the copies. */
  beforeChange: (() => void) | undefined;
  /** Throws if a file may not start to be tracked. */
  admit: ((path: string) => void) | undefined;
  private knownParents: Parents | undefined;
  /** What was read, until it is needed as a map. */
  private saved: DirstateListing | undefined;
  private loaded: DirstateFiles | undefined;
  private directoryCounts: DirectoryCounts | undefined;
  private identity: string | undefined;

  constructor(
    private readonly metadata: Directory,
    readonly format: DirstateFormat,
    private readonly fileName = "dirstate",
    private readonly parsed?: ParsedDirstates,
  ) {}

  /** The second is `NULL_ID` outside a merge. */
  get parents(): Parents {
    this.knownParents ??= this.readParents();
    return this.knownParents;
  }

  /** Files that are tracked or are in a parent, in no particular order. */
  get entries(): ReadonlyMap<string, DirstateEntry> {
    return this.files.entries;
  }

  /** Sources by destination. */
  get copies(): ReadonlyMap<string, string> {
    return (this.loaded ?? this.list()).copies;
  }

  /** The entries as they are now. */
  list(): DirstateListing {
    if (this.loaded) return listingOf(this.loaded);
    this.saved ??= this.read();
    return this.saved;
  }

  recordSearched(searched: SearchedDirectories): void {
    this.files.searched = searched;
    this.hasUnsavedChanges = true;
  }

  get(path: string): DirstateEntry | undefined {
    return this.files.entries.get(path);
  }

  isTracked(path: string): boolean {
    return this.get(path)?.tracked ?? false;
  }

  /** Whether any entry, a removed one included, is below the directory. */
  hasDirectory(directory: string): boolean {
    return this.directories.hasAny(directory);
  }

  hasTrackedDirectory(directory: string): boolean {
    return this.directories.hasTracked(directory);
  }

  /** Only the ids. `WorkingCopy.setParents` also keeps the entries consistent with them. */
  setParentIds(first: NodeId, second: NodeId = NULL_ID): void {
    this.announceChange();
    void this.files;
    this.knownParents = [first, second];
    this.noteChange();
  }

  /** Starts to track a file, as `hg add` does. Gives false if it was tracked already. */
  track(path: string): boolean {
    const entry = this.get(path);
    if (entry?.tracked) {
      this.markPossiblyDirty(path);
      return false;
    }
    if (!entry) this.admit?.(path);
    this.checkNewPath(path);
    this.setState(path, { ...entry, tracked: true });
    return true;
  }

  /** Stops tracking a file, as `hg forget` does. Gives false if there was no entry. */
  untrack(path: string): boolean {
    const entry = this.get(path);
    if (!entry) return false;
    this.announceChange();
    if (!entry.fromMerge) this.files.copies.delete(path);
    this.setState(path, { ...entry, tracked: false });
    return true;
  }

  /**
   * Replaces a file's entry, as is needed when the parents change. With nothing set in `state`, the entry
   * and its copy source are dropped. The next status compares the file's contents.
   */
  setState(path: string, state: FileState): void {
    this.announceChange();
    const isRelevant = state.tracked || state.inParent1 || state.fromMerge;
    if (!isRelevant) this.files.copies.delete(path);
    this.put(path, isRelevant ? entryWithoutStats(state) : undefined);
    this.noteChange();
  }

  /**
   * Records that a file is tracked and equals the first parent's. Its time is kept only if it is older than
   * `clock`, which comes from `WorkingCopy.files.readClock`.
   */
  markClean(path: string, stats: FileStats, clock: number | undefined): void {
    const before = this.get(path);
    const hadCopySource = this.files.copies.delete(path);
    this.put(path, cleanEntry(stats, clock));
    this.hasUnsavedChanges = true;
    if (hadCopySource || !before?.tracked || !before.inParent1 || before.fromMerge) this.version++;
  }

  /** Makes the next status compare the file's contents. */
  markPossiblyDirty(path: string): void {
    const entry = this.get(path);
    if (!entry) return;
    this.put(path, { ...entry, seconds: UNRECORDED, nanoseconds: 0, secondIsAmbiguous: false });
    this.noteChange();
  }

  /** Undefined forgets that the file is a copy. */
  setCopySource(path: string, source: string | undefined): void {
    if (source === path || this.files.copies.get(path) === source) return;
    this.announceChange();
    if (source === undefined) this.files.copies.delete(path);
    else this.files.copies.set(path, source);
    this.noteChange();
  }

  /** Starts afresh with one parent and its files, without reading what was saved. */
  reset(parent: NodeId, paths: Iterable<string>): void {
    const entry = entryWithoutStats({ tracked: true, inParent1: true });
    this.restore({
      parents: [parent, NULL_ID],
      entries: new Map(Array.from(paths, (path) => [path, entry])),
      copies: new Map(),
    });
  }

  snapshot(): DirstateSnapshot {
    return { entries: new Map(this.entries), copies: new Map(this.copies), parents: this.parents };
  }

  restore({ parents, entries, copies }: DirstateSnapshot): void {
    this.knownParents = parents;
    this.loaded = { entries, copies };
    this.directoryCounts = undefined;
    this.hasTrackingChanges = true;
    this.noteChange();
  }

  /** Whether the file on disk is no longer the one that was read. */
  isStale(): boolean {
    return this.identity !== undefined && this.identity !== identityOf(this.metadata.stat(this.fileName));
  }

  serialize(): Buffer {
    const files = this.files;
    return this.format.serialize(this.parents, files);
  }

  write(): void {
    this.metadata.write("dirstate", this.serialize());
    this.markSaved();
  }

  /** Notes that the file on disk now holds what `serialize` gave. */
  markSaved(): void {
    this.identity = identityOf(this.metadata.stat(this.fileName));
    this.hasUnsavedChanges = false;
    this.hasTrackingChanges = false;
    this.format.removeUnusedFiles?.();
  }

  private get files(): DirstateFiles {
    if (this.loaded) return this.loaded;
    const {
      paths: { strings: paths },
      entryAt,
      copies,
      searched,
    } = this.list();
    const entries = new Map<string, DirstateEntry>();
    for (let index = 0; index < paths.length; index++) entries.set(paths[index], entryAt(index));
    this.saved = undefined;
    // The listing may serve another command.
    const ownSearched = searched && { ...searched, times: new Map(searched.times) };
    this.loaded = { entries, copies: new Map(copies), searched: ownSearched };
    return this.loaded;
  }

  private read(): DirstateListing {
    this.identity = identityOf(this.metadata.stat(this.fileName));
    const contents = this.metadata.readIfExists(this.fileName);
    // The parents are read again, so that they belong to these entries.
    this.knownParents = contents?.length ? this.format.parseParents(contents) : NO_PARENTS;
    try {
      return contents?.length
        ? (this.parsed?.parse(this.metadata.path, this.format, contents) ?? this.format.parseFiles(contents))
        : listingOf({ entries: new Map(), copies: new Map() });
    } catch (error) {
      // Another process may have replaced the docket and deleted the data file that it pointed to.
      if (isHgError(error) && this.isStale()) return this.read();
      throw error;
    }
  }

  private get directories(): DirectoryCounts {
    this.directoryCounts ??= new DirectoryCounts(this.entries);
    return this.directoryCounts;
  }

  private readParents(): Parents {
    this.identity = identityOf(this.metadata.stat(this.fileName));
    if (this.identity === "") return NO_PARENTS;
    const header = Buffer.allocUnsafe(this.format.headerSize);
    const length = unlessMissing(() =>
      withOpenFile(this.metadata.pathOf(this.fileName), "r", (descriptor) => readOnce(descriptor, header)),
    );
    return length ? this.format.parseParents(header.subarray(0, length)) : NO_PARENTS;
  }

  private put(path: string, entry: DirstateEntry | undefined): void {
    const { entries, searched } = this.files;
    const before = entries.get(path);
    this.directoryCounts?.replace(path, before, entry);
    if (Boolean(before?.tracked) !== Boolean(entry?.tracked)) this.hasTrackingChanges = true;
    if (entry) entries.set(path, entry);
    // The file may still be on disk, where it is now unknown.
    else if (entries.delete(path) && searched)
      for (const directory of ancestorsOf(path)) searched.times.delete(directory);
  }

  private announceChange(): void {
    const { beforeChange } = this;
    this.beforeChange = undefined;
    beforeChange?.();
  }

  private noteChange(): void {
    this.hasUnsavedChanges = true;
    this.version++;
  }

  private checkNewPath(path: string): void {
    checkFileName(path);
    if (this.hasTrackedDirectory(path)) {
      throw new HgError("abort", `directory ${quoteBytes(path)} already in dirstate`);
    }
    const clash = ancestorsOf(path).find((directory) => this.isTracked(directory));
    if (clash !== undefined) {
      throw new HgError("abort", `file ${quoteBytes(clash)} in dirstate clashes with ${quoteBytes(path)}`);
    }
  }
}

export interface DirstateSnapshot extends DirstateFiles {
  readonly parents: Parents;
}
