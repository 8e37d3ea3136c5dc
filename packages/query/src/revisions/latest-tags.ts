import { NULL_REV, WORKING_REV } from "@amalgam/base/node-id";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { onlyAncestorsOf, parentPair } from "../sets/ancestry.ts";
import { Revision } from "./revision.ts";

export interface LatestTag {
  /** The tagged changeset, or the null one. */
  readonly rev: number;
  readonly names: readonly string[];
  /** The longest path to it. */
  readonly distance: number;
}

/** Finds the nearest ancestor with a global tag whose name passes a test. Answers are kept for descendants. */
export class LatestTags {
  private readonly found = new Map<number, LatestTag>([
    [NULL_REV, { rev: NULL_REV, names: ["null"], distance: 0 }],
  ]);

  constructor(
    private readonly repo: WorkingRepository,
    private readonly accepts: (name: string) => boolean,
  ) {}

  of(start: number): LatestTag {
    const pending = [start];
    for (;;) {
      const rev = pending[pending.length - 1];
      const latest = this.found.get(rev) ?? this.ownTags(rev) ?? this.inherited(rev, pending);
      if (!latest) continue;
      this.found.set(rev, latest);
      pending.pop();
      if (pending.length === 0) return latest;
    }
  }

  /** How many changesets lead to `rev` and not to the tag. */
  changesSince(rev: number, tag: LatestTag): number {
    return onlyAncestorsOf(this.repo, [rev], [tag.rev]).size;
  }

  private ownTags(rev: number): LatestTag | undefined {
    if (rev === WORKING_REV) return undefined;
    const { tags, changelog } = this.repo;
    const names = tags
      .at(changelog.id(rev))
      .filter((name) => tags.typeOf(name) === "global" && this.accepts(name));
    return names.length > 0 ? { rev, names, distance: 0 } : undefined;
  }

  /** The better of the parents' tags. If a parent's is not known yet, that parent is queued instead. */
  private inherited(rev: number, pending: number[]): LatestTag | undefined {
    const [parent1, parent2] = parentPair(this.repo, rev);
    const [first, second] = [parent1, parent2 === NULL_REV ? parent1 : parent2].map((parent) => {
      if (!this.found.has(parent)) pending.push(parent);
      return this.found.get(parent);
    });
    if (!first || !second) return undefined;
    const best = this.prefersSecond(rev, first, second) ? second : first;
    return { ...best, distance: best.distance + 1 };
  }

  /** Of two tags, the one with fewer changes since wins, and then the newer one. */
  private prefersSecond(rev: number, first: LatestTag, second: LatestTag): boolean {
    if (first.rev === second.rev) return second.distance > first.distance;
    const timeOf = (tag: LatestTag) => new Revision(this.repo, tag.rev).date.time;
    return (
      (this.changesSince(rev, first) - this.changesSince(rev, second) || timeOf(second) - timeOf(first)) > 0
    );
  }
}
