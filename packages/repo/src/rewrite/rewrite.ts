import { isHgError } from "@amalgam/base/errors";
import { isSystemError } from "@amalgam/base/system-errors";
import { withMergeTool } from "../merge/tools/choice.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { BrokenInvariant, VetoedReplacement } from "./broken-invariant.ts";
import { Rewriter } from "./rewriter.ts";
import type { RewriteOptions } from "./types.ts";

/**
 * After a conflict, a refused message, Ctrl-C in the editor or the like, leaves the work where `--continue` can
 * take it up. After anything else, only what was already permanent stays.
 */
function stop(repo: RepositoryStorage, rewriter: Rewriter, error: unknown): void {
  const wasRolledBack = rewriter.record.inTransaction && !repo.currentTransaction;
  if (rewriter.isWriting || wasRolledBack) return;
  const keepsWork = isHgError(error)
    ? error.kind !== "storage" && !(error instanceof BrokenInvariant || error instanceof VetoedReplacement)
    : !isSystemError(error) &&
      (rewriter.isEditing || rewriter.holdsMergeOnDisk || rewriter.isBetweenStepsOnDisk);
  if (!keepsWork) return;
  try {
    rewriter.stop();
  } catch (obstacle) {
    // The user needs to hear why the rewrite stopped. It is rolled back, so the obstacle no longer matters.
    if (!isHgError(obstacle)) throw obstacle;
  }
}

function run<Result>(
  repo: WorkingRepository,
  options: RewriteOptions,
  plan: (rewriter: Rewriter) => Result,
): Result {
  // Inside another's transaction nothing can be kept for later: a stop rolls everything back.
  const rewriter = new Rewriter(repo, repo.currentTransaction ? { ...options, state: undefined } : options);
  const fail = (error: unknown): never => {
    try {
      if (!options.dryRun && !options.inMemory && !options.atomic) stop(repo, rewriter, error);
    } finally {
      rewriter.record.rollBack();
    }
    throw error;
  };
  const attempt = <Value>(action: () => Value): Value => {
    try {
      return action();
    } catch (error) {
      return fail(error);
    }
  };
  const end = <Value>(value: Value): Value => {
    if (!options.dryRun) attempt(() => rewriter.end());
    rewriter.record.rollBack();
    return value;
  };
  const result = attempt(() => plan(rewriter));
  if (!(result instanceof Promise)) return end(result);
  if (!options.mayAwait) fail(new TypeError("a rewrite's plan must be synchronous"));
  return result.then(end, fail) as Result;
}

/** Takes the locks and runs a plan on the rewrite engine. */
export function rewrite<Result>(
  repo: WorkingRepository,
  options: RewriteOptions,
  plan: (rewriter: Rewriter) => Result,
): Result {
  const work = () => withMergeTool(repo, options.tool, () => run(repo, options, plan));
  // A hook would find neither the files nor the changesets of a dry run.
  return repo.withLocks(options.dryRun ? () => repo.hooks.withoutEvents(work) : work);
}
