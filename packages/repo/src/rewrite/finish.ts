import type { NodeId } from "@amalgam/base/node-id";
import type { Changeset } from "../history/changeset.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { oldIdsOf, withoutUnchanged } from "./invariants.ts";
import { checkedOutcome, followerOf } from "./outcome.ts";
import type { ProgressRecord } from "./progress-record.ts";
import { keepPrivate, type Replacement, type ReplaceOptions, replaceChangesets } from "./replace.ts";
import type { FinishOptions, RewriteOptions } from "./types.ts";
import { SingleWrite } from "./write-once.ts";

/** What the end of a rewrite needs of its engine. */
interface Ending {
  readonly repo: WorkingRepository;
  readonly options: RewriteOptions;
  readonly record: ProgressRecord;
  /** The parent of the checkout, in memory or on disk. */
  readonly parent: Changeset;
  /** What `replace` has done, by old id. It is emptied once the outcome is accepted. */
  readonly replaced: Map<NodeId, Changeset>;
  /** Whether the rewrite began inside a transaction of its caller's. */
  readonly isInsideAnother: boolean;
  follow(successor: Changeset): void;
  /** Makes the successors permanent, and the real working copy match. */
  conclude(): void;
}

/** The old changesets go, and the rewrite's state with them. */
function retire(ending: Ending, replacements: readonly Replacement[], options: ReplaceOptions): void {
  const { repo, record } = ending;
  const once = new SingleWrite(repo);
  if (record.inTransaction && !ending.isInsideAnother && !options.sparesAncestors)
    once.attempt(oldIdsOf(withoutUnchanged(replacements)), options);
  once.around(() => {
    ending.conclude();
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

/** Checks the outcome, has the checkout follow it, and puts the successors in the old changesets' place. */
export function finishRewrite(ending: Ending, given: readonly Replacement[], options: FinishOptions): void {
  const { repo, record, replaced } = ending;
  const { operation, inMemory, atomic, state } = ending.options;
  const isNested = repo.currentTransaction !== undefined && !record.inTransaction;
  const sparesAncestors = options.sparesAncestors || record.wasStopped;
  const replacements = checkedOutcome(repo, given, replaced, {
    operation,
    wasStopped: record.wasStopped,
    // Inside another's transaction, they may yet be moved before it closes.
    checksDescendants: !sparesAncestors && !isNested,
  });
  if (inMemory && replacements.length > 0)
    throw new TypeError("a rewrite with inMemory can only add changesets");
  replaced.clear();
  if (repo.currentTransaction) keepPrivate(repo, repo.currentTransaction, replacements);
  const marks = !options.strips && repo.obsolescence.isEnabled("createmarkers");
  const follower =
    options.keepsCheckout && marks ? undefined : followerOf(repo, ending.parent, replacements, operation);
  const settings = { ...options, operation, sparesAncestors };
  // In one transaction with the successors, no hook, limit on heads or count of orphans sees both versions alive.
  const marksAtOnce = marks && atomic && !state && record.inTransaction;
  if (marksAtOnce) replaceChangesets(repo, replacements, settings);
  if (follower) ending.follow(follower);
  retire(ending, marksAtOnce ? [] : replacements, settings);
}
