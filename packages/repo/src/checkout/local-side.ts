import type { Manifest } from "@amalgam/store/manifest/manifest";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";
import { changedNested } from "../history/nested-entries.ts";
import { manifestWithChanges, type Status } from "../history/status.ts";
import type { FileFlag, Tree } from "../history/tree.ts";
import type { PresentFiles } from "../preflight/merges.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";

/** The working copy as one scan found it. A file that is missing from the disk is not part of it. */
export class LocalSide implements Tree {
  readonly repo: History;
  readonly rev: number;
  readonly id: string;
  readonly parents: readonly Changeset[];
  readonly status: Status;
  readonly manifest: Manifest;
  readonly hasNestedChanges: boolean;

  constructor(
    private readonly workingCopy: WorkingCopy,
    found = workingCopy.status(),
    /** Whether a missing file counts as a change to a nested repository. */
    missing = false,
  ) {
    this.repo = workingCopy.repo;
    this.rev = workingCopy.rev;
    this.id = workingCopy.id;
    this.parents = workingCopy.parents;
    // A real file that the user has deleted leaves its stand-in as it was, and a checkout need not write that.
    const { standIns } = workingCopy;
    const isGone = (path: string) => standIns?.pathOf(path) === undefined || !standIns.isAsCommitted(path);
    const status = standIns ? { ...found, deleted: found.deleted.filter(isGone) } : found;
    this.status = status;
    this.hasNestedChanges = changedNested(workingCopy, missing).length > 0;
    // A change in a nested repository stands for one to the file that records it.
    const state = this.hasNestedChanges && this.repo.services.nesting?.state;
    const isImplied = state && workingCopy.has(state) && !status.deleted.includes(state);
    const changes = isImplied ? { ...status, modified: [...status.modified, state] } : status;
    this.manifest = manifestWithChanges(this.parents[0].manifest, changes, (path) => this.flag(path));
  }

  get hasChanges(): boolean {
    const { modified, added, removed, deleted } = this.status;
    return [modified, added, removed, deleted].some((paths) => paths.length > 0);
  }

  get presentFiles(): PresentFiles {
    const { workingCopy, manifest, status } = this;
    const missing = new Set(status.deleted);
    return {
      has: (path) => workingCopy.dirstate.isTracked(path) && !missing.has(path),
      paths: () => manifest.paths(),
    };
  }

  has(path: string): boolean {
    return this.manifest.has(path);
  }

  read(path: string): Buffer {
    return this.workingCopy.isLeftOut(path) ? this.parents[0].read(path) : this.workingCopy.read(path);
  }

  flag(path: string): FileFlag {
    return this.workingCopy.flag(path);
  }

  copySource(path: string): string | undefined {
    return this.has(path) ? this.workingCopy.copySource(path) : undefined;
  }

  copies(): ReadonlyMap<string, string> {
    return this.workingCopy.dirstate.copies;
  }
}
