/** The order of a set, where it is known. In `topological` order, each line of work is kept together. */
export type Direction = "ascending" | "descending" | "topological" | undefined;

/**
 * Revision numbers in some order, without repeats. A set never changes, and works out no more of its members
 * than it is asked for. The working copy is `WORKING_REV`, and the null changeset `NULL_REV`.
 */
export abstract class RevisionSet implements Iterable<number> {
  abstract readonly direction: Direction;
  abstract has(rev: number): boolean;
  abstract [Symbol.iterator](): Iterator<number>;

  get size(): number {
    return this.toArray().length;
  }

  /** The size, if finding it costs nothing. */
  get knownSize(): number | undefined {
    return undefined;
  }

  get isEmpty(): boolean {
    return this.first() === undefined;
  }

  toArray(): number[] {
    return [...this];
  }

  first(): number | undefined {
    for (const rev of this) return rev;
    return undefined;
  }

  last(): number | undefined {
    return this.reversed().first();
  }

  min(): number | undefined {
    return this.sorted("ascending").first();
  }

  max(): number | undefined {
    return this.sorted("descending").first();
  }

  reversed(): RevisionSet {
    return new ListedSet(this.toArray().reverse(), opposite(this.direction));
  }

  sorted(direction: "ascending" | "descending" = "ascending"): RevisionSet {
    if (this.direction === direction) return this;
    if (this.direction === opposite(direction)) return this.reversed();
    const ascending = Array.from(Int32Array.from(this).sort());
    return new ListedSet(direction === "ascending" ? ascending : ascending.reverse(), direction);
  }

  filter(test: (rev: number) => boolean): RevisionSet {
    return new FilteredSet(this, test);
  }

  /** The members that `other` has too, in this set's order. */
  intersect(other: RevisionSet): RevisionSet {
    return this.filter((rev) => other.has(rev));
  }

  without(other: RevisionSet): RevisionSet {
    return this.filter((rev) => !other.has(rev));
  }

  /** The same set with every member worked out, for when each will be asked about more than once. */
  settled(): RevisionSet {
    return new ListedSet(this.toArray(), this.direction);
  }

  slice(start: number, end: number): RevisionSet {
    const revs: number[] = [];
    let position = 0;
    if (end > start) {
      for (const rev of this) {
        if (position >= start) revs.push(rev);
        if (++position >= end) break;
      }
    }
    return new ListedSet(revs, this.direction);
  }
}

export function opposite(direction: Direction): Direction {
  if (direction === "ascending") return "descending";
  return direction === "descending" ? "ascending" : undefined;
}

/** Revisions that are all known already. */
export class ListedSet extends RevisionSet {
  private members: Set<number> | undefined;
  private lowest: number | undefined;

  constructor(
    private readonly revs: readonly number[],
    readonly direction: Direction = undefined,
  ) {
    super();
  }

  override get size(): number {
    return this.revs.length;
  }

  override get knownSize(): number {
    return this.revs.length;
  }

  has(rev: number): boolean {
    if (this.revs.length < 8) return this.revs.includes(rev);
    this.members ??= new Set(this.revs);
    return this.members.has(rev);
  }

  [Symbol.iterator](): Iterator<number> {
    return this.revs[Symbol.iterator]();
  }

  override toArray(): number[] {
    return this.revs.slice();
  }

  override min(): number | undefined {
    if (this.revs.length > 0) this.lowest ??= this.revs.reduce((lowest, rev) => Math.min(lowest, rev));
    return this.lowest;
  }
}

class FilteredSet extends RevisionSet {
  readonly direction: Direction;

  constructor(
    private readonly source: RevisionSet,
    private readonly test: (rev: number) => boolean,
  ) {
    super();
    this.direction = source.direction;
  }

  has(rev: number): boolean {
    return this.source.has(rev) && this.test(rev);
  }

  *[Symbol.iterator](): Iterator<number> {
    for (const rev of this.source) if (this.test(rev)) yield rev;
  }

  override reversed(): RevisionSet {
    return new FilteredSet(this.source.reversed(), this.test);
  }

  override sorted(direction: "ascending" | "descending" = "ascending"): RevisionSet {
    return new FilteredSet(this.source.sorted(direction), this.test);
  }
}

/** The members of each set in turn, without those that an earlier one had. */
export class Union extends RevisionSet {
  readonly direction = undefined;

  constructor(private readonly sets: readonly RevisionSet[]) {
    super();
  }

  has(rev: number): boolean {
    return this.sets.some((set) => set.has(rev));
  }

  *[Symbol.iterator](): Iterator<number> {
    const seen = new Set<number>();
    for (const set of this.sets) {
      for (const rev of set) if (seen.size < seen.add(rev).size) yield rev;
    }
  }
}

/** The revisions in the order given, each at its first place. */
export function listed(revs: Iterable<number>): RevisionSet {
  return new ListedSet([...new Set(revs)]);
}

/** The revisions in ascending order. */
export function ascending(revs: Iterable<number>): RevisionSet {
  return listed(revs).sorted();
}
