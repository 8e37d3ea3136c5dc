// An order of each changeset's ancestors that is the same in every repository, and its division into ranges.
//
// A changeset comes after the order of its parent. A merge comes after that of its deeper parent, and then those of the
// other parent's ancestors that are still missing, in their own order. A range is the end of such an order, from some
// index on, and is cut at multiples of powers of two, so that the ranges of different heads soon coincide.
import { NULL_REV } from "@amalgam/base/node-id";
import type { Changelog } from "@amalgam/store/changelog";
import { missingAncestors } from "@amalgam/store/revlog/graph";

export interface StableRange {
  /** Where it starts in the order of its last revision. */
  readonly index: number;
  readonly revs: Int32Array;
}

export function headOf({ revs }: StableRange): number {
  return revs[revs.length - 1];
}

/** The largest power of two that is less than `size`. */
function powerBelow(size: number): number {
  return 2 ** (31 - Math.clz32(size - 1));
}

function cutOf({ index, revs }: StableRange): number {
  const depth = index + revs.length;
  let cut = 0;
  for (let step = powerBelow(depth); cut < index && step >= 1; step /= 2) if (cut + step < depth) cut += step;
  return cut === index ? index + powerBelow(revs.length) : cut;
}

export class StableRanges {
  /** The number of ancestors of each revision so far, itself included. */
  private readonly depths: number[] = [];
  /** For a merge, what only its second part adds, newest first. */
  private readonly additions = new Map<number, readonly number[]>();

  constructor(private readonly changelog: Changelog) {}

  depthOf(rev: number): number {
    const { changelog, depths } = this;
    for (let next = depths.length; next <= rev; next++) {
      const [first, second] = [changelog.parent1(next), changelog.parent2(next)];
      const added = second === NULL_REV ? 0 : missingAncestors(changelog, [second], [first]).length;
      depths.push((depths[first] ?? 0) + added + 1);
    }
    return depths[rev] ?? 0;
  }

  /** Undefined if the order of `head` is not that long. */
  range(head: number, index = 0): StableRange | undefined {
    const length = this.depthOf(head) - index;
    if (length <= 0) return undefined;
    const revs = new Int32Array(length);
    let at = length;
    for (const rev of this.backwardsFrom(head)) {
      revs[--at] = rev;
      if (at === 0) break;
    }
    return { index, revs };
  }

  /** In order. The part before the cut is as few ranges as it can be. None for a single revision. */
  partsOf(range: StableRange): StableRange[] {
    const { index, revs } = range;
    if (revs.length === 1) return [];
    const cut = cutOf(range);
    const parts = [{ index: cut, revs: revs.subarray(cut - index) }];
    for (let end = cut - index; end > 0; ) {
      const head = revs[end - 1];
      let start = end;
      for (const rev of this.backwardsFrom(head)) {
        if (revs[start - 1] !== rev) break;
        start--;
      }
      parts.push({ index: this.depthOf(head) - (end - start), revs: revs.subarray(start, end) });
      end = start;
    }
    return parts.reverse();
  }

  private *backwardsFrom(head: number): Generator<number> {
    for (let rev = head; rev !== NULL_REV; ) {
      yield rev;
      const [first, second] = this.orderedParents(rev);
      if (second !== NULL_REV) yield* this.addedBy(rev);
      rev = first;
    }
  }

  private orderedParents(rev: number): [first: number, second: number] {
    const { changelog } = this;
    const [one, other] = [changelog.parent1(rev), changelog.parent2(rev)];
    if (other === NULL_REV || one === other) return [one, NULL_REV];
    const lead = this.depthOf(one) - this.depthOf(other);
    return lead > 0 || (lead === 0 && changelog.id(one) < changelog.id(other)) ? [one, other] : [other, one];
  }

  private addedBy(merge: number): readonly number[] {
    const known = this.additions.get(merge);
    if (known) return known;
    const [first, second] = this.orderedParents(merge);
    const left = new Set(missingAncestors(this.changelog, [second], [first]));
    const added: number[] = [];
    for (const rev of left.size > 0 ? this.backwardsFrom(second) : []) {
      if (left.delete(rev)) added.push(rev);
      if (left.size === 0) break;
    }
    this.additions.set(merge, added);
    return added;
  }
}
