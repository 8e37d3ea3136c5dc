// Finds the earlier version of a line of changesets, by markers or else in the log of operations.
import { type Changeset, findChangesets, HgError, type OperationHistory, type Repository } from "amalgam-hg";

/** A line of changesets, oldest first. Its change is the difference between the parent of the first and the last. */
export type Line = readonly Changeset[];

const SOURCE_EXTRAS = [
  "amend_source",
  "rebase_source",
  "histedit_source",
  "fix_source",
  "uncommit_source",
  "unamend_source",
];

export const baseOf = (repo: Repository, [first]: Line): Changeset => first.parents[0] ?? repo.nullChangeset;
export const headOf = (line: Line): Changeset => line[line.length - 1];

export function asLine(changesets: readonly Changeset[]): Line {
  const line = changesets.toSorted((left, right) => left.rev - right.rev);
  if (line.length === 0 || line[0].rev < 0) throw new HgError("input", "no changesets to compare");
  if (
    line.some(
      (changeset, index) => index > 0 && !changeset.parents.some(({ id }) => id === line[index - 1].id),
    )
  )
    throw new HgError("input", "the changesets to compare must form one unbroken line");
  return line;
}

/** The head and its first parents, as far back as they are unpublished and do not lead to `beyond`. */
export function stackBelow(head: Changeset, beyond?: Changeset): Line {
  const belongs = (each: Changeset) => each.phase !== "public" && !(beyond && each.isAncestorOf(beyond));
  const line = [head];
  for (let [next] = head.parents; next && belongs(next); [next] = next.parents) line.push(next);
  return line.reverse();
}

function sourcesOf({ extra }: Changeset): string[] {
  return SOURCE_EXTRAS.flatMap((name) => extra[name]?.match(/[0-9a-f]{40}/g) ?? []);
}

/** Which of the changesets that an operation removed it has turned into this one. Not every command says so. */
function likeliest(changeset: Changeset, removed: readonly Changeset[]): Changeset[] {
  const sources = sourcesOf(changeset);
  const hasMessage = (old: Changeset) => old.message === changeset.message;
  const hasStamp = (old: Changeset) => old.user === changeset.user && old.date.time === changeset.date.time;
  const isAlike = (old: Changeset) => hasMessage(old) && hasStamp(old);
  // A fold may name a changeset that histedit made on the way, in the place of the one that it began with.
  const namesTemporary = changeset.extra.histedit_source
    ?.split(",")
    .some((id) => !removed.some((old) => old.id === id));
  const isSource = (old: Changeset) => sources.includes(old.id) || (namesTemporary && isAlike(old));
  const matches = [isSource, isAlike, hasMessage, hasStamp].map((test) => removed.filter(test));
  return matches.find((found) => found.length > 0) ?? (removed.length === 1 ? [...removed] : []);
}

/** Use it inside a transaction that is rolled back, since it brings stripped changesets into the store. */
export class Versions {
  constructor(
    private readonly repo: Repository,
    private readonly history: OperationHistory | undefined,
  ) {}

  /** Those of the changesets that can be had, oldest first. */
  fetch(ids: readonly string[]): Changeset[] {
    const { repo } = this;
    const missing = ids.filter((id) => !repo.find(id));
    for (const path of missing.length > 0 ? (this.history?.bundlesWith(missing) ?? []) : [])
      repo.ui.capture(() => repo.storage.bundles.addChangesets(path, "interdiff"));
    return findChangesets(repo, ids);
  }

  /** With `isStack`, the earlier line reaches down to what it grew from, even over changesets that were dropped. */
  before(line: Line, isStack: boolean): Line {
    const earlier = line.map((changeset) => this.predecessorsOf(changeset));
    const newest = earlier.findLast((found) => found.length > 0);
    if (!newest) {
      throw new HgError("abort", `no earlier version of ${headOf(line).shortId} is known`, {
        hint: this.history
          ? "name one with --from"
          : "name one with --from, or enable the undo extension to keep them",
      });
    }
    // After a reordering, the old head has become some other changeset than the new head.
    const head = earlier.flat().reduce((top, each) => (top.isAncestorOf(each) ? each : top), headOf(newest));
    const stack = stackBelow(head, baseOf(this.repo, line));
    if (isStack) return stack;
    const related = new Set([...line, ...earlier.flat()].map(({ id }) => id));
    for (const id of related)
      for (const older of this.repo.obsolescence.predecessorsOf(id)) related.add(older);
    return stack.slice(stack.findIndex(({ id }) => related.has(id)));
  }

  private predecessorsOf(changeset: Changeset): Changeset[] {
    const marked = this.markedPredecessorsOf(changeset);
    if (marked.length > 0) return marked;
    const removed = this.fetch(this.history?.removedFor(changeset.id) ?? []);
    return removed.length > 0 ? likeliest(changeset, removed) : this.fetch(sourcesOf(changeset)).slice(-1);
  }

  /** Markers are exchanged without their changesets, so this passes over the versions that never came here. */
  private markedPredecessorsOf({ id }: Changeset): Changeset[] {
    const seen = new Set([id]);
    const found: Changeset[] = [];
    for (const each of seen) {
      const known = each === id ? [] : this.fetch([each]);
      found.push(...known);
      if (known.length === 0)
        for (const older of this.repo.obsolescence.predecessorsOf(each)) seen.add(older);
    }
    return found.sort((left, right) => left.rev - right.rev);
  }
}
