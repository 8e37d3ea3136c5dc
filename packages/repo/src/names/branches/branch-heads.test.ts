import { isAncestor } from "@amalgam/store/revlog/graph";
import fc from "fast-check";
import { expect, test } from "vitest";
import { NO_HEADS, updateHeads } from "./branch-heads.ts";

const changesets = fc.array(
  fc.record({
    first: fc.nat(),
    second: fc.option(fc.nat()),
    branch: fc.constantFrom("a", "b", "c"),
    closes: fc.boolean(),
  }),
  { minLength: 1, maxLength: 14, size: "max" },
);
const coverages = fc.array(fc.record({ length: fc.nat(), excluded: fc.array(fc.nat(), { maxLength: 5 }) }), {
  minLength: 1,
  maxLength: 4,
});

test("heads that are updated step by step are those that the definition gives", () => {
  const property = fc.property(changesets, coverages, (history, steps) => {
    const graph = {
      length: history.length,
      parent1: (rev) => (history[rev].first % (rev + 1)) - 1,
      parent2: (rev) => ((history[rev].second ?? 0) % (rev + 1)) - 1,
    };
    const source = { branchOf: (rev) => history[rev].branch, closesBranch: (rev) => history[rev].closes };
    let known = NO_HEADS;
    for (const step of steps) {
      const length = step.length % (graph.length + 1);
      const excluded = new Set(step.excluded.map((rev) => rev % graph.length));
      known = updateHeads(graph, source, known, { length, excluded });

      const covered = [...Array(length).keys()].filter((rev) => !excluded.has(rev));
      const continues = (rev, later) =>
        later > rev && history[later].branch === history[rev].branch && isAncestor(graph, rev, later);
      const heads = covered.filter((rev) => !covered.some((later) => continues(rev, later)));
      for (const branch of ["a", "b", "c"]) {
        expect(known.heads.get(branch) ?? []).toEqual(heads.filter((rev) => history[rev].branch === branch));
      }
      expect(heads.map((rev) => known.closed.has(rev))).toEqual(heads.map(source.closesBranch));
    }
  });
  fc.assert(property, { seed: 7, numRuns: 600 });
});
