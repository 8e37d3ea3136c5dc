// Algorithms on the graph of a revlog. Parents have lower numbers than their children, so each is one sweep
// over flat arrays. Results ascend and never hold the null revision.
import { NULL_REV } from "@amalgam/base/node-id";

export interface RevisionGraph {
  readonly length: number;
  /** `NULL_REV` where there is none. */
  parent1(rev: number): number;
  parent2(rev: number): number;
}

/** The parents that are not null, first parent first. */
export function parentsOf(graph: RevisionGraph, rev: number): number[] {
  const first = graph.parent1(rev);
  const second = graph.parent2(rev);
  if (second === NULL_REV || second === first) return first === NULL_REV ? [] : [first];
  return first === NULL_REV ? [second] : [first, second];
}

/** Sets `bit` for each revision, and gives the lowest and highest of them. */
function mark(marks: Uint8Array, revs: Iterable<number>, bit: number): { lowest: number; highest: number } {
  let lowest = marks.length;
  let highest = NULL_REV;
  for (const rev of revs) {
    if (rev === NULL_REV) continue;
    marks[rev] |= bit;
    if (rev < lowest) lowest = rev;
    if (rev > highest) highest = rev;
  }
  return { lowest, highest };
}

/** The revisions whose byte is not zero. */
export function markedRevs(marks: Uint8Array, from = 0): number[] {
  const revs: number[] = [];
  for (let rev = from; rev < marks.length; rev++) if (marks[rev] !== 0) revs.push(rev);
  return revs;
}

/** A byte for each revision: 1 for `revs` and their ancestors. Exact only from `lowest` up. */
export function ancestorMarks(graph: RevisionGraph, revs: Iterable<number>, lowest = 0): Uint8Array {
  const marks = new Uint8Array(graph.length);
  for (let rev = mark(marks, revs, 1).highest; rev > lowest; rev--) {
    if (marks[rev] === 0) continue;
    const first = graph.parent1(rev);
    const second = graph.parent2(rev);
    if (first >= 0) marks[first] = 1;
    if (second >= 0) marks[second] = 1;
  }
  return marks;
}

/** A byte for each revision: 1 for `revs` and their descendants. Everything descends from null. */
export function descendantMarks(graph: RevisionGraph, revs: Iterable<number>): Uint8Array {
  const roots = [...revs];
  const marks = new Uint8Array(graph.length);
  if (roots.includes(NULL_REV)) return marks.fill(1);
  for (let rev = mark(marks, roots, 1).lowest + 1; rev < marks.length; rev++) {
    const first = graph.parent1(rev);
    const second = graph.parent2(rev);
    if ((first >= 0 && marks[first] !== 0) || (second >= 0 && marks[second] !== 0)) marks[rev] = 1;
  }
  return marks;
}

/** `revs` and their ancestors, from `lowest` up. */
export function ancestors(graph: RevisionGraph, revs: Iterable<number>, lowest = 0): number[] {
  const floor = Math.max(lowest, 0);
  return markedRevs(ancestorMarks(graph, revs, floor), floor);
}

/** `revs` and their descendants. */
export function descendants(graph: RevisionGraph, revs: Iterable<number>): number[] {
  const marks = descendantMarks(graph, revs);
  return markedRevs(marks, Math.max(marks.indexOf(1), 0));
}

export function children(graph: RevisionGraph, parent: number): number[] {
  const found: number[] = [];
  for (let rev = parent + 1; rev < graph.length; rev++) {
    const isFirst = graph.parent1(rev) === parent;
    const isSecond = graph.parent2(rev) === parent;
    if (parent === NULL_REV ? isFirst && isSecond : isFirst || isSecond) found.push(rev);
  }
  return found;
}

/** The revisions without children, as if the `excluded` ones were not there. None in an empty graph. */
export function heads(graph: RevisionGraph, excluded?: { has(rev: number): boolean }): number[] {
  const isParent = new Uint8Array(graph.length + 1);
  const found: number[] = [];
  for (let rev = graph.length - 1; rev >= 0; rev--) {
    if (excluded?.has(rev)) continue;
    if (isParent[rev + 1] === 0) found.push(rev);
    isParent[graph.parent1(rev) + 1] = 1;
    isParent[graph.parent2(rev) + 1] = 1;
  }
  return found.reverse();
}

function ascending(revs: Iterable<number>): number[] {
  return [...revs].filter((rev) => rev !== NULL_REV).sort((left, right) => left - right);
}

/** Those of `revs` that have no child among them. */
export function headsOf(graph: RevisionGraph, revs: Iterable<number>): number[] {
  const members = [...revs];
  const remaining = new Set(members);
  for (const rev of members) {
    remaining.delete(graph.parent1(rev));
    remaining.delete(graph.parent2(rev));
  }
  return ascending(remaining);
}

/** Those of `revs` that have no parent among them. */
export function rootsOf(graph: RevisionGraph, revs: Iterable<number>): number[] {
  const members = new Set(revs);
  return ascending(members).filter((rev) => !parentsOf(graph, rev).some((parent) => members.has(parent)));
}

