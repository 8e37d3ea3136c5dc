import { toText } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import { collectGarbage } from "@amalgam/base/large-buffers";
import { createFile } from "@amalgam/base/platform/create-file";
import { canDiscardIn, discardFile } from "@amalgam/base/platform/discard-file";
import { FileSystemTraits } from "@amalgam/base/platform/file-system-traits";
import {
  copyFile,
  lstat,
  lstatIfExists,
  makeSymbolicLink,
  readFile,
  readLink,
  removeFile,
  removeIfExists,
  renameFile,
  type Stats,
  setMode,
  temporaryName,
  withExecutable,
} from "@amalgam/base/platform/files";
import { listDirectory, makeDirectories, removeEmptyDirectory } from "@amalgam/base/platform/folders";
import { fileTooLarge, LARGE_FILE, LARGEST_FILE } from "@amalgam/base/size-limits";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { quoteBytes } from "@amalgam/match/describe";
import { ancestorsOf, baseNameOf, parentOf } from "@amalgam/match/paths";
import type { History } from "../history/history.ts";
import type { FileFlag } from "../history/tree.ts";
import { PathAuditor } from "./audit.ts";
import type { KeptFlags } from "./kept-flags.ts";
import { requireHoldable } from "./windows-names.ts";

export function flagOfStats(stats: Pick<Stats, "mode">): FileFlag {
  if ((stats.mode & 0o170000) === 0o120000) return "l";
  return stats.mode & 0o100 ? "x" : "";
}

/** Whether it is something that can be tracked: a regular file or a symbolic link. */
export function isTrackable(stats: Pick<Stats, "mode">): boolean {
  const type = stats.mode & 0o170000;
  return type === 0o100000 || type === 0o120000;
}

/** What has to follow the changes to stand-ins. */
interface StandInListener {
  read(name: string): Buffer | undefined;
  beforeWrite(name: string, contents: Buffer, flag: FileFlag, isCheckout: boolean): void;
  beforeSetFlag(name: string, flag: FileFlag): void;
  beforeRemove(name: string): void;
}

/**
 * The working copy's files as they are on disk, by their paths from the root, with no filters applied.
 * Whatever reads or changes a file audits its path first.
 */
export class WorkingFiles {
  /** Goes up with every change. */
  version = 0;
  readonly traits: FileSystemTraits;
  readonly auditor: PathAuditor;
  standIns: StandInListener | undefined;
  private isCheckingOut = false;
  private isUnheard = false;
  /** Set during a checkout on a disk where replaced files can be freed in the background. */
  discards = false;

  constructor(
    private readonly repo: History,
    private readonly keptFlags?: KeptFlags,
  ) {
    this.auditor = new PathAuditor(repo.root);
    this.traits = new FileSystemTraits(repo.metadata);
  }

  pathOf(path: string): string {
    return path === "" ? this.repo.root : `${this.repo.root}/${path}`;
  }

  /** Throws if the path leaves the working copy, or goes through `.hg`, a symbolic link or a nested repository. */
  audit(path: string): void {
    this.auditor.audit(path);
  }

  /** Whether `audit` would let the path pass. */
  isAcceptable(path: string): boolean {
    try {
      this.audit(path);
      return true;
    } catch (error) {
      if (isHgError(error)) return false;
      throw error;
    }
  }

  /** Whether no symbolic link or nested repository is on the way to the path. */
  isReachable(path: string): boolean {
    return this.auditor.obstacleTo(parentOf(path)) === undefined;
  }

  /** Does not follow a final symbolic link. */
  stat(path: string): Stats | undefined {
    return lstatIfExists(this.pathOf(path));
  }

  exists(path: string): boolean {
    return this.stat(path) !== undefined;
  }

  isDirectory(path: string): boolean {
    return this.stat(path)?.isDirectory() ?? false;
  }

