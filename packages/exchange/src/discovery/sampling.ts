// Which of our changesets a peer has. Having one means having its ancestors, and lacking one means lacking
// its descendants, so a well-spread sample settles much of the graph in each round trip.
import { NULL_REV } from "@amalgam/base/node-id";
import type { RevisionGraph } from "@amalgam/store/revlog/graph";

const UNDECIDED = 1;
const COMMON = 2;
const MISSING = 3;

/** At most `count` of the items, evenly spaced. */
export function spread<Item>(items: readonly Item[], count: number): Item[] {
  if (items.length <= count) return [...items];
  return Array.from({ length: count }, (_, index) => items[Math.floor((index * items.length) / count)]);
}

export class PartialKnowledge {
  /** By revision plus one, so that the null revision has a place. */
  private readonly states: Uint8Array;
  /** Ascending. */
  private undecided: number[] = [];

  /** @param heads The changesets in question are these and their ancestors. */
  constructor(
    private readonly changelog: RevisionGraph,
    heads: readonly number[],
  ) {
    this.states = new Uint8Array(changelog.length + 1);
    this.markAncestors(heads, UNDECIDED);
    for (let rev = 0; rev < changelog.length; rev++) if (this.states[rev + 1]) this.undecided.push(rev);
  }

  get isComplete(): boolean {
    return this.undecided.length === 0;
  }

  learn(revs: readonly number[], known: readonly boolean[]): void {
    const { states, changelog } = this;
    this.markAncestors(
      revs.filter((_, index) => known[index]),
      COMMON,
    );
    for (const [index, rev] of revs.entries()) {
      if (!known[index] && states[rev + 1] === UNDECIDED) states[rev + 1] = MISSING;
    }
    this.undecided = this.undecided.filter((rev) => {
      if (states[rev + 1] !== UNDECIDED) return false;
      const isMissing =
        states[changelog.parent1(rev) + 1] === MISSING || states[changelog.parent2(rev) + 1] === MISSING;
      if (isMissing) states[rev + 1] = MISSING;
      return !isMissing;
    });
  }

  /** The undecided changesets at 1, 2, 4, 8… steps from either end, filled up with others. */
  sample(size: number): number[] {
    if (this.undecided.length <= size) return this.undecided;
    const [fromHeads, fromRoots] = this.distances();
    const isPowerOfTwo = (distance: number) => (distance & (distance - 1)) === 0;
    const landmarks = this.undecided.filter(
      (rev) => isPowerOfTwo(fromHeads[rev + 1]) || isPowerOfTwo(fromRoots[rev + 1]),
    );
    const chosen = spread(landmarks, size);
    return [...new Set([...chosen, ...spread(this.undecided, size - chosen.length)])];
  }

  commonHeads(): number[] {
    const { states, changelog } = this;
    const hasChild = new Uint8Array(states.length);
    const heads: number[] = [];
    for (let rev = changelog.length - 1; rev >= 0; rev--) {
      if (states[rev + 1] !== COMMON) continue;
      if (!hasChild[rev + 1]) heads.push(rev);
      hasChild[changelog.parent1(rev) + 1] = 1;
      hasChild[changelog.parent2(rev) + 1] = 1;
    }
    return heads.reverse();
  }

  private distances(): [fromHeads: Uint32Array, fromRoots: Uint32Array] {
    const { changelog, undecided } = this;
    const [fromHeads, fromRoots] = [new Uint32Array(this.states.length), new Uint32Array(this.states.length)];
    const nearer = (left: number, right: number) => (left && right ? Math.min(left, right) : left || right);
    for (const rev of undecided) {
      fromRoots[rev + 1] =
        nearer(fromRoots[changelog.parent1(rev) + 1], fromRoots[changelog.parent2(rev) + 1]) + 1;
    }
    for (const rev of undecided.toReversed()) {
      fromHeads[rev + 1] ||= 1;
      for (const parent of [changelog.parent1(rev), changelog.parent2(rev)]) {
        fromHeads[parent + 1] = nearer(fromHeads[parent + 1], fromHeads[rev + 1] + 1);
      }
    }
    return [fromHeads, fromRoots];
  }

  private markAncestors(revs: readonly number[], state: number): void {
    const pending = [...revs];
    for (let rev = pending.pop(); rev !== undefined; rev = pending.pop()) {
      if (rev === NULL_REV || this.states[rev + 1] === state) continue;
      this.states[rev + 1] = state;
      pending.push(this.changelog.parent1(rev), this.changelog.parent2(rev));
    }
  }
}
