import { comparisonTest } from "../support/compare.ts";
import { Random, seeds } from "../support/random-edits.ts";
import { Sandbox } from "../support/sandbox.ts";
import { evaluating, expectSameAnswers } from "./history.ts";

const SIZE = 60;

/** In the notation of `debugbuilddag`, where a number is a distance back. */
function randomGraph(random: Random) {
  const nodes = Array.from({ length: SIZE - 2 }, (_, index) => {
    const reach = Math.min(index + 2, 9);
    const first = random.below(reach);
    const second = (first + 1 + random.below(reach - 1)) % reach;
    return random.pick([
      "+1",
      "+1",
      `*${first + 1}`,
      `*${first + 1}/${second + 1}`,
      index % 9 ? "+1" : "$+1",
    ]);
  });
  return `+2 ${nodes.join(" ")}`;
}

function randomSubset(random: Random, count: number) {
  return `(${Array.from({ length: count }, () => random.below(SIZE)).join("+")})`;
}

function randomRevset(random: Random, depth: number): string {
  if (depth === 0)
    return random.pick([randomSubset(random, 4), `${random.below(SIZE)}:${random.below(SIZE)}`, "merge()"]);
  const [left, right] = [randomRevset(random, depth - 1), randomRevset(random, depth - 1)];
  const binary = ["and", "or", "-", "%", "::"].map((operator) => `(${left}) ${operator} (${right})`);
  const unary = [
    "reverse",
    "heads",
    "roots",
    "parents",
    "children",
    "ancestors",
    "descendants",
    "sort",
    "only",
    "not ",
  ];
  const others = [`first(${left}, 5)`, `last(${left}, 5)`, `sort(${left}, topo)`, `(${left})~2`];
  return random.pick([...binary, ...binary, ...unary.map((name) => `${name}(${left})`), ...others]);
}

for (const seed of seeds(2)) {
  comparisonTest(`random graphs are drawn and queried as in Mercurial (seed ${seed})`, () => {
    const random = new Random(seed);
    const sandbox = new Sandbox();
    sandbox.run(`hg init; hg debugbuilddag '${randomGraph(random)}'`, "mercurial");
    const subset = randomSubset(random, 30);
    expectSameAnswers(sandbox, [
      "hg log -G -T '{rev} {graphwidth}'",
      `hg log -G -r '${subset}' -T '{rev}\\n{ifeq(mod(rev, 2), 0, "{graphwidth}\\nmore\\n")}'`,
      `hg log -G -r 'sort(${randomSubset(random, 14)}, topo)' -T '{rev}' --config experimental.graphshorten=1`,
      evaluating(Array.from({ length: 80 }, () => randomRevset(random, 2))),
    ]);
  });
}
