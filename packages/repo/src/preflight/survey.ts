// What stands on the disk where files are about to be written.

import type { HgError } from "@amalgam/base/errors";
import { requireAccess } from "@amalgam/base/platform/files";
import { listDirectory } from "@amalgam/base/platform/folders";
import { isSystemError } from "@amalgam/base/system-errors";
import { parentOf } from "@amalgam/match/paths";
import type { FileFlag } from "../history/tree.ts";
import { auditSpelling, detourRefusal } from "../working-copy/audit.ts";
import { isTrackable, type WorkingFiles } from "../working-copy/files.ts";
import { type Folding, foldingOf, trackedSpellingTest } from "../working-copy/letter-case.ts";
import { requireHoldable } from "../working-copy/windows-names.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import { isTooLong, linkRefusal, refuseCaseCollisions, systemRefusal } from "./names.ts";

/** What a command is about to do to the working copy. */
export interface Footprint {
  /** The files that will be written. */
  readonly arriving: ReadonlyMap<string, FileFlag>;
  /** The files that are removed before any is written. */
  readonly leaving: ReadonlySet<string>;
}

/** A file or a folder with files that has the wanted name, or something that has the name of a folder above. */
export interface Obstacle {
  readonly kind: "file" | "folder" | "file above" | "link above" | "repository above";
  readonly path: string;
}

type FolderState = "present" | "absent" | Obstacle;

/** Looks at each folder once, and at no file in a folder that does not exist. It changes nothing. */
export class DiskSurvey {
  private readonly files: WorkingFiles;
  private readonly fold: Folding | undefined;
  private readonly leaving: ReadonlySet<string>;
  private readonly folders = new Map<string, FolderState>([["", "present"]]);
  private readonly writableFolders = new Set<string>();
  private hasEntrySpelled: ((path: string) => boolean) | undefined;

  constructor(
    private readonly workingCopy: WorkingCopy,
    private readonly footprint: Footprint,
  ) {
    this.files = workingCopy.files;
    this.fold = foldingOf(workingCopy);
    this.leaving = this.fold ? new Set(Array.from(footprint.leaving, this.fold)) : footprint.leaving;
  }

  /** Whether the dirstate has the file, if only as removed. */
  isKnown(path: string): boolean {
    this.hasEntrySpelled ??= trackedSpellingTest(this.workingCopy);
    return this.hasEntrySpelled(path);
  }

  /**
   * Throws if no file can have the path.
   *
   * @param isKnownFile A file was just seen there and is meant to be replaced, so only the folders are looked at.
   */
  obstacleTo(path: string, isKnownFile = false): Obstacle | undefined {
    auditSpelling(path);
    requireHoldable(path);
    if (!isKnownFile && isTooLong(this.workingCopy.repo.root, path))
      throw systemRefusal("ENAMETOOLONG", this.files.pathOf(path));
    const folder = this.stateOf(parentOf(path));
    if (typeof folder === "object") return folder;
    this.requireWritableFolder(path);
    if (folder === "absent" || isKnownFile || this.isLeaving(path)) return undefined;
    const stats = this.files.stat(path);
    if (stats?.isDirectory()) return this.holds(path, () => true) ? { kind: "folder", path } : undefined;
    return stats && isTrackable(stats) ? { kind: "file", path } : undefined;
  }

  /** Throws if the file cannot be removed, because the way to it leads out of the working copy. */
  requireRemovable(path: string): void {
    this.files.audit(path);
  }

  requireLinkable(path: string, target: Buffer): void {
    const refusal = linkRefusal(this.files.pathOf(path), target);
    if (refusal && this.files.traits.hasSymbolicLinks) throw refusal;
  }

  /** @param present The tracked files now, which are listed only on a disk that ignores case. */
  requireDistinctNames(present: () => Iterable<string>): void {
    if (!this.fold) return;
    const staying = [...present()].filter((path) => !this.footprint.leaving.has(path));
    refuseCaseCollisions(new Set([...staying, ...this.footprint.arriving.keys()]), this.fold);
  }

  /** Whether the folder has a file, at any depth, that stays and passes the test. */
  holds(folder: string, test: (path: string) => boolean): boolean {
    return listDirectory(this.files.pathOf(folder)).some((name) => {
      const path = `${folder}/${name}`;
      return this.files.isDirectory(path) ? this.holds(path, test) : !this.isLeaving(path) && test(path);
    });
  }

  /** Whether any of the obstacle is something that the dirstate does not have. */
  isUntracked({ kind, path }: Obstacle): boolean {
    if (kind === "folder") return this.holds(path, (inside) => !this.isKnown(inside));
    return !this.isKnown(path) && (kind === "file" || !this.footprint.arriving.has(path));
  }

  /** The error that Mercurial meets when it writes `path` regardless. */
  refusal(path: string, obstacle: Obstacle): HgError {
    const { kind, path: directory } = obstacle;
    if (kind === "link above") return detourRefusal(path, { kind: "link", directory });
    if (kind === "repository above") return detourRefusal(path, { kind: "repository", directory });
    const code = { file: "EEXIST", folder: "ENOTEMPTY", "file above": "ENOTDIR" }[kind];
    return systemRefusal(code, this.files.pathOf(path));
  }

  private isLeaving(path: string): boolean {
    return this.leaving.has(this.fold?.(path) ?? path);
  }

  private stateOf(folder: string): FolderState {
    let state = this.folders.get(folder);
    if (state === undefined) {
      state = this.lookAt(folder);
      this.folders.set(folder, state);
    }
    return state;
  }

  private lookAt(path: string): FolderState {
    const above = this.stateOf(parentOf(path));
    if (typeof above === "object") return above;
    const arriving = this.footprint.arriving.get(path);
    if (arriving !== undefined) return { kind: arriving === "l" ? "link above" : "file above", path };
    if (above === "absent") return above;
    const { auditor } = this.files;
    // The auditor remembers the answer for the writing.
    const detour = auditor.obstacleTo(path);
    if (detour?.kind === "repository") return { kind: "repository above", path };
    if (auditor.isKnownDirectory(path)) return "present";
    if (this.isLeaving(path) || !this.files.exists(path)) return "absent";
    return { kind: detour ? "link above" : "file above", path };
  }

  private requireWritableFolder(path: string): void {
    let folder = parentOf(path);
    while (this.folders.get(folder) !== "present") folder = parentOf(folder);
    if (this.writableFolders.has(folder)) return;
    try {
      requireAccess(this.files.pathOf(folder), "changeNames");
    } catch (error) {
      throw isSystemError(error) ? systemRefusal(error.code, this.files.pathOf(path)) : error;
    }
    this.writableFolders.add(folder);
  }
}
