// What one manifest changes, from its delta and the lines that the delta replaces. One text is patched in place
// from revision to revision, so a series costs by its changes and not by the number of files.
import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import { type DeltaHunk, decodeDelta } from "@amalgam/text/delta";
import type { Revlog } from "../revlog/revlog.ts";
import { ScratchText } from "../revlog/scratch-text.ts";
import { Manifest, type ManifestDifference } from "./manifest.ts";

const LINE_FEED = 0x0a;
/** Deltas apply only forwards, so a backward walk is served in batches, which grow up to these limits. */
const MOST_IN_BATCH = 2048;
const MOST_BYTES_IN_BATCH = 2 << 20;
/** A walk that skips more revisions than this would not use much of a batch. */
const LONGEST_STEP = 64;

interface ChangedLines {
  readonly before: Buffer;
  readonly after: Buffer;
}

/** Undefined unless the hunks replace whole lines with whole lines. */
function changedLines(base: Buffer, hunks: readonly DeltaHunk[]): ChangedLines | undefined {
  const isBoundary = (text: Buffer, at: number) => at === 0 || text[at - 1] === LINE_FEED;
  const isWhole = ({ start, end, bytes }: DeltaHunk) =>
    isBoundary(base, start) && isBoundary(base, end) && isBoundary(bytes, bytes.length);
  if (!hunks.every(isWhole)) return undefined;
  return {
    before: Buffer.concat(hunks.map(({ start, end }) => base.subarray(start, end))),
    after: Buffer.concat(hunks.map(({ bytes }) => bytes)),
  };
}

export class DeltaDifferences {
  private readonly scratch = new ScratchText();
  private readonly batch = new Map<number, ChangedLines | undefined>();
  private batchSize = 1;
  private lastAsked = NULL_REV;
  /** The index that the batch was read from. A strip or a rollback renumbers revisions, and makes a new one. */
  private source: object | undefined;

  constructor(private readonly revlog: Revlog) {}

  /** What `Manifest.diff` gives. Undefined unless the second manifest is stored as a delta from the first. */
  between(baseId: NodeId, id: NodeId): Map<string, ManifestDifference> | undefined {
    const { revlog } = this;
    const rev = revlog.rev(id);
    const base = rev === NULL_REV ? NULL_REV : revlog.deltaBase(rev);
    if (base === NULL_REV || revlog.id(base) !== baseId) return undefined;
    if (this.source !== revlog.index || !this.batch.has(rev)) this.readBatch(rev);
    this.lastAsked = rev;
    const lines = this.batch.get(rev);
    return lines && new Manifest(lines.before).diff(new Manifest(lines.after));
  }

  private readBatch(last: number): void {
    const { revlog, scratch, batch } = this;
    const { index } = revlog;
    const isWalk = last < this.lastAsked && this.lastAsked - last <= LONGEST_STEP;
    this.batchSize = isWalk ? Math.min(8 * this.batchSize, MOST_IN_BATCH) : 1;
    batch.clear();
    this.source = index;
    const chain = [last];
    let base = index.deltaBase(last);
    for (let bytes = 0; chain.length < this.batchSize && bytes < MOST_BYTES_IN_BATCH; ) {
      const below = index.deltaBase(base);
      if (below === NULL_REV || below !== index.parent1(base)) break;
      chain.push(base);
      bytes += index.storedLength(base);
      base = below;
    }
    if (!scratch.holds(index, base)) scratch.load(revlog.rawText(base));
    for (const rev of chain.reverse()) {
      const delta = revlog.storedDelta(rev);
      const lines = changedLines(scratch.text, decodeDelta(delta));
      scratch.apply(delta);
      batch.set(rev, lines);
    }
    scratch.label(index, last);
  }
}
