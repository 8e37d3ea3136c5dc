import { matchAll, matchExactly } from "@amalgam/match/matcher";
import { type CommitOptions, commitWorkingCopy } from "@amalgam/repo/commit/working-copy";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { withChosenChanges } from "@amalgam/repo/interactive/record";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";

/** Asks which changes to commit, and commits those. */
export function commitPickedChanges(repo: WorkingRepository, options: CommitOptions): Changeset | undefined {
  const { matcher = matchAll(), user } = options;
  return withChosenChanges(repo, matcher, { user, allowUnfinished: true }, (paths) =>
    commitWorkingCopy(repo, { ...options, matcher: matchExactly(paths) }),
  );
}
