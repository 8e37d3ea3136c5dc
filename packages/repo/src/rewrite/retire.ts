import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { oldIdsOf, withoutUnchanged } from "./invariants.ts";
import type { ProgressRecord } from "./progress-record.ts";
import { type Replacement, type ReplaceOptions, replaceChangesets } from "./replace.ts";
import { SingleWrite } from "./write-once.ts";

interface Conclusion {
  /** Whether the successors may wait outside the store until the strip. */
  readonly mayWriteOnce: boolean;
  /** Makes the successors permanent, and the real working copy match. */
  conclude(): void;
}

/** The end of a rewrite whose outcome has been checked: the old changesets go, and its state with them. */
export function retire(
  repo: WorkingRepository,
  record: ProgressRecord,
  replacements: readonly Replacement[],
  options: ReplaceOptions,
  { mayWriteOnce, conclude }: Conclusion,
): void {
  const once = new SingleWrite(repo);
  if (mayWriteOnce) once.attempt(oldIdsOf(withoutUnchanged(replacements)), options);
  once.around(() => {
    conclude();
    if (replacements.length === 0 && !options.bookmarkMoves?.size) return;
    repo.transaction("cleanup", (transaction) => {
      // Once bookmarks have moved and the originals are going, an abort would strip the only copies.
      record.removeStateFile(transaction);
      replaceChangesets(repo, replacements, { ...options, savedStrip: once.saved });
      once.noteBookmarks();
    });
  });
  // Rolling back just the last of a rewrite's transactions would leave it half done.
  repo.storeDirectory.remove("undo");
}
