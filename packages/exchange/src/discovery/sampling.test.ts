import { ancestorMarks, heads, headsOf, markedRevs } from "@amalgam/store/revlog/graph";
import fc from "fast-check";
import { expect, test } from "vitest";
import { PartialKnowledge } from "./sampling.ts";

function graphOf(parents: readonly (readonly number[])[]) {
  return {
    length: parents.length,
    parent1: (rev: number) => parents[rev][0],
    parent2: (rev: number) => parents[rev][1],
  };
}

function discover(graph: ReturnType<typeof graphOf>, theirHeads: number[], size: number) {
  const theirs = ancestorMarks(graph, theirHeads);
  const knowledge = new PartialKnowledge(graph, heads(graph));
  let roundTrips = 0;
  for (; !knowledge.isComplete; roundTrips++) {
    const sample = knowledge.sample(size);
    knowledge.learn(
      sample,
      sample.map((rev) => theirs[rev] === 1),
    );
  }
  expect(knowledge.commonHeads()).toEqual(headsOf(graph, markedRevs(theirs)));
  return roundTrips;
}

test("sampling finds exactly what is common, in any graph", () => {
  const shapes = fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 1, maxLength: 80 });
  const property = fc.property(shapes, fc.array(fc.nat(), { maxLength: 3 }), (shape, picks) => {
    const graph = graphOf(shape.map((pair, rev) => pair.map((choice) => (choice % (rev + 1)) - 1)));
    discover(
      graph,
      picks.map((pick) => pick % graph.length),
      3,
    );
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test("a long history takes few round trips", () => {
  const line = graphOf(Array.from({ length: 100_000 }, (_, rev) => [rev - 1, -1]));
  expect(discover(line, [61_803], 200)).toBeLessThanOrEqual(3);
});
