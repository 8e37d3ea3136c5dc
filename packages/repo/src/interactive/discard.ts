import type { Matcher } from "@amalgam/match/matcher";
import { reverseHunk } from "@amalgam/text/patch/split";
import type { Changeset } from "../history/changeset.ts";
import { changedFiles, statusBetween } from "../history/status.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { applyChosen, chooseChanges, interactiveDiffOptions } from "./choose.ts";

/** Asks which of a changeset's changes to discard. Gives what remains of those files: undefined if no change does. */
export function chooseDiscards(
  repo: WorkingRepository,
  changeset: Changeset,
  matcher: Matcher,
): Map<string, Buffer | undefined> {
  const before = changeset.parent1;
  const paths = changedFiles(statusBetween(before, changeset, { matcher }));
  const offer = { before, after: changeset, paths, matcher, operation: "discard" } as const;
  const remains = new Map<string, Buffer | undefined>();
  for (const { diff, hunks } of chooseChanges(offer, interactiveDiffOptions(repo, "commit"))) {
    const contents =
      diff.after && !diff.binary
        ? applyChosen(repo, diff.path, diff.after, hunks.map(reverseHunk))
        : undefined;
    const isWhole = contents?.equals(diff.before?.contents ?? Buffer.alloc(0)) ?? true;
    remains.set(diff.path, isWhole ? undefined : contents);
    if (isWhole && diff.origin === "rename" && diff.before) remains.set(diff.before.path, undefined);
  }
  return remains;
}
