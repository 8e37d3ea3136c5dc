import { asBuffer } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { NULL_ID } from "@amalgam/base/node-id";
import { reportCounts } from "@amalgam/repo/checkout/checkout";
import { prepareRestore, type RestoredFile, trackingChanges } from "@amalgam/repo/checkout/restore";
import { update } from "@amalgam/repo/checkout/update";
import { mergedUnseen } from "@amalgam/repo/commit/unseen";
import type { History } from "@amalgam/repo/history/history";
import { nestedStates } from "@amalgam/repo/history/nested-entries";
import { activeSubbranch } from "@amalgam/repo/history/subbranches";
import type { MergeCounts } from "@amalgam/repo/merge/resolver";
import { MergeState } from "@amalgam/repo/merge/state/state";
import { Backups } from "@amalgam/repo/preflight/backups";
import { blocksCheckoutOf, requireNoObstacles } from "@amalgam/repo/preflight/obstacles";
import { revertFiles } from "@amalgam/repo/revert/revert";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { findRenames } from "@amalgam/repo/tracking/similarity";
import { markCopied } from "@amalgam/repo/tracking/track";
import { isOtherSpelling } from "@amalgam/repo/working-copy/letter-case";
import { moveParent } from "@amalgam/repo/working-copy/move-parent";
import { bringIn, leaveOut, misfits } from "@amalgam/repo/working-copy/partial";
import { matchPatterns, pathDisplay } from "@amalgam/repo/working-copy/patterns";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { FileSelection, Restoration, WorkingCopy } from "../interfaces/working-copy.ts";
import { publicChangeset, storedChangeset } from "../values/changeset.ts";
import { filteredWorkingCopy } from "./filters.ts";
import { mergingWorkingCopy } from "./merging.ts";

export function matcherOf(repo: History, { patterns, include, exclude }: FileSelection) {
  return matchPatterns(repo.workingCopy, patterns, { include, exclude });
}

function restoredFiles(repo: History, { files }: Restoration): Map<string, RestoredFile | undefined> {
  const restored = new Map<string, RestoredFile | undefined>();
  for (const [path, file] of files) {
    if (file && "id" in file) {
      const changeset = storedChangeset(repo, file);
      const version = { read: () => changeset.read(path), flag: changeset.flag(path), changeset };
      restored.set(path, changeset.has(path) ? version : undefined);
    } else
      restored.set(path, file ? { read: () => asBuffer(file.contents), flag: file.flag ?? "" } : undefined);
  }
  return restored;
}

function reportAnyCounts({ ui }: RepositoryStorage, counts: MergeCounts): void {
  if (Object.values(counts).some((count) => count > 0)) reportCounts(ui, counts);
}

export function publicWorkingCopy(repo: WorkingRepository): WorkingCopy {
  const { workingCopy } = repo;
  const { files } = workingCopy;
  const locked = (action: () => unknown) => void repo.withWorkingCopyLock(action);
  const audited = (path: string) => {
    files.audit(path);
    return path;
  };
  const checkout: WorkingCopy["checkout"] = (changeset, { clean, merge } = {}) =>
    update(repo, storedChangeset(repo, changeset), { clean, check: merge ? "linear" : "noconflict" });
  return {
    ...filteredWorkingCopy(repo),
    ...mergingWorkingCopy(repo),
    get parent() {
      return publicChangeset(workingCopy.parent1);
    },
    get secondParent() {
      return workingCopy.isMerge ? publicChangeset(workingCopy.parent2) : undefined;
    },
    get parentIds() {
      const [first, second] = workingCopy.dirstate.parents;
      return second !== NULL_ID ? [first, second] : first !== NULL_ID ? [first] : [];
    },
    get branch() {
      return workingCopy.branch;
    },
    get subbranch() {
      return activeSubbranch(repo);
    },
    setBranch: (name) => locked(() => workingCopy.setBranch(name)),
    setSecondParent: (changeset) =>
      locked(() =>
        workingCopy.setParents(workingCopy.parent1.id, changeset && storedChangeset(repo, changeset).id),
      ),

    status: ({ unknown, ignored, clean, ...selection } = {}) =>
      workingCopy.status({ unknown, ignored, clean, matcher: matcherOf(repo, selection) }),

    misfits: () => misfits(workingCopy),
    bringIn: (paths) => locked(() => bringIn(workingCopy, paths)),
    leaveOut: (paths) => repo.withWorkingCopyLock(() => leaveOut(workingCopy, paths)),
    trackingChanges: () => trackingChanges(workingCopy),
    nested: () => nestedStates(workingCopy),
    // What a graft has changed outside a narrow clone shows in no file.
    isDirty: () =>
      workingCopy.isDirty({ missing: true }) ||
      (repo.store.narrowing !== undefined &&
        mergedUnseen(workingCopy.parent1, MergeState.read(repo)).length > 0),
    requireClean: (options) => workingCopy.requireClean({ hint: options?.hint }),

    canHold: (path) => files.isAcceptable(path),
    read: (path) =>
      files.isFileOrLink(audited(path)) && !isOtherSpelling(workingCopy, path)
        ? workingCopy.read(path)
        : undefined,
    flag: (path) => workingCopy.flag(audited(path)),
    write: (path, contents, flag) => locked(() => workingCopy.write(audited(path), asBuffer(contents), flag)),
    backUp: (paths) => locked(() => new Backups(repo).copyAside(paths.map(audited))),
    add: (paths) =>
      locked(() => {
        const missing = paths.find((path) => !files.isFileOrLink(audited(path)));
        if (missing !== undefined) throw new HgError("input", `${missing}: no such file to add`);
        for (const path of paths) workingCopy.dirstate.track(path);
      }),
    recordRenames: (added, removed, similarity) =>
      repo.withWorkingCopyLock(() => {
        const renames = findRenames(repo, added.map(audited), removed, similarity);
        for (const { source, target } of renames) markCopied(repo, source, target);
        return renames;
      }),
    forget: (paths) =>
      locked(() => {
        for (const path of paths) workingCopy.dirstate.untrack(path);
      }),
    remove: (paths) =>
      locked(() => {
        for (const path of paths.map(audited)) {
          files.remove(path);
          workingCopy.dirstate.untrack(path);
        }
      }),
    blocksCheckoutOf(path, changeset) {
      const file = workingCopy.dirstate.get(path) ? undefined : changeset.file(path);
      return file !== undefined && blocksCheckoutOf(repo, path, () => file.read());
    },
    requireNoObstacles: (changeset, only) => requireNoObstacles(repo, storedChangeset(repo, changeset), only),
    prepareRestore(restoration) {
      const parent = (index: number) => repo.changeset(restoration.parents[index]?.id ?? NULL_ID);
      const files = restoredFiles(repo, restoration);
      return prepareRestore(workingCopy, { ...restoration, parents: [parent(0), parent(1)], files });
    },
    moveParent: (changeset) => locked(() => moveParent(workingCopy, storedChangeset(repo, changeset))),
    checkout,
    update(changeset, { clean, report } = {}) {
      const counts = checkout(changeset, { clean });
      if (report) reportAnyCounts(repo, counts);
    },
    revert: (changeset, selection = {}) =>
      revertFiles(repo, storedChangeset(repo, changeset), matcherOf(repo, selection), {
        display: pathDisplay(repo, true),
      }),
    save: () => locked(() => workingCopy.save()),
    withLock: (action) => repo.withWorkingCopyLock(action),
  };
}
