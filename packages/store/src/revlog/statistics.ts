// How a revlog stores its revisions, for the commands that inspect it.
import { NULL_REV } from "@amalgam/base/node-id";
import { isAncestor } from "./graph.ts";
import type { Revlog } from "./revlog.ts";

export type DeltaKind = "base" | "snap" | "p1" | "p2" | "skip1" | "skip2" | "prev" | "other";

/** What a revision's chunk is a delta against. */
export function deltaKind(revlog: Revlog, rev: number): DeltaKind {
  const { chains } = revlog;
  const [base, parent1, parent2] = [revlog.deltaBase(rev), revlog.parent1(rev), revlog.parent2(rev)];
  if (base === NULL_REV) return "base";
  if (!revlog.index.hasGeneralDelta) return "prev";
  if (base === parent1) return "p1";
  if (base === parent2) return "p2";
  if (base === chains.skipEmpty(parent1)) return "skip1";
  if (base === chains.skipEmpty(parent2)) return "skip2";
  if (chains.snapshotDepth(rev) !== undefined) return "snap";
  return base === rev - 1 ? "prev" : "other";
}

/** The least, greatest and total of some sizes. */
export class Tally {
  count = 0;
  total = 0;
  least = 0;
  greatest = 0;

  add(size: number): void {
    this.least = this.count === 0 ? size : Math.min(this.least, size);
    this.greatest = Math.max(this.greatest, size);
    this.total += size;
    this.count++;
  }

  get average(): number {
    return this.count === 0 ? 0 : Math.floor(this.total / this.count);
  }
}

export class RevlogStatistics {
  merges = 0;
  emptyTexts = 0;
  emptyDeltas = 0;
  readonly texts = new Tally();
  readonly deltas = new Tally();
  /** By depth: whole texts first. */
  readonly snapshots = [new Tally()];
  readonly intermediateSnapshots = new Tally();
  /** By the chunk's first byte, or -1 for empty ones. */
  readonly chunks = new Map<number, Tally>();
  readonly chainLengths = new Tally();
  readonly chainSpans = new Tally();
  /** What the plain deltas are against. Those against the previous revision are told apart by what that is. */
  readonly bases = {
    previous: { p1: 0, p2: 0, ancestor: 0, other: 0 },
    earlier: { p1: 0, p2: 0, ancestor: 0, other: 0 },
  };

  constructor(private readonly revlog: Revlog) {
    for (let rev = 0; rev < revlog.length; rev++) this.count(rev);
  }

  private count(rev: number): void {
    const { revlog } = this;
    const { index, chains } = revlog;
    const size = index.storedLength(rev);
    const chain = chains.cost(rev);
    if (revlog.parent2(rev) !== NULL_REV) this.merges++;
    this.texts.add(revlog.rawLength(rev));
    this.chainLengths.add(chain.length);
    this.chainSpans.add(index.dataLength(rev + 1) - index.offset(chain.root));
    const type = size === 0 ? -1 : revlog.storedChunk(rev)[0];
    const tally = this.chunks.get(type) ?? new Tally();
    this.chunks.set(type, tally);
    tally.add(size);
    if (size > 0) this.countStored(rev, size);
    else if (chain.length === 0) this.emptyTexts++;
    else this.emptyDeltas++;
  }

  private countStored(rev: number, size: number): void {
    const { revlog } = this;
    const depth = revlog.chains.snapshotDepth(rev);
    if (depth !== undefined) {
      while (this.snapshots.length <= depth) this.snapshots.push(new Tally());
      this.snapshots[depth].add(size);
      if (depth > 0) this.intermediateSnapshots.add(size);
      return;
    }
    this.deltas.add(size);
    const base = revlog.deltaBase(rev);
    const role =
      base === revlog.parent1(rev)
        ? "p1"
        : base === revlog.parent2(rev)
          ? "p2"
          : isAncestor(revlog, base, rev)
            ? "ancestor"
            : "other";
    this.bases[base === rev - 1 ? "previous" : "earlier"][role]++;
  }
}
