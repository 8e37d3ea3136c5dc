import { sha1 } from "@amalgam/base/node-id";
import type { FileStats } from "@amalgam/base/platform/files";
import { lstatIfExists, makeLinkOrFile, removeIfExists, writeFile } from "@amalgam/base/platform/files";
import type { FileState } from "@amalgam/store/dirstate/entry";
import type { Changeset } from "../history/changeset.ts";
import type { FileFlag } from "../history/tree.ts";
import type { MergeTarget } from "../merge/plan/target.ts";
import { Clearance } from "../preflight/clearance.ts";
import { allowsSideThread } from "../storage/threads.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { WriteBehind } from "../working-copy/write-behind.ts";

/** Fewer files are written before a second thread has started. */
const MANY_FILES = 600;

/** The working copy, as the target of a merge. */
export class DiskTarget implements MergeTarget {
  readonly isOnDisk = true;
  readonly tree: WorkingCopy;
  /** The files that were written as a changeset has them. */
  readonly taken = new Map<string, FileStats>();
  private behind: WriteBehind | undefined;

  /** @param isCheckout Whether files that are taken whole will be clean, so that filters may know their changeset. */
  constructor(
    readonly repo: WorkingRepository,
    private readonly isCheckout = false,
    readonly clearance = new Clearance(repo),
  ) {
    this.tree = repo.workingCopy;
  }

  /** Runs a body that takes about `count` files. They may reach the disk only by its end. */
  takingFiles(count: number, body: () => void): void {
    const isWorthAThread = count >= MANY_FILES && allowsSideThread(this.repo);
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
    if (this.behind && !this.isStandIn(path)) this.behind.write(path, contents, flag);
    else this.noteTaken(path, files.write(path, contents, flag));
  }

  setFlag(path: string, flag: FileFlag): void {
    this.tree.files.setFlag(path, flag);
  }

  remove(path: string, options?: { readonly keepDirectories: boolean }): void {
    this.behind?.settle();
    this.tree.files.remove(path, options);
  }

  makeRoom(path: string): void {
    const real = this.tree.standIns?.pathOf(path);
    if (real !== undefined) this.makeRoom(real);
    if (!this.clearance.concerns(path)) return;
    this.behind?.settle();
    this.clearance.makeRoom(path);
  }

  saveBackup(path: string, contents: Buffer, flag: FileFlag): void {
    if (this.toolBackupOf(path) === undefined) return;
    const backup = this.clearance.backups.prepare(path);
    const working = this.tree.filters.toWorking(contents, { path, flag });
    removeIfExists(backup);
    if (flag === "l") makeLinkOrFile(working, backup);
    else writeFile(backup, working, { mode: this.tree.files.stat(path)?.mode });
  }

  dropBackup(path: string): void {
    const backup = this.toolBackupOf(path);
    if (backup !== undefined && !lstatIfExists(backup)?.isDirectory()) removeIfExists(backup);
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

  private isStandIn(path: string): boolean {
    return this.tree.standIns?.pathOf(path) !== undefined;
  }

  private toolBackupOf(path: string): string | undefined {
    return this.clearance.concerns(path) ? undefined : this.clearance.backups.optionalName(path);
  }
}
