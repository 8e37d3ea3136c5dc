import { cpSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { lstatIfExists, removeIfExists, renameFile, systemPath } from "@amalgam/base/files";
import { sha1 } from "@amalgam/base/node-id";
import { isSystemError } from "@amalgam/base/system-errors";
import { ancestorsOf } from "@amalgam/match/paths";
import type { FileState, FileStats } from "@amalgam/store/dirstate/entry";
import type { Changeset } from "../changeset.ts";
import type { LocalRepository } from "../repository.ts";
import { allowsSideThread } from "../threads.ts";
import type { FileFlag } from "../tree.ts";
import { backupPath, prepareBackup } from "../working-copy/backups.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import { WriteBehind } from "../working-copy/write-behind.ts";
import { checksPathConflicts } from "./path-conflicts.ts";
import type { MergeTarget } from "./target.ts";

/** Fewer files are written before a second thread has started. */
const MANY_FILES = 600;

/** The working copy, as the target of a merge. */
export class DiskTarget implements MergeTarget {
  readonly isOnDisk = true;
  readonly tree: WorkingCopy;
  /** The files that were written as a changeset has them. */
  readonly taken = new Map<string, FileStats>();
  /** Paths whose backup is a user's file, which a merge tool's backup must not replace. */
  private readonly displaced = new Set<string>();
  private readonly clearsObstacles: boolean;
  private behind: WriteBehind | undefined;

  /** @param isCheckout Whether files that are taken whole will be clean, so that filters may know their changeset. */
  constructor(
    private readonly repo: LocalRepository,
    private readonly isCheckout = false,
  ) {
    this.tree = repo.workingCopy;
    this.clearsObstacles = checksPathConflicts(repo);
  }

  /** Runs a body that takes about `count` files. They may reach the disk only by its end. */
  takingFiles(count: number, body: () => void): void {
    const isWorthAThread = count >= MANY_FILES && !this.clearsObstacles && allowsSideThread(this.repo);
    this.behind = isWorthAThread ? new WriteBehind(this.tree.files, this.noteTaken) : undefined;
    try {
      body();
      this.behind?.settle();
    } finally {
      this.behind?.close();
      this.behind = undefined;
    }
  }

  exists(path: string): boolean {
    return this.tree.files.isReachable(path) && this.tree.files.isFileOrLink(path);
  }

  read(path: string): Buffer {
    return this.tree.read(path);
  }

  flag(path: string): FileFlag {
    return this.tree.flag(path);
  }

  write(path: string, contents: Buffer, flag: FileFlag): void {
    this.behind?.settle();
    this.tree.write(path, contents, flag);
  }

  take(path: string, source: Changeset, sourcePath: string, flag: FileFlag): void {
    const { files, filters } = this.tree;
    const changeset = this.isCheckout ? source : undefined;
    const contents = filters.toWorking(source.readOnce(sourcePath), { path, flag, changeset });
    if (this.clearsObstacles) this.clearObstacle(path);
    if (this.behind) this.behind.write(path, contents, flag);
    else this.noteTaken(path, files.write(path, contents, flag));
  }

  setFlag(path: string, flag: FileFlag): void {
    this.tree.files.setFlag(path, flag);
  }

  remove(path: string): void {
    this.behind?.settle();
    this.tree.files.remove(path);
  }

  /** Takes a file that is where a directory above the path has to be, or else whatever has the path. */
  displace(path: string): void {
    this.behind?.settle();
    const { files } = this.tree;
    const obstacle = this.fileAbove(path) ?? path;
    if (!files.exists(obstacle)) return;
    files.audit(obstacle);
    const [from, to] = [files.pathOf(obstacle), prepareBackup(this.repo, obstacle)];
    if (files.isDirectory(obstacle)) removeIfExists(to);
    try {
      renameFile(from, to);
    } catch (error) {
      if (!isSystemError(error, "EXDEV")) throw error;
      cpSync(from, to, { recursive: true, verbatimSymlinks: true });
      rmSync(from, { recursive: true });
    }
    files.auditor.forget();
    this.displaced.add(obstacle);
  }

  saveBackup(path: string, contents: Buffer, flag: FileFlag): void {
    if (this.displaced.has(path)) return;
    const backup = prepareBackup(this.repo, path);
    const working = this.tree.filters.toWorking(contents, { path, flag });
    removeIfExists(backup);
    if (flag === "l") symlinkSync(working, systemPath(backup));
    else writeFileSync(systemPath(backup), working, { mode: this.tree.files.stat(path)?.mode });
  }

  dropBackup(path: string): void {
    const backup = backupPath(this.repo, path);
    if (!this.displaced.has(path) && !lstatIfExists(backup)?.isDirectory()) removeIfExists(backup);
  }

  preserve(path: string): string {
    const key = sha1(path);
    this.repo.metadata.write(`merge/${key}`, this.read(path));
    return key;
  }

  preserved(key: string): Buffer {
    return this.repo.metadata.read(`merge/${key}`);
  }

  trackingOf(path: string): FileState | undefined {
    return this.tree.dirstate.get(path);
  }

  track(path: string, state: FileState): void {
    this.tree.dirstate.setState(path, state);
    this.tree.dirstate.setCopySource(path, undefined);
  }

  markCopied(path: string, source: string): void {
    this.tree.dirstate.setCopySource(path, source);
  }

  private readonly noteTaken = (path: string, { mode, size, mtimeMs }: FileStats): void => {
    this.taken.set(path, { mode, size, mtimeMs });
  };

  private fileAbove(path: string): string | undefined {
    return ancestorsOf(path).findLast((directory) => this.tree.files.isFileOrLink(directory));
  }

  /** What is still in the way after the checks for path conflicts is what the user chose to lose. */
  private clearObstacle(path: string): void {
    const { files } = this.tree;
    const above = this.fileAbove(path);
    if (above !== undefined) files.remove(above, { keepDirectories: true });
    else if (files.isDirectory(path)) {
      files.audit(path);
      rmSync(systemPath(files.pathOf(path)), { recursive: true });
      files.auditor.forget();
    }
  }
}
