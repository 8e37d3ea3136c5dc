import { clearInterruptionMark } from "../checkout/working-merge.ts";
import type { Changeset } from "../history/changeset.ts";
import { changedFiles, type Status } from "../history/status.ts";
import type { FileFlag } from "../history/tree.ts";
import { MergeState } from "../merge/state/state.ts";
import { isOtherSpelling } from "../working-copy/letter-case.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";

/**
 * What files held before something was merged into them. It is kept in memory, because a failure rolls back the
 * temporary commit that has the user's changes.
 */
export class HeldFiles {
  /** As on disk. Undefined for a file that did not exist. */
  private readonly files = new Map<
    string,
    { readonly contents: Buffer; readonly flag: FileFlag } | undefined
  >();
  private isMerged = false;

  constructor(private readonly repo: WorkingRepository) {}

  /** To be called before the merge, for what no changeset has. */
  holdUncommitted(arriving: Iterable<string>, status: Status): void {
    const { workingCopy } = this.repo;
    const { files } = workingCopy;
    const paths = [
      ...[...arriving].filter((path) => !workingCopy.dirstate.isTracked(path)),
      ...changedFiles(status),
    ];
    for (const path of paths.filter((each) => !this.files.has(each) && files.isReachable(each))) {
      const isFile = files.isFileOrLink(path) && !isOtherSpelling(workingCopy, path);
      this.files.set(path, isFile ? { contents: files.read(path), flag: workingCopy.flag(path) } : undefined);
    }
  }

  /** To be called after the merge, or its failure. `before` has the tracked files as they were, but for the `missing`. */
  holdChanges(before: Changeset, missing: readonly string[]): void {
    const { workingCopy } = this.repo;
    const status = workingCopy.status();
    const gone = status.deleted.filter((path) => !missing.includes(path));
    for (const path of [...changedFiles(status), ...gone].filter((each) => !this.files.has(each))) {
      const flag = before.flag(path);
      const stored = before.has(path) ? before.read(path) : undefined;
      this.files.set(
        path,
        stored && { contents: workingCopy.filters.toWorking(stored, { path, flag }), flag },
      );
    }
    this.isMerged = true;
  }

  release(): void {
    this.isMerged = false;
  }

  restore(): void {
    if (!this.isMerged) return;
    const { files } = this.repo.workingCopy;
    for (const [path, file] of this.files) {
      if (!file && files.isReachable(path) && files.isFileOrLink(path)) files.remove(path);
    }
    for (const [path, file] of this.files) if (file) files.write(path, file.contents, file.flag);
    MergeState.clear(this.repo);
    clearInterruptionMark(this.repo);
  }
}
