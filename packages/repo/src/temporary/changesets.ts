// Changesets that live only inside a transaction, to carry uncommitted work through merges and into bundles.
import { graftOnto, type WorkingGraftOptions } from "../checkout/branch-merge.ts";
import type { Changeset } from "../history/changeset.ts";
import type { Status } from "../history/status.ts";
import type { MergeCounts } from "../merge/resolver.ts";
import { beginTransaction } from "../transaction/begin.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { HeldFiles } from "./held-files.ts";

interface TemporaryGraftOptions extends Omit<WorkingGraftOptions, "beforeWriting"> {
  /** What follows may still be refused, so that even a clean merge has to be reversible. */
  readonly tentative?: boolean;
}

export interface TemporaryWork {
  /** If this fails, or leaves conflicts and the work then fails, the files get back what they had. */
  graft(other: Changeset, ancestor: Changeset, options: TemporaryGraftOptions): MergeCounts;
  /** Makes the transaction final. */
  keep(): void;
}

function graftHolding(
  repo: WorkingRepository,
  held: HeldFiles,
  ...[other, ancestor, options]: Parameters<TemporaryWork["graft"]>
): MergeCounts {
  const parent = repo.workingCopy.parent1;
  let before: Status | undefined;
  const beforeWriting = (status: Status) => {
    before = status;
    held.holdUncommitted(ancestor.manifest.diff(other.manifest).keys(), status);
  };
  let counts: MergeCounts | undefined;
  try {
    counts = graftOnto(repo, other, ancestor, { ...options, beforeWriting });
    return counts;
  } finally {
    // The user's own changes may be about to lose their temporary commit, and then the files must have them back.
    if (before && (!counts || counts.unresolved > 0 || options.tentative))
      held.holdChanges(parent, before.deleted);
  }
}

function runAndUndo<Result>(
  repo: WorkingRepository,
  name: string,
  body: (keep: () => void) => Result,
): Result {
  const { close, abort } = beginTransaction(repo, name, { report() {} });
  let isKept = false;
  let result: Result;
  try {
    result = body(() => {
      isKept = true;
      close();
    });
    if (result instanceof Promise) throw new TypeError("work on temporary changesets must be synchronous");
  } catch (error) {
    if (!isKept) abort();
    throw error;
  }
  if (isKept) return result;
  const dirstate = repo.workingCopy.dirstate.snapshot();
  const { branch } = repo.workingCopy;
  abort();
  if (repo.workingCopy.branch !== branch) repo.workingCopy.setBranch(branch);
  repo.workingCopy.dirstate.restore(dirstate);
  repo.workingCopy.save();
  return result;
}

/**
 * Runs `body` in a transaction that is then undone, except for the dirstate and branch that it ends with. If it
 * throws, they are undone too.
 */
export function withTemporaryChangesets<Result>(
  repo: WorkingRepository,
  name: string,
  body: (work: TemporaryWork) => Result,
): Result {
  if (repo.currentTransaction) throw new Error("temporary changesets need a transaction of their own");
  const held = new HeldFiles(repo);
  return repo.withLocks(() => {
    try {
      return runAndUndo(repo, name, (keep) =>
        body({
          graft: (...request) => graftHolding(repo, held, ...request),
          keep() {
            keep();
            held.release();
          },
        }),
      );
    } catch (error) {
      held.restore();
      throw error;
    }
  });
}
