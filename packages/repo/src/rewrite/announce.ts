import type { Replacement } from "../evolution/create-markers.ts";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { NOTES_FILE, recordRewrite } from "../evolution/notes.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";

/** Oldest first, with a fold as one replacement however its command has spelt it. */
function grouped(repo: EvolvingHistory, replacements: readonly Replacement[]): Replacement[] {
  const revOf = (id: string) => repo.changeset(id).rev;
  const groups = new Map<string, { old: string[]; successors: readonly string[] }>();
  for (const { old, successors } of replacements) {
    const key = (successors.length > 0 ? successors : old).join();
    const group = groups.get(key) ?? { old: [], successors };
    group.old.push(...old);
    groups.set(key, group);
  }
  for (const { old } of groups.values()) old.sort((left, right) => revOf(left) - revOf(right));
  return [...groups.values()].sort((left, right) => revOf(left.old[0]) - revOf(right.old[0]));
}

/** Lets notes follow within the transaction, and tells listeners once it is permanent. */
export function announceRewrite(
  repo: EvolvingHistory,
  transaction: RepositoryTransaction,
  replacements: readonly Replacement[],
  operation: string,
): void {
  const { afterRewrite } = repo.hooks;
  if (!afterRewrite.isUsed() && !repo.storeDirectory.exists(NOTES_FILE)) return;
  const outcome = grouped(repo, replacements);
  recordRewrite(repo, transaction, outcome);
  const earlier = transaction.afterwards.rewritten;
  transaction.afterwards.rewritten = () => {
    earlier?.();
    afterRewrite.call(outcome, operation);
  };
}