  isFileOrLink(path: string): boolean {
    const stats = this.stat(path);
    return stats !== undefined && isTrackable(stats);
  }

  /** A file's contents, or a symbolic link's target. */
  read(path: string, stats: Pick<Stats, "mode" | "size"> | undefined = this.stat(path)): Buffer {
    this.audit(path);
    const described = this.standIns?.read(path);
    if (described) return described;
    if (stats && stats.size >= LARGE_FILE) {
      if (stats.size > LARGEST_FILE) throw fileTooLarge(path, stats.size);
      collectGarbage();
    }
    return stats && flagOfStats(stats) === "l" ? readLink(this.pathOf(path)) : readFile(this.pathOf(path));
  }

  /** Puts a file or a symbolic link in place of any that is there, or of an empty directory. */
  write(path: string, contents: Buffer, flag: FileFlag = ""): Stats {
    this.audit(path);
    requireHoldable(path);
    this.noteChange(path);
    this.standIns?.beforeWrite(path, contents, flag, this.isCheckingOut);
    const previous = this.clear(path);
    this.keptFlags?.set(path, flag);
    if (flag === "l" && this.traits.hasSymbolicLinks) return this.writeLink(path, contents);
    return createFile(this.pathOf(path), contents, flag === "x", previous);
  }

  /** For a file that is about to be written in another way than by `write`. */
  prepareFolderOf(path: string): void {
    this.audit(path);
    this.noteChange(path);
    this.makeFolderOf(path);
  }

  /** Copies a file with its permissions, or a symbolic link as a link. */
  copy(source: string, target: string): void {
    this.audit(source);
    this.audit(target);
    this.noteChange(target);
    this.clear(target);
    this.copyOut(source, this.pathOf(target));
    this.keptFlags?.set(target, this.keptFlags.of(source));
  }

  /** Renames a file over any that is there, and removes the directories that this leaves empty. */
  move(source: string, target: string): void {
    this.audit(target);
    this.noteChange(target);
    makeDirectories(this.pathOf(parentOf(target)));
    this.moveOut(source, this.pathOf(target));
    this.keptFlags?.set(target, this.keptFlags.of(source));
    this.removeEmptyParents(source);
  }

  /** Changes how a file, or the folders above it, are spelled on a disk that takes both spellings as one. */
  respell(source: string, target: string): void {
    this.audit(target);
    this.noteChange(source);
    this.noteChange(target);
    const sources = [source, ...ancestorsOf(source)];
    for (const [index, path] of [target, ...ancestorsOf(target)].entries()) {
      if (baseNameOf(path) === baseNameOf(sources[index])) continue;
      const folder = this.pathOf(parentOf(path));
      const isSpelled = () => listDirectory(folder).includes(baseNameOf(path));
      if (!isSpelled()) renameFile(this.pathOf(sources[index]), this.pathOf(path));
      if (isSpelled()) continue;
      // Some disks take that for a rename that changes nothing.
      const between = `${folder}/${temporaryName()}`;
      renameFile(this.pathOf(path), between);
      renameFile(between, this.pathOf(path));
    }
    this.keptFlags?.set(target, this.keptFlags.of(source));
  }

  /** Renames a file to an absolute path, which may be on another disk. */
  moveOut(path: string, destination: string): void {
    this.audit(path);
    this.noteChange(path);
    try {
      renameFile(this.pathOf(path), destination);
    } catch (error) {
      if (!isSystemError(error, "EXDEV")) throw error;
      removeIfExists(destination);
      this.copyOut(path, destination);
      removeIfExists(this.pathOf(path));
    }
  }

  /** Makes an existing file plain, executable or a symbolic link. */
  setFlag(path: string, flag: FileFlag): void {
    this.audit(path);
    this.standIns?.beforeSetFlag(path, flag);
    const stats = this.stat(path);
    if (!stats || (this.keptFlags?.of(path) ?? flagOfStats(stats)) === flag) return;
    this.noteChange(path);
    if (this.keptFlags || flag === "l" || stats.isSymbolicLink() || stats.nlink > 1)
      this.write(path, this.read(path), flag);
    else if (this.traits.hasExecutableBit) {
      setMode(this.pathOf(path), withExecutable(stats.mode, flag === "x"));
    }
  }

