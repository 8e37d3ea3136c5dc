// Boils the step-by-step replacements down to what became of each original changeset.
import type { Repository } from "amalgam-hg";
import type { Step } from "../plan/state.ts";

export interface Outcome {
  /** The final successors of each original changeset, by hash. */
  readonly successors: ReadonlyMap<string, readonly string[]>;
  /** Made by this histedit and still wanted. */
  readonly created: readonly string[];
  /** Made by this histedit and replaced again. */
  readonly temporary: readonly string[];
}

/** Adds what the user did to the new changesets while the histedit was stopped, as markers tell it. */
function withLaterRewrites(repo: Repository, steps: readonly Step[]): readonly Step[] {
  if (!repo.obsolescence.createsMarkers) return steps;
  const all = [...steps];
  const toFollow = new Set(steps.flatMap((step) => step.successors));
  for (const old of toFollow) {
    const markers = repo.obsolescence.successorsOf(old);
    if (markers.length === 0 && !repo.find(old)) all.push({ old, successors: [] });
    for (const successors of markers) {
      all.push({ old, successors });
      for (const id of successors) toFollow.add(id);
    }
  }
  return all;
}

export function outcomeOf(repo: Repository, recorded: readonly Step[]): Outcome {
  const direct = new Map<string, string[]>();
  for (const { old, successors } of withLaterRewrites(repo, recorded)) {
    direct.set(old, [...(direct.get(old) ?? []), ...successors]);
  }
  const made = new Set([...direct.values()].flat());
  const ends = new Map<string, string[]>();
  // The newest first: in a run of folds, what each was folded into has then been followed already.
  for (const old of [...direct.keys()].reverse()) {
    const reached = new Set(direct.get(old));
    for (const id of reached) for (const next of ends.get(id) ?? direct.get(id) ?? []) reached.add(next);
    ends.set(
      old,
      [...reached].filter((id) => !direct.has(id)),
    );
  }
  const successors = new Map([...ends].filter(([old]) => !made.has(old)).reverse());
  return {
    successors,
    created: [...made].filter((id) => !direct.has(id)),
    temporary: [...made].filter((id) => direct.has(id)),
  };
}
