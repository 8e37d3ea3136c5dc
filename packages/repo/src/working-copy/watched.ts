// In a resident process a status looks only at suspects: paths that were not plainly clean last time, that the
// system has reported since, or whose entries in the dirstate differ. It judges them as any other status would.
import { statIfExists } from "@amalgam/base/platform/files";
import { canWatch, FolderWatcher } from "@amalgam/base/platform/folder-watcher";
import type { Matcher } from "@amalgam/match/matcher";
import { ancestorsOf, baseNameOf, parentOf } from "@amalgam/match/paths";
import type { DirstateListing } from "@amalgam/store/dirstate/format";
import { foldingOf } from "./letter-case.ts";
import { type ScanVisitor, scanWorkingCopy } from "./scan.ts";
import { matchSuspects, SeenEntries } from "./suspects.ts";
import type { WorkingCopy } from "./working-copy.ts";

const MOST_WATCHED = 4;
const MOST_REMEMBERED = 64;

export interface WatchedVisitor extends ScanVisitor {
  /** Gives true if the file's stats alone show it to be clean. */
  known(...facts: Parameters<ScanVisitor["known"]>): boolean;
}

/** With `""` among them, everything is. */
type Suspects = Set<string>;

class WatchedCopy {
  isRefused = false;
  private readonly seen = new SeenEntries();
  /** For a status that searches for unknown files, and for one that does not. */
  private readonly suspects = new Map<boolean, Suspects>();
  private ignoreStamp: string | undefined;

  constructor(
    private readonly watcher: FolderWatcher,
    private readonly root: string,
  ) {}

  /** Gives false if the working copy cannot be watched after all. */
  scan(workingCopy: WorkingCopy, matcher: Matcher, unknown: boolean, visitor: WatchedVisitor): boolean {
    const listing = workingCopy.dirstate.list();
    this.catchUp(listing);
    if (this.isRefused) return false;
    if (unknown && this.ignoreStamp !== workingCopy.ignoreStamp) {
      this.ignoreStamp = workingCopy.ignoreStamp;
      this.suspects.delete(true);
    }
    const suspects = this.suspects.get(unknown);
    const isPartial = suspects !== undefined && !suspects.has("");
    const left: Suspects = new Set();
    const folders = new Set([""]);
    const needWatch = (folder: string) => {
      if (!folders.has(folder)) for (const each of [folder, ...ancestorsOf(folder)]) folders.add(each);
    };
    const chosen = (isPartial ? matchSuspects(suspects) : matcher).withBadPathHandler((path, reason) => {
      left.add(path);
      matcher.reportBadPath(path, reason);
    });
    const among = isPartial ? this.seen.among(suspects) : listing;
    scanWorkingCopy(
      workingCopy,
      chosen,
      { unknown, among, onDirectory: needWatch, onNestedRepository: needWatch },
      {
        known(path, entry, stats) {
          needWatch(parentOf(path));
          // A write through another link to the file is reported where that link is.
          if (!visitor.known(path, entry, stats) || stats?.nlink !== 1) left.add(path);
        },
        untracked(path, isIgnored) {
          left.add(path);
          visitor.untracked(path, isIgnored);
        },
      },
    );
    this.suspects.set(unknown, left);
    this.watcher.watch(this.root, folders);
    return true;
  }

  private catchUp(listing: DirstateListing): void {
    const changes = this.watcher.changes(this.root);
    const differing = this.seen.update(listing);
    this.isRefused = changes === "refusal";
    if (typeof changes === "string") {
      this.suspects.clear();
      return;
    }
    // A `.hg` that comes or goes changes what its whole folder is.
    const paths = [
      ...changes.map((path) => (baseNameOf(path) === ".hg" ? parentOf(path) : path)),
      ...differing,
    ];
    for (const [unknown, suspects] of this.suspects) {
      for (const path of paths) suspects.add(path);
      if (suspects.size > listing.paths.length / 2 + 100) this.suspects.delete(unknown);
    }
  }
}

/** The working copies that a resident process watches. */
export class WatchedCopies {
  private watcher: FolderWatcher | undefined;
  /** The one that was used longest ago comes first. */
  private readonly watched = new Map<string, { readonly identity: string; readonly copy: WatchedCopy }>();
  /** Watching is worth its cost only in a working copy to which a second command comes. */
  private readonly firstVisits = new Map<string, WeakRef<WorkingCopy>>();

  /** Scans all that may not be clean, or gives false and leaves the scan to the caller. */
  scan(workingCopy: WorkingCopy, matcher: Matcher, unknown: boolean, visitor: WatchedVisitor): boolean {
    const { root, config } = workingCopy.repo;
    const threshold = config.integer("cmdserver", "watch-threshold") ?? -1;
    const stats = statIfExists(root);
    const identity = `${root} ${stats?.dev} ${stats?.ino} ${stats?.birthtimeMs}`;
    const isWanted = threshold >= 0 && workingCopy.dirstate.list().paths.length >= threshold;
    if (!isWanted || this.watched.get(root)?.identity !== identity) this.forget(root);
    const copy = isWanted && (this.watched.get(root)?.copy ?? this.begin(workingCopy, identity));
    if (!copy) return false;
    this.watched.delete(root);
    this.watched.set(root, { identity, copy });
    return !copy.isRefused && copy.scan(workingCopy, matcher, unknown, visitor);
  }

  close(): void {
    this.watcher?.close();
  }

  private begin(workingCopy: WorkingCopy, identity: string): WatchedCopy | undefined {
    const { root } = workingCopy.repo;
    if (this.firstVisits.size > MOST_REMEMBERED) this.firstVisits.clear();
    if (!this.firstVisits.has(identity)) this.firstVisits.set(identity, new WeakRef(workingCopy));
    if (this.firstVisits.get(identity)?.deref() === workingCopy) return undefined;
    if (!canWatch(root) || foldingOf(workingCopy)) return undefined;
    if (this.watched.size >= MOST_WATCHED) this.forget([...this.watched.keys()][0]);
    this.watcher ??= new FolderWatcher();
    return new WatchedCopy(this.watcher, root);
  }

  private forget(root: string): void {
    if (this.watched.delete(root)) this.watcher?.forget(root);
  }
}
