// What one manifest changes, read from deltas alone. Building two whole manifests to compare them would cost by
// the number of files, where this costs by the number of changes.
import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import { type DeltaHunk, decodeDelta } from "@amalgam/text/delta";
import { Manifest, type ManifestDifference } from "../manifest.ts";
import type { Revlog } from "../revlog/revlog.ts";

const MOST_BYTES = 32 << 20;

interface Link {
  readonly base: number;
  readonly hunks: readonly DeltaHunk[];
  /** Where each hunk's bytes start in the text that the delta makes. */
  readonly positions: readonly number[];
}

/** The last of the ascending positions that is at most `position`, or -1. */
function lastAtMost(positions: readonly number[], position: number): number {
  let low = 0;
  for (let high = positions.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (positions[middle] <= position) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function isWholeLines(bytes: Buffer): boolean {
  return bytes.length === 0 || bytes[bytes.length - 1] === 0x0a;
}

export class DeltaDifferences {
  private readonly links = new Map<number, Link>();
  private heldBytes = 0;
  /** The revlog as it was when the links were read. A strip or a rollback renumbers its revisions. */
  private seen: { readonly index: object; readonly rev: number; readonly id: NodeId } | undefined;

  constructor(private readonly revlog: Revlog) {}

  /** What `Manifest.diff` gives. Undefined unless the second manifest is stored as a delta from the first. */
  between(baseId: NodeId, id: NodeId): Map<string, ManifestDifference> | undefined {
    const { revlog } = this;
    const [base, rev] = [revlog.rev(baseId), revlog.rev(id)];
    if (base === NULL_REV || rev === NULL_REV || revlog.deltaBase(rev) !== base) return undefined;
    this.dropStaleLinks();
    const { hunks } = this.linkOf(rev);
    const before: Buffer[] = [];
    for (const { start, end, bytes } of hunks) {
      // With the byte before them, which shows whether they start at a line.
      const replaced = this.read(base, Math.max(0, start - 1), end);
      if (!replaced || !isWholeLines(replaced) || !isWholeLines(bytes)) return undefined;
      if (start > 0 && replaced[0] !== 0x0a) return undefined;
      before.push(start > 0 ? replaced.subarray(1) : replaced);
    }
    return new Manifest(Buffer.concat(before)).diff(
      new Manifest(Buffer.concat(hunks.map(({ bytes }) => bytes))),
    );
  }

  /** A stretch of a revision's text, each piece traced down the chain to the delta that wrote it. */
  private read(top: number, from: number, to: number): Buffer | undefined {
    if (to > this.revlog.rawLength(top)) return undefined;
    const text = Buffer.allocUnsafe(to - from);
    for (let done = 0; done < text.length; ) {
      const piece = this.firstPiece(top, from + done, text.length - done);
      if (!piece) return undefined;
      text.set(piece, done);
      done += piece.length;
    }
    return text;
  }

  private firstPiece(top: number, from: number, longest: number): Buffer | undefined {
    let position = from;
    let length = longest;
    for (let rev = top; rev !== NULL_REV; ) {
      const { base, hunks, positions } = this.linkOf(rev);
      const index = lastAtMost(positions, position);
      if (index + 1 < positions.length) length = Math.min(length, positions[index + 1] - position);
      if (index >= 0) {
        const { end, bytes } = hunks[index];
        const offset = position - positions[index];
        if (offset < bytes.length) return bytes.subarray(offset, offset + length);
        position = end + offset - bytes.length;
      }
      rev = base;
    }
    return undefined;
  }

  private linkOf(rev: number): Link {
    return this.links.get(rev) ?? this.readLink(rev);
  }

  private readLink(rev: number): Link {
    const delta = this.revlog.storedDelta(rev);
    const hunks = decodeDelta(delta);
    let growth = 0;
    const positions = hunks.map(({ start, end, bytes }) => {
      const position = start + growth;
      growth += bytes.length - (end - start);
      return position;
    });
    const link = { base: this.revlog.deltaBase(rev), hunks, positions };
    this.links.set(rev, link);
    this.heldBytes += delta.length + 200 * hunks.length;
    return link;
  }

  private dropStaleLinks(): void {
    const { revlog, seen } = this;
    const isCurrent =
      seen?.index === revlog.index && seen.rev < revlog.length && revlog.id(seen.rev) === seen.id;
    if (!isCurrent || this.heldBytes > MOST_BYTES) {
      this.links.clear();
      this.heldBytes = 0;
    }
    const rev = revlog.length - 1;
    if (!isCurrent || seen.rev !== rev) this.seen = { index: revlog.index, rev, id: revlog.id(rev) };
  }
}
