import { WORKING_REV } from "@amalgam/base/node-id";
import type { History } from "@amalgam/repo/history/history";
import { RevisionSet } from "./revision-set.ts";

export interface SpanBounds {
  readonly low: number;
  readonly high: number;
  /** Whether the working copy comes after `high`. */
  readonly working?: boolean;
}

/** The revisions between two bounds that pass a test. It can be walked from either end at no cost. */
export class Span extends RevisionSet {
  constructor(
    protected readonly bounds: SpanBounds,
    private readonly test?: (rev: number) => boolean,
    readonly direction: "ascending" | "descending" = "ascending",
  ) {
    super();
  }

  has(rev: number): boolean {
    const { low, high, working = false } = this.bounds;
    return (rev === WORKING_REV ? working : rev >= low && rev <= high) && (this.test?.(rev) ?? true);
  }

  *[Symbol.iterator](): Iterator<number> {
    const { test, bounds } = this;
    if (this.direction === "ascending") {
      for (let rev = bounds.low; rev <= bounds.high; rev++) if (!test || test(rev)) yield rev;
    }
    if (this.has(WORKING_REV)) yield WORKING_REV;
    if (this.direction === "descending") {
      for (let rev = bounds.high; rev >= bounds.low; rev--) if (!test || test(rev)) yield rev;
    }
  }

  override reversed(): RevisionSet {
    return new Span(this.bounds, this.test, this.direction === "ascending" ? "descending" : "ascending");
  }

  override settled(): RevisionSet {
    return this.test ? super.settled() : this;
  }

  override filter(next: (rev: number) => boolean): RevisionSet {
    const { test } = this;
    return new Span(this.bounds, test ? (rev) => test(rev) && next(rev) : next, this.direction);
  }

  /** Walks whichever side is shorter, so that a few revisions cost little in a long history. */
  override intersect(other: RevisionSet): RevisionSet {
    const { low, high } = this.bounds;
    const otherLength = other instanceof Span ? other.bounds.high - other.bounds.low : other.knownSize;
    if (otherLength === undefined || otherLength >= high - low) return super.intersect(other);
    return other.sorted(this.direction).filter((rev) => this.has(rev));
  }
}

function inView(repo: History): ((rev: number) => boolean) | undefined {
  const excluded = repo.visibility.excluded();
  return excluded.size === 0 ? undefined : (rev) => !excluded.has(rev);
}

/** Every changeset in view. Unlike other sets, it lets the null changeset and the working copy through. */
export class Everything extends Span {
  constructor(repo: History) {
    super({ low: 0, high: repo.changelog.length - 1 }, inView(repo));
  }

  override intersect(other: RevisionSet): RevisionSet {
    return other.sorted("ascending");
  }
}

/** The revisions in view from `first` to `last`, in that direction. */
export function spanBetween(repo: History, first: number, last: number): RevisionSet {
  const high = Math.max(first, last);
  const bounds = {
    low: Math.min(first, last),
    high: Math.min(high, repo.changelog.length - 1),
    working: high === WORKING_REV,
  };
  return new Span(bounds, inView(repo), first <= last ? "ascending" : "descending");
}
