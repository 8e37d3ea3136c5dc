// Lets extensions answer a conflict before any tool is asked.
import { isConflict, mergeRegions } from "@amalgam/text/merge3";
import type { ConflictAnswer } from "../../history/hooks.ts";
import type { FileMerge, Outcome } from "./file-merge.ts";
import { obstacleIn } from "./text.ts";
import { WHOLE_FILE_MERGES } from "./whole-file.ts";

/** Undefined if the file is left to its tool. */
export function offerConflict(merge: FileMerge): Outcome | undefined {
  const { repo, target, reporter, display, path, base, local, other } = merge;
  if (!repo.hooks.fileConflict.isUsed()) return undefined;
  const hasLines = [local, other].every(({ flag, isMissing }) => flag !== "l" && !isMissing);
  const regions =
    hasLines && !obstacleIn(merge)
      ? mergeRegions(base.contents, local.contents, other.contents, repo.store.accelerator)
      : undefined;
  if (regions && !regions.some(isConflict)) return undefined;
  let answer: ConflictAnswer | undefined;
  repo.hooks.fileConflict.call({
    path,
    source: other.changeset,
    local: local.isMissing ? undefined : local.contents,
    other: other.isMissing ? undefined : other.contents,
    regions,
    resolve(given) {
      answer ??= given;
    },
  });
  if (answer === undefined) return undefined;
  reporter.status(`merging ${display(path)}\n`);
  if (typeof answer === "string") return WHOLE_FILE_MERGES[`:${answer}`](merge);
  target.write(path, answer, local.flag);
  return "merged";
}
