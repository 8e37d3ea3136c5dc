import type { Matcher } from "@amalgam/match/matcher";
import type { PatchedFile } from "@amalgam/text/patch/apply";
import { reverseHunk } from "@amalgam/text/patch/split";
import type { Changeset } from "../history/changeset.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { applyChosen, chooseChanges, interactiveDiffOptions } from "./choose.ts";
import type { Operation } from "./prompts.ts";

function operationFor(target: Changeset): Operation {
  const { config, workingCopy } = target.repo;
  if (target.id !== workingCopy.parent1.id) return "apply";
  return config.boolean("experimental", "revert.interactive.select-to-keep") ? "keep" : "discard";
}

/**
 * Asks how far to take modified files back towards a changeset. Gives the stored contents and the flag that
 * each should have, leaving out those of which nothing was chosen. Changes nothing.
 *
 * @param matcher The user's patterns.
 */
export function chooseRevertedFiles(
  repo: WorkingRepository,
  target: Changeset,
  paths: readonly string[],
  matcher: Matcher,
): Map<string, PatchedFile> {
  const { workingCopy } = repo;
  const operation = operationFor(target);
  const [before, after] = operation === "apply" ? [workingCopy, target] : [target, workingCopy];
  const present = paths.filter((path) => workingCopy.files.isFileOrLink(path));
  const options = interactiveDiffOptions(repo, "revert");
  const reverted = new Map<string, PatchedFile>();
  for (const { diff, hunks } of chooseChanges(
    { before, after, paths: present, matcher, operation },
    options,
  )) {
    const [start, goal] = operation === "discard" ? [diff.after, diff.before] : [diff.before, diff.after];
    if (!goal) continue;
    const steps = operation === "discard" ? hunks.map(reverseHunk) : hunks;
    const contents = diff.binary ? goal.contents : applyChosen(repo, diff.path, start, steps);
    reverted.set(diff.path, { contents, flag: goal.flag });
  }
  return reverted;
}