  /** Removes a file if it exists, and the directories that this leaves empty unless the settings keep them. */
  remove(path: string, { keepDirectories = false } = {}): void {
    this.audit(path);
    this.noteChange(path);
    this.standIns?.beforeRemove(path);
    removeIfExists(this.pathOf(path));
    if (!keepDirectories) this.removeEmptyParents(path);
  }

  removeEmptyParents(path: string): void {
    if (!this.repo.config.boolean("experimental", "removeemptydirs", true) || !this.isReachable(path)) return;
    for (const directory of ancestorsOf(path)) {
      try {
        this.removeDirectory(directory);
      } catch (error) {
        if (isSystemError(error)) return;
        throw error;
      }
    }
  }

  /** The directory must be empty. */
  removeDirectory(directory: string): void {
    removeEmptyDirectory(this.pathOf(directory));
    this.auditor.forget();
  }

  /** The file system's own time in milliseconds, for `Dirstate.markClean`. Undefined if it is read-only. */
  readClock(): number | undefined {
    return this.traits.readClock();
  }

  /** Copies a file to an absolute path where there is none. */
  copyOut(path: string, destination: string): void {
    if (this.stat(path)?.isSymbolicLink()) makeSymbolicLink(this.read(path), destination);
    else copyFile(this.pathOf(path), destination, { exclusive: true });
  }

  /** Runs a checkout, whose listeners have been told of all its files at once. */
  checkingOut<Result>(body: () => Result): Result {
    this.isCheckingOut = true;
    this.discards = canDiscardIn(this.repo.root);
    try {
      return body();
    } finally {
      this.isCheckingOut = false;
      this.discards = false;
    }
  }

  /** Works on stand-ins and their real files just as they are on the disk. No listener hears of it. */
  unheard<Result>(body: () => Result): Result {
    const { standIns, isUnheard } = this;
    this.standIns = undefined;
    this.isUnheard = true;
    try {
      return body();
    } finally {
      this.standIns = standIns;
      this.isUnheard = isUnheard;
    }
  }

  private noteChange(path: string): void {
    if (!this.isCheckingOut && !this.isUnheard) this.repo.hooks.beforeFileChange.call(path);
    this.version++;
  }

  /** Makes room for a new file, and tells what was there. */
  private clear(path: string): Stats | undefined {
    const previous = this.stat(path);
    if (previous?.isDirectory()) this.removeEmptyTree(path);
    else if (previous?.isFile() && this.discards) discardFile(this.pathOf(path));
    else if (previous) removeFile(this.pathOf(path));
    else this.makeFolderOf(path);
    return previous;
  }

  private makeFolderOf(path: string): void {
    if (!this.auditor.isKnownDirectory(parentOf(path))) makeDirectories(this.pathOf(parentOf(path)));
  }

  private removeEmptyTree(directory: string): void {
    for (const name of listDirectory(this.pathOf(directory))) {
      if (this.isDirectory(`${directory}/${name}`)) this.removeEmptyTree(`${directory}/${name}`);
    }
    this.removeDirectory(directory);
  }

  private writeLink(path: string, target: Buffer): Stats {
    const failure = (reason: string) =>
      new HgError(
        "abort",
        `could not symlink to ${quoteBytes(toText(target))}: ${reason}: '${this.pathOf(path)}'`,
      );
    if (target.includes(0)) throw failure("embedded null byte");
    try {
      makeSymbolicLink(target, this.pathOf(path));
    } catch (error) {
      throw isSystemError(error) ? failure(reasonOf(error)) : error;
    }
    return lstat(this.pathOf(path));
  }
}
