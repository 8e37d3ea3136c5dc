import { NULL_REV } from "@amalgam/base/node-id";
import type { RevlogIndex } from "./revlog-index.ts";

/** What reading a revision takes. */
export interface ChainCost {
  /** How many deltas are applied. */
  readonly length: number;
  /** The stored bytes of all the chunks. */
  readonly size: number;
  /** The revision that starts the chain. */
  readonly root: number;
}

const MOST_REMEMBERED = 4096;

/**
 * The shape of a revlog's delta chains. In a sparse revlog a chain starts with snapshots: a whole text, and
 * then deltas of which each is against the snapshot before it rather than against a parent.
 */
export class DeltaChains {
  private readonly costs = new Map<number, ChainCost>();

  constructor(
    private readonly index: RevlogIndex,
    private readonly sparse: boolean,
  ) {}

  /** The revisions whose chunks make up this one, oldest first. */
  chain(rev: number): number[] {
    const chain: number[] = [];
    for (let link = rev; link !== NULL_REV; link = this.index.deltaBase(link)) chain.push(link);
    return chain.reverse();
  }

  cost(rev: number): ChainCost {
    let cost = { length: -1, size: 0, root: rev };
    for (let link = rev; link !== NULL_REV; link = this.index.deltaBase(link)) {
      const known = this.costs.get(link);
      if (known) {
        cost = { length: cost.length + known.length + 1, size: cost.size + known.size, root: known.root };
        break;
      }
      cost.length++;
      cost.size += this.index.storedLength(link);
      cost.root = link;
    }
    if (this.costs.size >= MOST_REMEMBERED) this.costs.clear();
    this.costs.set(rev, cost);
    return cost;
  }

  /** The first revision with the same text that is more than an empty delta. */
  skipEmpty(rev: number): number {
    let link = rev;
    while (link !== NULL_REV && this.index.storedLength(link) === 0) link = this.index.deltaBase(link);
    return link;
  }

  /** 0 for a whole text, 1 for a snapshot against one, and so on. Undefined if it is no snapshot. */
  snapshotDepth(rev: number): number | undefined {
    const { index } = this;
    for (let link = rev, depth = 0; ; depth++) {
      const base = index.deltaBase(link);
      if (base === NULL_REV) return depth;
      if (!this.sparse || this.isParent(base, index.parent1(link), index.parent2(link))) return undefined;
      link = base;
    }
  }

  isParent(base: number, parent1: number, parent2: number): boolean {
    return (
      base === parent1 ||
      base === parent2 ||
      base === this.skipEmpty(parent1) ||
      base === this.skipEmpty(parent2)
    );
  }

  /** The snapshots that a revision's chain starts with, shallowest first. */
  snapshotsOf(rev: number): number[] {
    const chain = this.chain(rev);
    const end = chain.findIndex((link) => this.snapshotDepth(link) === undefined);
    return end < 0 ? chain : chain.slice(0, end);
  }

  /** The latest few snapshots after `lowest` that are stored against `base`, or whole if that is null. */
  laterSnapshotsOn(base: number, lowest: number, count: number): number[] {
    const found: number[] = [];
    for (let rev = this.index.length - 1; rev > lowest && found.length < count; rev--) {
      if (this.index.deltaBase(rev) === base && this.snapshotDepth(rev) !== undefined) found.push(rev);
    }
    return found;
  }
}
