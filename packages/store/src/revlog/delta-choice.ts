// Decides how a new revision is stored. Reading it must stay cheap: its chain may hold at most twice the
// text's length, in a bounded number of deltas.
import { NULL_REV } from "@amalgam/base/node-id";
import type { RevlogContext } from "./context.ts";
import type { DeltaChains } from "./delta-chains.ts";
import type { RevlogIndex } from "./revlog-index.ts";

interface Sized {
  readonly length: number;
}

export interface DeltaRequest<Chunk> {
  readonly textLength: number;
  readonly parent1: number;
  readonly parent2: number;
  /** The base of a delta that came with the revision, and that costs nothing to get. */
  readonly offeredBase: number | undefined;
  /** The delta as it would be stored. Undefined rules the base out. */
  chunkAgainst(base: number): Chunk | undefined;
}

export interface StoredDelta<Chunk> {
  readonly base: number;
  readonly chunk: Chunk;
}

/** Each try costs a text and a comparison, so only the latest snapshots of other branches get one. */
const SIBLINGS_TRIED = 2;

class DeltaSearch<Chunk extends Sized> {
  private readonly tried = new Set<number>();

  constructor(
    private readonly index: RevlogIndex,
    private readonly chains: DeltaChains,
    private readonly context: RevlogContext,
    private readonly request: DeltaRequest<Chunk>,
  ) {}

  run(): StoredDelta<Chunk> | undefined {
    const { settings } = this.context;
    const { parent1, parent2, offeredBase } = this.request;
    const previous = this.index.length - 1;
    if (!this.index.hasGeneralDelta) return this.best([previous]);
    const parents = [parent1, parent2].filter((parent) => parent !== NULL_REV);
    const direct =
      (settings.reuseDeltaBases && offeredBase !== undefined ? this.best([offeredBase]) : undefined) ??
      (settings.tryBothParents ? this.best(parents) : (this.best(parents.slice(0, 1)) ?? this.best(parents)));
    return direct ?? (settings.sparse ? this.snapshot(parents) : this.best([previous]));
  }

  /** A new snapshot, on the deepest one in the parents' chains that will take it. */
  private snapshot(parents: readonly number[]): StoredDelta<Chunk> | undefined {
    const { chains } = this;
    const lines = parents.map((parent) => chains.snapshotsOf(parent));
    for (let depth = Math.max(0, ...lines.map((line) => line.length)) - 1; depth >= 0; depth--) {
      const own = lines.filter((line) => depth < line.length).map((line) => line[depth]);
      const siblings = own.flatMap((rev) =>
        chains.laterSnapshotsOn(this.index.deltaBase(rev), rev, SIBLINGS_TRIED),
      );
      const found = this.best([...own, ...siblings]);
      if (found) return found;
    }
    return parents.length > 0
      ? undefined
      : this.best(chains.laterSnapshotsOn(NULL_REV, NULL_REV, SIBLINGS_TRIED));
  }

  private best(bases: readonly number[]): StoredDelta<Chunk> | undefined {
    let best: StoredDelta<Chunk> | undefined;
    for (const wanted of bases) {
      const base = this.index.hasGeneralDelta ? this.chains.skipEmpty(wanted) : wanted;
      if (base === NULL_REV || this.tried.has(base)) continue;
      this.tried.add(base);
      const room = this.roomOn(base);
      if (room < 0) continue;
      // Empty deltas change nothing, so a delta against `wanted` fits `base` too.
      const chunk = this.request.chunkAgainst(wanted);
      if (chunk && chunk.length <= room && (!best || chunk.length < best.chunk.length))
        best = { base, chunk };
    }
    return best;
  }

  /** The longest chunk that is worth storing against `base`. Negative if none is. */
  private roomOn(base: number): number {
    const { index, chains } = this;
    const { settings } = this.context;
    const { textLength, parent1, parent2 } = this.request;
    const cost = chains.cost(base);
    if (index.flags(base) !== 0 || cost.length >= settings.maxChainLength) return -1;
    const room = Math.min(textLength, 2 * textLength - cost.size);
    if (!settings.sparse) {
      const span = index.dataLength() - index.offset(cost.root);
      return Math.min(room, Math.max(settings.maxChainSpan, 4 * textLength) - span);
    }
    const baseDepth = chains.isParent(base, parent1, parent2) ? undefined : chains.snapshotDepth(base);
    if (baseDepth === undefined) return room;
    // Each level of snapshots must be smaller than the one below, or they would only lengthen the chains.
    return Math.min(room, textLength >> (baseDepth + 1), index.storedLength(base));
  }
}

/** Undefined if the whole text is to be stored. */
export function chooseDelta<Chunk extends Sized>(
  index: RevlogIndex,
  chains: DeltaChains,
  context: RevlogContext,
  request: DeltaRequest<Chunk>,
): StoredDelta<Chunk> | undefined {
  return request.textLength === 0 ? undefined : new DeltaSearch(index, chains, context, request).run();
}
