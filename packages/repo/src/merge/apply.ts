// Carries out a plan: first on the files, then on the records of what is tracked.
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { parentOf } from "@amalgam/match/paths";
import type { Changeset } from "../history/changeset.ts";
import type { FileFlag } from "../history/tree.ts";
import { COMBINE_KINDS, type MergePlan, type Reporter } from "./plan/plan.ts";
import type { MergeTarget } from "./plan/target.ts";
import { type MergeCounts, Resolver } from "./resolver.ts";
import type { MergeState } from "./state/state.ts";
import { MergeHalted } from "./tools/merge-file.ts";

export class PlanExecution {
  private readonly resolver: Resolver;
  private readonly counts = { updated: 0, removed: 0 };

  constructor(
    private readonly plan: MergePlan,
    private readonly target: MergeTarget,
    private readonly other: Changeset,
    private readonly state: MergeState,
    private readonly reporter: Reporter,
  ) {
    this.resolver = new Resolver(state, target, reporter);
    for (const [path, notes] of plan.extras) state.extras.set(path, notes);
  }

  /**
   * Keeps the local versions of the files that are to be merged, before any is replaced, and frees the names of
   * those that move.
   *
   * @param saveState Makes the merge state outlast a crash.
   */
  preserveLocalVersions(saveState: () => void = () => {}): void {
    const merges = this.plan.select(...COMBINE_KINDS);
    for (const [path, action] of merges) this.resolver.add(path, action);
    if (merges.length > 0) saveState();
    for (const [path, { move, localPath }] of merges) {
      if (move && localPath !== undefined && localPath !== path) this.target.remove(localPath);
    }
  }

  /** Everything that needs no merge tool. Removals come first, because they may make room for the rest. */
  applySimpleActions(onFile: (path: string) => void = () => {}): void {
    const { plan, target } = this;
    this.notePathConflicts();
    this.removeFiles(onFile);
    for (const [path, { from }] of plan.select("move-aside")) {
      if (target.exists(from)) this.move(from, path, target.flag(from));
    }
    for (const [path, action] of plan.select("get", "move-local", "get-moved", "set-flag")) {
      if (action.kind === "set-flag") target.setFlag(path, action.flag);
      else if (action.kind === "move-local") this.move(action.from, path, action.flag);
      else this.fetch(action.kind === "get" ? path : action.from, path, action.flag);
      this.counts.updated++;
      onFile(path);
    }
  }

  mergeFiles(saveState: () => void = () => {}): MergeCounts {
    const { resolver, counts } = this;
    const merges = this.plan.select(...COMBINE_KINDS);
    for (const [path] of merges) this.target.makeRoom(path);
    const isWorthSaving = this.state.isActive;
    try {
      for (const [path] of merges) resolver.resolve(path);
    } catch (error) {
      if (!(error instanceof MergeHalted)) throw error;
    } finally {
      if (isWorthSaving) saveState();
    }
    return {
      updated: counts.updated + resolver.counts.updated,
      merged: resolver.counts.merged,
      removed: counts.removed + resolver.counts.removed,
      unresolved: this.state.unresolved().length,
    };
  }

  /** Records a merge that makes the other side the second parent. */
  recordBranchMerge(): void {
    const { plan, target } = this;
    this.recordDepartures(true);
    for (const [path] of plan.select("set-flag")) target.track(path, { tracked: true, inParent1: true });
    for (const [path] of plan.select("get")) {
      target.track(path, { tracked: true, inParent1: target.trackingOf(path)?.inParent1, fromMerge: true });
    }
    for (const [path, { localPath = path, otherPath = path, move }] of plan.select("merge")) {
      target.track(path, {
        tracked: true,
        inParent1: localPath === path || target.trackingOf(path)?.inParent1,
        fromMerge: true,
      });
      if (localPath === otherPath) continue;
      if (move) target.track(localPath, { inParent1: true });
      target.markCopied(path, localPath === path ? otherPath : localPath);
    }
    for (const [path, { kind, from }] of plan.select("move-local", "get-moved")) {
      target.track(path, { tracked: true });
      if (kind === "move-local") target.track(from, { inParent1: true });
      target.markCopied(path, from);
    }
  }

  /** Records an update, which makes the other side the only parent. The caller records the `get` actions. */
  recordUpdate(): void {
    const { plan, target } = this;
    const inParent = { tracked: true, inParent1: true };
    this.recordDepartures(false);
    for (const [path] of plan.select("set-flag")) target.track(path, inParent);
    for (const [path, { localPath = path, otherPath, move }] of plan.select("merge")) {
      if (otherPath === path) target.track(path, inParent);
      // It has followed a folder that was renamed here, and the new parent has it under its old name.
      else if (otherPath !== undefined && !target.trackingOf(otherPath)) {
        target.track(otherPath, { inParent1: true });
        target.markCopied(path, otherPath);
      }
      if (move) target.track(localPath, {});
    }
    for (const [path, { kind, from }] of plan.select("move-local", "get-moved")) {
      // The new parent lacks the file under this name, so it is an addition.
      target.track(path, { tracked: true });
      if (kind === "move-local") target.track(from, {});
      else {
        target.track(from, { inParent1: true });
        target.markCopied(path, from);
      }
    }
  }

  private recordDepartures(isBranchMerge: boolean): void {
    const { plan, target } = this;
    for (const [path] of plan.select("remove")) target.track(path, { inParent1: isBranchMerge });
    for (const [path] of plan.select("forget")) target.track(path, {});
    for (const [path, { from, copySource }] of plan.select("move-aside")) {
      target.track(path, { tracked: true });
      target.markCopied(path, copySource);
      target.track(from, { inParent1: from === copySource });
    }
    this.resolver.recordConsequences(isBranchMerge);
  }

  private notePathConflicts(): void {
    for (const [path, { renamedTo, origin }] of this.plan.select("path-conflict")) {
      this.reporter.status(
        `${path}: path conflict - a file or link has the same name as a directory\n` +
          `the ${origin === "l" ? "local" : "remote"} file has been renamed to ${renamedTo}\n` +
          `resolve manually then use 'hg resolve --mark ${path}'\n`,
      );
      this.state.entries.set(path, { kind: "path", resolved: false, renamedTo, origin });
    }
  }

  private removeFiles(onFile: (path: string) => void): void {
    const paths = this.plan.select("remove").map(([path]) => path);
    for (const [index, path] of paths.entries()) {
      this.reporter.note(`removing ${path}\n`);
      const keepDirectories = index + 1 < paths.length && parentOf(paths[index + 1]) === parentOf(path);
      try {
        this.target.remove(path, { keepDirectories });
      } catch (error) {
        if (!isSystemError(error)) throw error;
        this.reporter.warn(`update failed to remove ${path}: ${reasonOf(error)}!\n`);
      }
      this.counts.removed++;
      onFile(path);
    }
  }

  private fetch(from: string, to: string, flag: FileFlag): void {
    this.reporter.note(from === to ? `getting ${to}\n` : `getting ${from} to ${to}\n`);
    this.target.makeRoom(to);
    this.target.take(to, this.other, from, flag);
  }

  private move(from: string, to: string, flag: FileFlag): void {
    this.reporter.note(`moving ${from} to ${to}\n`);
    this.target.makeRoom(to);
    this.target.write(to, this.target.read(from), flag);
    this.target.remove(from);
  }
}
