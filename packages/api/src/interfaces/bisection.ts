/** The hashes that have each mark, in the order in which they got it. `current` is the one that is being tested. */
export type BisectionMarks = Readonly<Record<"good" | "bad" | "skip" | "current", readonly string[]>>;

/** The search that `hg bisect` keeps, and that the revset `bisect()` and the keyword `{bisect}` speak of. */
export interface Bisection {
  /** Empty lists if no search is under way. */
  read(): BisectionMarks;
  write(marks: BisectionMarks): void;
  /** Ends the search. */
  reset(): void;
}
