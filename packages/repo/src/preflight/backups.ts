// Where a file's contents go when a command is about to replace them.

import { lstatIfExists, readFile, removeIfExists, statIfExists } from "@amalgam/base/platform/files";
import { makeDirectories, moveTree, removeTree } from "@amalgam/base/platform/folders";
import { basename, dirname, relative, resolve } from "@amalgam/base/platform/paths";
import { ancestorsOf, directoriesOf } from "@amalgam/match/paths";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { isTooLong, systemRefusal } from "./names.ts";

/**
 * The backups of one command. Each is `PATH.orig`, or `PATH` under `ui.origbackuppath`, with a further `.orig`
 * for as long as the name belongs to a tracked file, to one that the command writes, or to another backup.
 */
export class Backups {
  private readonly folder: string | undefined;
  private readonly names = new Map<string, string>();
  private readonly taken = new Set<string>();
  private arrivingFolders: ReadonlySet<string> | undefined;

  constructor(
    private readonly repo: WorkingRepository,
    private readonly arriving: ReadonlyMap<string, unknown> = new Map(),
    defaultFolder?: string,
  ) {
    const folder = repo.config.string("ui", "origbackuppath") || defaultFolder;
    this.folder = folder ? resolve(repo.root, folder) : undefined;
  }

  /**
   * Settles the absolute name of a backup that must be made, or throws if there can be none.
   *
   * @param sparesOlder Set where Mercurial makes no backup, and so would not replace an older one.
   */
  plan(path: string, { sparesOlder = false } = {}): string {
    let existing = this.folder;
    while (existing !== undefined && !statIfExists(existing)) existing = dirname(existing);
    if (existing !== undefined && !statIfExists(existing)?.isDirectory())
      throw systemRefusal("ENOTDIR", `${this.folder}/${path}`);
    const name = this.nameOf(path, sparesOlder);
    if (!this.canHold(name)) throw systemRefusal("ENAMETOOLONG", name);
    return name;
  }

  /** For a backup that is only a convenience: undefined if its name would be too long. */
  optionalName(path: string): string | undefined {
    const name = this.nameOf(path, false);
    return this.canHold(name) ? name : undefined;
  }

  /** Gives the backup's name, after clearing away the older backups that are in its way. */
  prepare(path: string): string {
    const { folder, repo } = this;
    const backup = this.nameOf(path, false);
    if (!folder) return backup;
    const obstacle = ancestorsOf(path)
      .map((directory) => `${folder}/${directory}`)
      .findLast((directory) => lstatIfExists(directory)?.isDirectory() === false);
    if (obstacle || !statIfExists(dirname(backup))) {
      repo.ui.note(`creating directory: ${dirname(backup)}\n`);
      if (obstacle) {
        repo.ui.note(`removing conflicting file: ${obstacle}\n`);
        removeIfExists(obstacle);
      }
      makeDirectories(dirname(backup));
    } else if (lstatIfExists(backup)?.isDirectory()) {
      repo.ui.note(`removing conflicting directory: ${backup}\n`);
      removeTree(backup);
    }
    return backup;
  }

  /** Makes a file or a folder its own backup. */
  moveAside(path: string, backup = this.prepare(path)): void {
    const { files } = this.repo.workingCopy;
    if (!files.isDirectory(path)) files.moveOut(path, backup);
    else {
      files.audit(path);
      removeIfExists(backup);
      moveTree(files.pathOf(path), backup);
      files.auditor.forget();
    }
  }

  /** Backs up those of the files that exist, and leaves them in place. */
  copyAside(paths: readonly string[]): void {
    const { root, ui, workingCopy } = this.repo;
    const { files } = workingCopy;
    const realOf = (path: string) => workingCopy.standIns?.realFileOf(path)?.path;
    const present = paths.filter((path) => files.isFileOrLink(path));
    for (const path of present) this.plan(realOf(path) ?? path);
    for (const path of present) {
      const real = realOf(path);
      if (real !== undefined) {
        removeIfExists(this.prepare(real));
        files.copyOut(real, this.prepare(real));
        continue;
      }
      const [contents, flag, backup] = [files.read(path), workingCopy.flag(path), this.prepare(path)];
      ui.note(`saving current version of ${path} as ${relative(root, backup)}\n`);
      this.moveAside(path, backup);
      files.write(path, contents, flag);
    }
  }

  isCopyOf(path: string, backup: string): boolean {
    const { files } = this.repo.workingCopy;
    if (!lstatIfExists(backup)?.isFile() || !files.stat(path)?.isFile()) return false;
    return readFile(backup).equals(files.read(path));
  }

  private nameOf(path: string, sparesOlder: boolean): string {
    let name = this.names.get(path);
    if (name !== undefined) return name;
    name = this.folder ? `${this.folder}/${path}` : `${this.repo.root}/${path}.orig`;
    while (this.canHold(name) && !this.isFree(name, path, sparesOlder)) name += ".orig";
    this.names.set(path, name);
    this.taken.add(name);
    return name;
  }

  private canHold(name: string): boolean {
    return !isTooLong(this.repo.root, basename(name));
  }

  private isFree(name: string, path: string, sparesOlder: boolean): boolean {
    const { root, workingCopy } = this.repo;
    const { files } = workingCopy;
    const inside = relative(root, name);
    this.arrivingFolders ??= directoriesOf(this.arriving.keys());
    if (this.taken.has(name) || workingCopy.dirstate.isTracked(inside)) return false;
    if (this.arriving.has(inside) || this.arrivingFolders.has(inside)) return false;
    const older = lstatIfExists(name);
    if (!older) return true;
    if (sparesOlder) return this.isCopyOf(path, name);
    // Beside the files, only a file replaces a file: anything else is not known to be a backup.
    return this.folder !== undefined || !(older.isDirectory() || files.isDirectory(path));
  }
}
