// What a plan hands in at its end, checked while its last transaction can still be rolled back.
import { type NodeId, shortId } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";
import { PUBLIC } from "../storage/phase.ts";
import {
  finalSuccessors,
  oldIdsOf,
  refuseStranding,
  requireSoundReplacements,
  without,
  withoutUnchanged,
} from "./invariants.ts";
import type { Replacement } from "./replace.ts";

interface Circumstances {
  readonly operation: string;
  readonly wasStopped: boolean;
  readonly checksDescendants: boolean;
}

/** A push while the rewrite was stopped may have published its originals. That is no fault of the plan. */
function withoutPublished(repo: History, replacements: readonly Replacement[]): Replacement[] {
  const published = [...oldIdsOf(replacements)].filter((id) => repo.changeset(id).phase === PUBLIC);
  if (published.length > 0)
    repo.ui.warn(`warning: can't clean up public changesets ${published.map(shortId).join(", ")}\n`);
  return without(replacements, (id) => published.includes(id));
}

/**
 * The replacements to carry out. Throws if they break an invariant.
 * @param replaced What `replace` has written, by old id. A replacement that is given takes precedence.
 */
export function checkedOutcome(
  repo: EvolvingHistory,
  given: readonly Replacement[],
  replaced: ReadonlyMap<NodeId, Changeset>,
  { operation, wasStopped, checksDescendants }: Circumstances,
): Replacement[] {
  const listed = oldIdsOf(given);
  const implied = [...replaced].flatMap(([id, successor]) =>
    listed.has(id) ? [] : { old: [id], successors: [successor.id] },
  );
  const changed = withoutUnchanged([...implied, ...given]);
  const replacements = wasStopped ? withoutPublished(repo, changed) : changed;
  requireSoundReplacements(repo, replacements, operation);
  if (checksDescendants) refuseStranding(repo, oldIdsOf(replacements), operation);
  return replacements;
}

/** Where a checkout has to go: to the newest successor, or else to what stands for its parent. Undefined to stay. */
export function followerOf(
  repo: History,
  checkout: Changeset,
  replacements: readonly Replacement[],
  operation: string,
): Changeset | undefined {
  if (!oldIdsOf(replacements).has(checkout.id)) return undefined;
  const final = finalSuccessors(replacements, operation);
  let current = checkout;
  while (final.get(current.id)?.length === 0) current = current.parent1;
  const successors = final.get(current.id)?.map((id) => repo.changeset(id)) ?? [current];
  return successors.reduce((newest, each) => (each.rev > newest.rev ? each : newest));
}
