// Lets extensions answer a conflict before any tool is asked, and hear how one was resolved.
import { isConflict, mergeRegions } from "@amalgam/text/merge3";
import type { ConflictAnswer, FileConflict } from "../../history/hooks.ts";
import type { FileMerge, Outcome } from "./file-merge.ts";
import { obstacleIn } from "./text.ts";
import { WHOLE_FILE_MERGES } from "./whole-file.ts";

/** Undefined if the file merges by itself. */
function conflictIn(merge: FileMerge): Omit<FileConflict, "resolve"> | undefined {
  const { repo, path, base, local, other } = merge;
  const hasLines = [local, other].every(({ flag, isMissing }) => flag !== "l" && !isMissing);
  const regions =
    hasLines && !obstacleIn(merge)
      ? mergeRegions(base.contents, local.contents, other.contents, repo.store.accelerator)
      : undefined;
  if (regions && !regions.some(isConflict)) return undefined;
  return {
    path,
    source: other.changeset,
    local: local.isMissing ? undefined : local.contents,
    other: other.isMissing ? undefined : other.contents,
    regions,
  };
}

/** Undefined if the file is left to its tool. */
export function offerConflict(merge: FileMerge): Outcome | undefined {
  const { repo, target, reporter, display, path, local } = merge;
  const conflict = repo.hooks.fileConflict.isUsed() && conflictIn(merge);
  if (!conflict) return undefined;
  const answers: [answer: ConflictAnswer, remark?: string][] = [];
  repo.hooks.fileConflict.call({ ...conflict, resolve: (...given) => void answers.push(given) });
  if (answers.length === 0) return undefined;
  const [[answer, remark]] = answers;
  reporter.status(`merging ${display(path)}\n`);
  if (remark) reporter.status(`${remark}\n`);
  if (typeof answer === "string") return WHOLE_FILE_MERGES[`:${answer}`](merge);
  target.write(path, answer, local.flag);
  return "merged";
}

/** The target holds the result. */
export function announceResolution(merge: FileMerge): void {
  const { repo, target, path } = merge;
  const conflict = target.isOnDisk && repo.hooks.conflictResolved.isUsed() && conflictIn(merge);
  if (!conflict) return;
  repo.hooks.conflictResolved.call({
    ...conflict,
    result: target.exists(path) ? target.read(path) : undefined,
  });
}
