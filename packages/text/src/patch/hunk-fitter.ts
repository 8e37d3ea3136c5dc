// Places hunks in a text that may have changed since they were made.
import { splitKeepingEnds } from "../lines.ts";
import { type Hunk, sideOf } from "./hunk.ts";

export type HunkOutcome =
  | { readonly kind: "exact" }
  /** `line` counts from 1, and `fuzz` is how many lines of context were overlooked at an end. */
  | { readonly kind: "moved"; readonly line: number; readonly offset: number; readonly fuzz: number }
  | { readonly kind: "failed"; readonly line: number };

function leadingContext(lines: readonly string[]): number {
  const first = lines.findIndex((line) => line[0] !== " ");
  return first < 0 ? lines.length : first;
}

/** The two sides of a hunk with up to `fuzz` lines of context dropped, and the index where they start. */
function trimmed(hunk: Hunk, fuzz: number, atBottom: boolean) {
  const limit = Math.min(fuzz, hunk.oldLength);
  const top = Math.min(limit, leadingContext(hunk.lines));
  const bottom = atBottom ? Math.min(limit, leadingContext(hunk.lines.toReversed())) : 0;
  const kept = hunk.lines.slice(top, hunk.lines.length - bottom);
  const start = hunk.oldStart + top;
  return {
    before: sideOf(kept, "old"),
    after: sideOf(kept, "new"),
    start: hunk.oldLength > 0 && start > 0 ? start - 1 : start,
  };
}

/** A text to which hunks are applied from the top down. */
export class HunkFitter {
  private lines: string[];
  /** How many lines the hunks so far have added. */
  private growth = 0;
  /** How far from its stated place the last hunk was found. The next is looked for as far away. */
  private drift = 0;

  constructor(
    text: string,
    private readonly maxFuzz: number,
  ) {
    this.lines = splitKeepingEnds(text);
  }

  get text(): string {
    return this.lines.join("");
  }

  apply(hunk: Hunk): HunkOutcome {
    const whole = trimmed(hunk, 0, false);
    const stated = whole.start + this.growth;
    if (this.drift === 0 && this.holds(whole.before, stated)) {
      this.replace(stated, whole.before.length, whole.after);
      return { kind: "exact" };
    }
    for (let fuzz = 0; fuzz <= Math.min(this.maxFuzz, hunk.oldLength); fuzz++) {
      for (const atBottom of [false, true]) {
        const { before, after, start } = trimmed(hunk, fuzz, atBottom);
        const found = this.findNearest(before, start + this.growth + this.drift);
        if (found === undefined) continue;
        this.replace(found, before.length, after);
        this.drift = found - stated;
        return { kind: "moved", line: found + 1, offset: this.drift - fuzz, fuzz };
      }
    }
    return { kind: "failed", line: stated };
  }

  private holds(wanted: readonly string[], at: number): boolean {
    if (at < 0 || at + wanted.length > this.lines.length) return false;
    return wanted.every((line, index) => this.lines[at + index] === line);
  }

  private findNearest(wanted: readonly string[], expected: number): number | undefined {
    const middle = Math.max(0, Math.min(expected, this.lines.length));
    for (let distance = 0; distance <= this.lines.length; distance++) {
      if (this.holds(wanted, middle - distance)) return middle - distance;
      if (this.holds(wanted, middle + distance)) return middle + distance;
    }
    return undefined;
  }

  private replace(at: number, count: number, replacement: readonly string[]): void {
    // Spreading a very long list would overflow the stack.
    if (replacement.length < 10_000) this.lines.splice(at, count, ...replacement);
    else this.lines = this.lines.slice(0, at).concat(replacement, this.lines.slice(at + count));
    this.growth += replacement.length - count;
  }
}
