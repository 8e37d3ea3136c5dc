import { removeIfExists } from "@amalgam/base/platform/files";
import { removeTree } from "@amalgam/base/platform/folders";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { Backups } from "./backups.ts";

/**
 * - `move` makes the obstacle its own backup, and `stow` does so out of sight, in `.hg/origbackups`;
 * - `copy` is for an untracked file that is about to be merged, since a tool may keep nothing of it.
 */
export type Remedy = "move" | "stow" | "copy" | "discard";

/** What the preflight decided to do about the obstacles that do not stop a checkout. */
export class Clearance {
  readonly backups: Backups;
  private readonly stowed: Backups;
  private readonly remedies = new Map<string, { readonly obstacle: string; readonly remedy: Remedy }>();
  private readonly cleared = new Set<string>();
  private readonly copies = new Set<string>();
  private readonly notices = new Set<string>();

  constructor(
    private readonly repo: WorkingRepository,
    arriving?: ReadonlyMap<string, unknown>,
  ) {
    this.backups = new Backups(repo, arriving);
    this.stowed = new Backups(repo, arriving, ".hg/origbackups");
  }

  /** Decides that `obstacle` is dealt with just before `path` is written. */
  add(path: string, obstacle: string, remedy: Remedy, { sparesOlder = false, warns = false } = {}): void {
    if (remedy !== "discard")
      (remedy === "stow" ? this.stowed : this.backups).plan(obstacle, { sparesOlder });
    if (warns) this.notices.add(this.noticeOfReplacing(obstacle));
    this.remedies.set(path, { obstacle, remedy });
  }

  announce(): void {
    for (const notice of this.notices) this.repo.ui.warn(notice);
  }

  /**
   * Tells of the untracked files that a merge tool has replaced.
   *
   * @param dropsNeedless Removes the copies of those that it kept. Otherwise they outlast an abort, as the files do not.
   */
  settleCopies(unresolved: readonly string[], dropsNeedless: boolean): void {
    for (const [path, { remedy }] of this.remedies) {
      if (remedy !== "copy" || unresolved.includes(path)) continue;
      const backup = this.backups.plan(path);
      if (!this.backups.isCopyOf(path, backup)) this.repo.ui.warn(this.noticeOfReplacing(path));
      else if (dropsNeedless && this.copies.has(backup)) removeIfExists(backup);
    }
  }

  /** Whether `makeRoom` has anything to do. If so, the backup is a user's file, which no other may replace. */
  concerns(path: string): boolean {
    return this.remedies.has(path);
  }

  makeRoom(path: string): void {
    const planned = this.remedies.get(path);
    const { files } = this.repo.workingCopy;
    if (!planned || this.cleared.has(planned.obstacle)) return;
    const { obstacle, remedy } = planned;
    this.cleared.add(obstacle);
    if (!files.exists(obstacle)) return;
    if (remedy === "move") this.backups.moveAside(obstacle);
    else if (remedy === "stow") this.stowed.moveAside(obstacle);
    else if (remedy === "copy") {
      const backup = this.backups.prepare(obstacle);
      if (this.backups.isCopyOf(obstacle, backup)) return;
      files.copyOut(obstacle, backup);
      this.copies.add(backup);
    } else {
      files.audit(obstacle);
      removeTree(files.pathOf(obstacle));
      files.auditor.forget();
    }
  }

  private noticeOfReplacing(path: string): string {
    const isFolder = this.repo.workingCopy.files.isDirectory(path);
    return `${path}: replacing untracked ${isFolder ? "files in directory" : "file"}\n`;
  }
}