/** True also when both are the same, and when `ancestor` is null. */
export function isAncestor(graph: RevisionGraph, ancestor: number, descendant: number): boolean {
  if (ancestor === NULL_REV || ancestor === descendant) return true;
  if (ancestor > descendant) return false;
  const reached = new Uint8Array(descendant - ancestor + 1);
  reached[descendant - ancestor] = 1;
  for (let rev = descendant; rev > ancestor && reached[0] === 0; rev--) {
    if (reached[rev - ancestor] === 0) continue;
    const first = graph.parent1(rev);
    const second = graph.parent2(rev);
    if (first >= ancestor) reached[first - ancestor] = 1;
    if (second >= ancestor) reached[second - ancestor] = 1;
  }
  return reached[0] === 1;
}

/**
 * Sweeps down from `top`, handing each revision's marks to its parents after `visit` has had its say. Stops
 * once every marked revision ahead has the `settled` bit, so the cost is in the distance, not in the history.
 */
function sweep(
  graph: RevisionGraph,
  marks: Uint8Array,
  starts: readonly number[],
  settled: number,
  visit: (rev: number) => void,
): void {
  const isOpen = (rev: number) => (marks[rev] !== 0 && (marks[rev] & settled) === 0 ? 1 : 0);
  const members = ascending(new Set(starts));
  let open = members.reduce((count, rev) => count + isOpen(rev), 0);
  const pass = (parent: number, bits: number) => {
    if (parent === NULL_REV) return;
    open -= isOpen(parent);
    marks[parent] |= bits;
    open += isOpen(parent);
  };
  for (let rev = members[members.length - 1]; open > 0; rev--) {
    if (marks[rev] === 0) continue;
    if (isOpen(rev)) {
      open--;
      visit(rev);
    }
    pass(graph.parent1(rev), marks[rev]);
    pass(graph.parent2(rev), marks[rev]);
  }
}

/** `::included - ::excluded`. */
export function missingAncestors(
  graph: RevisionGraph,
  included: Iterable<number>,
  excluded: Iterable<number>,
): number[] {
  const EXCLUDED = 2;
  const [wanted, unwanted] = [[...included], [...excluded]];
  const marks = new Uint8Array(graph.length);
  mark(marks, wanted, 1);
  mark(marks, unwanted, EXCLUDED);
  const missing: number[] = [];
  sweep(graph, marks, wanted.concat(unwanted), EXCLUDED, (rev) => missing.push(rev));
  return missing.reverse();
}

/** `heads(::left and ::right)`. */
export function commonAncestorHeads(graph: RevisionGraph, left: number, right: number): number[] {
  if (left === NULL_REV || right === NULL_REV) return [];
  const [BOTH, BELOW_COMMON] = [3, 4];
  const marks = new Uint8Array(Math.max(left, right) + 1);
  marks[left] |= 1;
  marks[right] |= 2;
  const found: number[] = [];
  sweep(graph, marks, [left, right], BELOW_COMMON, (rev) => {
    if (marks[rev] !== BOTH) return;
    found.push(rev);
    marks[rev] |= BELOW_COMMON;
  });
  return found.reverse();
}

/** Those of `revs` that are farthest from a root. */
function deepest(graph: RevisionGraph, revs: readonly number[]): number[] {
  const depths = new Int32Array(revs[revs.length - 1] + 2);
  for (let rev = 0; rev < depths.length - 1; rev++) {
    depths[rev + 1] = 1 + Math.max(depths[graph.parent1(rev) + 1], depths[graph.parent2(rev) + 1]);
  }
  const greatest = revs.reduce((depth, rev) => Math.max(depth, depths[rev + 1]), 0);
  return revs.filter((rev) => depths[rev + 1] === greatest);
}

/** The one that Mercurial picks: the deepest, and of those the lowest id. `NULL_REV` if there is none. */
export function commonAncestor(
  graph: RevisionGraph & { id(rev: number): string },
  left: number,
  right: number,
): number {
  const candidates = commonAncestorHeads(graph, left, right);
  if (candidates.length <= 1) return candidates[0] ?? NULL_REV;
  return deepest(graph, candidates).reduce((best, rev) => (graph.id(rev) < graph.id(best) ? rev : best));
}

/** `roots::heads`, both ends included. */
export function between(graph: RevisionGraph, roots: Iterable<number>, tops: Iterable<number>): number[] {
  const below = descendantMarks(graph, roots);
  const lowest = below.indexOf(1);
  return lowest < 0 ? [] : ancestors(graph, tops, lowest).filter((rev) => below[rev] !== 0);
}

/** The ancestors of some revisions, themselves included, found only as far down as is asked. */
export class AncestorSet {
  private readonly marks: Uint8Array;
  private next: number;

  constructor(
    private readonly graph: RevisionGraph,
    revs: Iterable<number>,
  ) {
    this.marks = new Uint8Array(graph.length);
    this.next = mark(this.marks, revs, 1).highest;
  }

  has(rev: number): boolean {
    if (rev === NULL_REV) return true;
    const { graph, marks } = this;
    for (; this.next > rev; this.next--) {
      if (marks[this.next] === 0) continue;
      const first = graph.parent1(this.next);
      const second = graph.parent2(this.next);
      if (first >= 0) marks[first] = 1;
      if (second >= 0) marks[second] = 1;
    }
    return marks[rev] === 1;
  }
}
