import fc from "fast-check";
import { expect, test } from "vitest";
import * as algorithms from "./graph.ts";

/** A random graph, with each revision's ancestors worked out the slow way, and two sets of revisions. */
const cases = fc
  .tuple(
    fc.array(fc.tuple(fc.nat(6), fc.nat(12)), { minLength: 1, maxLength: 30 }),
    fc.array(fc.nat(), { maxLength: 6 }),
  )
  .map(([steps, picks]) => {
    const parents = steps.map(([first, second], rev) => [
      Math.max(rev - 1 - first, -1),
      second > 6 ? -1 : Math.max(rev - 1 - second, -1),
    ]);
    const graph = {
      length: parents.length,
      parent1: (rev) => parents[rev][0],
      parent2: (rev) => parents[rev][1],
    };
    const above = [];
    for (const [rev, pair] of parents.entries())
      above.push(new Set([rev, ...pair.flatMap((parent) => [...(above[parent] ?? [])])]));
    const chosen = picks.map((pick) => pick % graph.length);
    return { graph, above, all: [...parents.keys()], left: chosen.slice(0, 3), right: chosen.slice(3) };
  });

test("the sweeps agree with the definitions", () => {
  fc.assert(
    fc.property(cases, ({ graph, above, all, left, right }) => {
      const reaches = (revs, rev) => revs.some((top) => above[top].has(rev));
      const topmost = (revs) =>
        revs.filter((rev) => !revs.some((other) => other !== rev && above[other].has(rev)));
      const below = all.filter((rev) => left.some((root) => above[rev].has(root)));
      expect(algorithms.ancestors(graph, left)).toEqual(all.filter((rev) => reaches(left, rev)));
      expect(algorithms.descendants(graph, left)).toEqual(below);
      expect(algorithms.between(graph, left, right)).toEqual(below.filter((rev) => reaches(right, rev)));
      expect(algorithms.heads(graph)).toEqual(topmost(all));
      expect(algorithms.missingAncestors(graph, left, right)).toEqual(
        all.filter((rev) => reaches(left, rev) && !reaches(right, rev)),
      );
      const lazy = new algorithms.AncestorSet(graph, left);
      for (const rev of right) expect(lazy.has(rev)).toBe(reaches(left, rev));
      for (const [one, other] of left.flatMap((rev) => right.map((second) => [rev, second]))) {
        expect(algorithms.isAncestor(graph, one, other)).toBe(above[other].has(one));
        const common = all.filter((rev) => above[one].has(rev) && above[other].has(rev));
        expect(algorithms.commonAncestorHeads(graph, one, other)).toEqual(topmost(common));
      }
    }),
    { seed: 1, numRuns: 400 },
  );
});
