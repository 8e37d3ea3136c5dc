// The heads of each branch among some changesets, and how they change when changesets come or go. A head is
// a changeset with no descendant on its own branch, even by way of other branches.
import { NULL_REV } from "@amalgam/base/node-id";
import type { RevisionGraph } from "@amalgam/store/revlog/graph";

/** The revisions below `length` that are not excluded. Descent counts through excluded ones too. */
export interface Coverage {
  readonly length: number;
  readonly excluded: ReadonlySet<number>;
}

export interface BranchHeads extends Coverage {
  /** Ascending. */
  readonly heads: ReadonlyMap<string, readonly number[]>;
  /** Holds at least the heads that close their branch. */
  readonly closed: ReadonlySet<number>;
}

export interface BranchSource {
  branchOf(rev: number): string;
  closesBranch(rev: number): boolean;
}

export const NO_HEADS: BranchHeads = { length: 0, excluded: new Set(), heads: new Map(), closed: new Set() };

const SEARCHED = 1;
const BELOW_HEAD = 2;

/**
 * The heads of one branch, given that each is among `candidates` or is an ancestor of one of `searched`.
 * Walks down only until nothing is left to decide.
 */
function findHeads(
  graph: RevisionGraph,
  candidates: Iterable<number>,
  searched: Iterable<number>,
  isOnBranch: (rev: number) => boolean,
): number[] {
  const states = new Uint8Array(graph.length);
  let undecided = 0;
  let highest = NULL_REV;
  const mark = (rev: number, state: number) => {
    if (rev === NULL_REV || states[rev] >= state) return;
    undecided += state === SEARCHED ? 1 : states[rev] === SEARCHED ? -1 : 0;
    states[rev] = state;
  };
  for (const rev of [...candidates, ...searched]) {
    mark(rev, SEARCHED);
    highest = Math.max(highest, rev);
  }
  const heads: number[] = [];
  for (let rev = highest; undecided > 0; rev--) {
    let state = states[rev];
    if (state === 0) continue;
    if (state === SEARCHED) {
      undecided--;
      if (isOnBranch(rev)) {
        heads.push(rev);
        state = BELOW_HEAD;
      }
    }
    mark(graph.parent1(rev), state);
    mark(graph.parent2(rev), state);
  }
  return heads.reverse();
}

/** The revisions that one coverage has and the other lacks, ascending. */
function onlyIn(one: Coverage, other: Coverage): number[] {
  const revs = [...other.excluded].filter(
    (rev) => rev < Math.min(one.length, other.length) && !one.excluded.has(rev),
  );
  revs.sort((left, right) => left - right);
  for (let rev = other.length; rev < one.length; rev++) if (!one.excluded.has(rev)) revs.push(rev);
  return revs;
}

/** The heads for another coverage, at a cost that goes by the difference. Gives `known` if there is none. */
export function updateHeads(
  graph: RevisionGraph,
  source: BranchSource,
  known: BranchHeads,
  wanted: Coverage,
): BranchHeads {
  const removed = new Set(onlyIn(known, wanted));
  const added = onlyIn(wanted, known);
  if (removed.size === 0 && added.length === 0) return known;

  const parentsOf = (rev: number) => [graph.parent1(rev), graph.parent2(rev)];
  const uncovered = [...removed].flatMap(parentsOf).filter((rev) => !removed.has(rev));
  const candidates = new Map<string, Set<number>>();
  const lostHeads = new Set<string>();
  for (const [branch, revs] of known.heads) {
    const kept = revs.filter((rev) => !removed.has(rev));
    candidates.set(branch, new Set(kept));
    if (kept.length < revs.length) lostHeads.add(branch);
  }

  const uncertain = new Set(lostHeads);
  for (const rev of added) {
    const branch = source.branchOf(rev);
    const revs = candidates.get(branch) ?? new Set();
    for (const parent of parentsOf(rev)) {
      if (parent !== NULL_REV && !revs.delete(parent) && revs.size > 0) uncertain.add(branch);
    }
    if (rev < known.length) uncertain.add(branch);
    candidates.set(branch, revs.add(rev));
  }

  const heads = new Map<string, number[]>();
  const closed = new Set<number>();
  for (const [branch, revs] of candidates) {
    const isOnBranch = (rev: number) =>
      revs.has(rev) || (rev < wanted.length && !wanted.excluded.has(rev) && source.branchOf(rev) === branch);
    const found = uncertain.has(branch)
      ? findHeads(graph, revs, lostHeads.has(branch) ? uncovered : [], isOnBranch)
      : [...revs].sort((left, right) => left - right);
    if (found.length > 0) heads.set(branch, found);
    const before = new Set(known.heads.get(branch));
    for (const rev of found)
      if (before.has(rev) ? known.closed.has(rev) : source.closesBranch(rev)) closed.add(rev);
  }
  return { length: wanted.length, excluded: wanted.excluded, heads, closed };
}
