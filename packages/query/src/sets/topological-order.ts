import { NULL_REV, WORKING_REV } from "@amalgam/base/node-id";
import type { History } from "@amalgam/repo/history/history";
import { parentsOf } from "./ancestry.ts";
import type { RevisionSet } from "./revision-set.ts";

/** A line of work that has been met but not listed yet, and the revisions that it goes on with. */
interface Strand {
  revs: number[];
  readonly awaited: Set<number>;
}

/** Joins the strands that wait for a revision into the earliest of them, or starts a new one. */
function strandFor(strands: Strand[], rev: number): Strand | undefined {
  const [first, ...others] = strands.filter((strand) => strand.awaited.has(rev));
  for (const other of others) {
    first.revs = first.revs.concat(other.revs);
    for (const awaited of other.awaited) first.awaited.add(awaited);
    strands.splice(strands.indexOf(other), 1);
  }
  return first;
}

/**
 * Children before parents, with each line of work in one piece. One line, at first the one that leads to
 * `firstBranch` or else the newest, is listed as it is met; the others are held back until they reach it,
 * or until it ends at a root.
 */
export function topologicalOrder(repo: History, revs: RevisionSet, firstBranch: Iterable<number>): number[] {
  const main: Strand = { revs: [], awaited: new Set(firstBranch) };
  const strands = [main];
  const listed: number[] = [];
  const reached = new Set<number>();
  const list = (strand: Strand) => {
    for (const member of strand.revs.splice(0)) listed.push(member);
    for (const awaited of strand.awaited) main.awaited.add(awaited);
    if (strand !== main) strands.splice(strands.indexOf(strand), 1);
  };
  const visit = (rev: number) => {
    const isMember = revs.has(rev);
    if (!reached.delete(rev) && !isMember) return;
    const strand = strandFor(strands, rev) ?? strands[strands.push({ revs: [], awaited: new Set() }) - 1];
    if (isMember) strand.revs.push(rev);
    strand.awaited.delete(rev);
    for (const parent of parentsOf(repo, rev)) {
      strand.awaited.add(parent);
      reached.add(parent);
    }
    if (main.awaited.size === 0) list(strands[1] ?? strand);
    else if ([...strand.awaited].some((awaited) => main.awaited.has(awaited))) list(strand);
  };
  visit(WORKING_REV);
  const lowest = revs.min() ?? NULL_REV;
  for (let rev = repo.changelog.length - 1; rev >= lowest; rev--) visit(rev);
  return listed.concat(strands.flatMap((strand) => strand.revs));
}
