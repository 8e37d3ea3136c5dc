// What must hold of every replacement, whoever planned it. docs/reliability.md states the same for users.
import { isHgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID, shortId } from "@amalgam/base/node-id";
import { descendants } from "@amalgam/store/revlog/graph";
import type { Replacement } from "../evolution/create-markers.ts";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { SuccessorsSets } from "../evolution/successors-sets.ts";
import type { History } from "../history/history.ts";
import { PUBLIC } from "../storage/phase.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { BrokenInvariant, VetoedReplacement } from "./broken-invariant.ts";

export function oldIdsOf(replacements: readonly Replacement[]): Set<NodeId> {
  return new Set(replacements.flatMap(({ old }) => old));
}

/** The replacements without these old changesets, which then stay. */
export function without(replacements: readonly Replacement[], stays: (id: NodeId) => boolean): Replacement[] {
  return replacements
    .map(({ old, successors }) => ({ old: old.filter((id) => !stays(id)), successors }))
    .filter(({ old }) => old.length > 0);
}

/** A changeset that came out of a rewrite unchanged is its own successor, and must not go. */
export function withoutUnchanged(replacements: readonly Replacement[]): Replacement[] {
  const unchanged = new Set(
    replacements.flatMap(({ old, successors }) => old.filter((id) => successors.includes(id))),
  );
  return without(replacements, (id) => unchanged.has(id));
}

/** For each changeset that goes, those that stand for it in the end. Throws if successors lead in a circle. */
export function finalSuccessors(
  replacements: readonly Replacement[],
  operation: string,
): Map<NodeId, NodeId[]> {
  const direct = new Map<NodeId, readonly NodeId[]>();
  for (const { old, successors } of replacements) {
    for (const id of old) direct.set(id, [...(direct.get(id) ?? []), ...successors]);
  }
  const final = new Map<NodeId, NodeId[]>();
  // From the last, so that each link of a chain of folds finds the end of it known.
  for (const [id, first] of [...direct].reverse()) {
    const reached = new Set(first);
    for (const each of reached)
      for (const next of final.get(each) ?? direct.get(each) ?? []) reached.add(next);
    if (reached.has(id))
      throw new BrokenInvariant(operation, `${shortId(id)} would go, and so would all that replaces it`);
    final.set(
      id,
      [...reached].filter((each) => !direct.has(each)),
    );
  }
  return new Map([...final].reverse());
}

function findDivergence(repo: EvolvingHistory, replacements: readonly Replacement[]): string | undefined {
  const { obsolescence } = repo;
  if (!obsolescence.isEnabled("createmarkers") || obsolescence.isEnabled("allowdivergence")) return undefined;
  const going = oldIdsOf(replacements);
  const latest = new SuccessorsSets(repo);
  const claimed = new Map<NodeId, string>();
  for (const { old, successors } of replacements.filter((each) => each.successors.length > 0)) {
    for (const id of old) {
      const isRival = (other: NodeId) => !successors.includes(other) && !going.has(other);
      const isObsolete = obsolescence.obsolete.has(repo.changeset(id).rev);
      const rival = isObsolete
        ? latest
            .of(id)
            .flatMap(({ ids }) => ids)
            .find(isRival)
        : undefined;
      if (rival)
        return `${shortId(id)} has been replaced by ${shortId(rival)} already, so they would diverge`;
      if ((claimed.get(id) ?? `${successors}`) !== `${successors}`)
        return `${shortId(id)} is replaced twice, so its successors would diverge`;
      claimed.set(id, `${successors}`);
    }
  }
  return undefined;
}

function askToReplace(repo: History, ids: Iterable<NodeId>): void {
  try {
    repo.hooks.beforeRewrite.call(
      Array.from(ids, (id) => repo.changeset(id).rev),
      "rewrite",
    );
  } catch (error) {
    throw isHgError(error) ? new VetoedReplacement(error) : error;
  }
}

/** Throws unless each changeset may go, and what stands for it will be there afterwards. */
export function requireSoundReplacements(
  repo: EvolvingHistory,
  replacements: readonly Replacement[],
  operation: string,
): void {
  askToReplace(repo, oldIdsOf(replacements));
  const refuse = (reason: string): never => {
    throw new BrokenInvariant(operation, reason);
  };
  for (const [id, successors] of finalSuccessors(replacements, operation)) {
    if (id === NULL_ID) refuse("the null revision cannot be replaced");
    if (repo.changeset(id).phase === PUBLIC) refuse(`${shortId(id)} is public`);
    const obsolete = successors.find((each) => repo.obsolescence.obsolete.has(repo.changeset(each).rev));
    if (obsolete) refuse(`${shortId(id)} would be replaced by ${shortId(obsolete)}, which is obsolete`);
  }
  const divergence = findDivergence(repo, replacements);
  if (divergence) refuse(divergence);
}

/** The changesets that would be left on one that goes, where evolution does not allow orphans. */
export function strandedBy(repo: EvolvingHistory, going: ReadonlySet<NodeId>): number[] {
  const { obsolescence, changelog } = repo;
  if (obsolescence.isEnabled("allowunstable")) return [];
  const revs = [...going].map((id) => repo.changeset(id).rev);
  const isRetired = (rev: number) =>
    repo.visibility.hidden.has(rev) ||
    (obsolescence.isEnabled("createmarkers") && obsolescence.obsolete.has(rev));
  return descendants(changelog, revs).filter((rev) => !going.has(changelog.id(rev)) && !isRetired(rev));
}

export function refuseStranding(repo: EvolvingHistory, going: ReadonlySet<NodeId>, operation: string): void {
  const [first, ...others] = strandedBy(repo, going);
  if (first === undefined) return;
  const more = others.length > 0 ? ` and ${others.length} other changesets` : "";
  throw new BrokenInvariant(operation, `it would strand ${repo.changeset(first).shortId}${more}`);
}

/** A working copy can stay on an obsolete changeset, but not on one that is stripped. */
export function refuseLosingCheckout(
  repo: WorkingRepository,
  stripped: ReadonlySet<NodeId>,
  operation: string,
): void {
  const parent = repo.workingCopy.parentIds.find((id) => stripped.has(id));
  if (parent) throw new BrokenInvariant(operation, `the working copy is still on ${shortId(parent)}`);
}
