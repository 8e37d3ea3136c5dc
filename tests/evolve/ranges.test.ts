import { expect } from "vitest";
import { headOf, StableRanges } from "../../packages/exchange/src/markers/stable-ranges.ts";
import { Random } from "../support/random-edits.ts";
import { Sandbox } from "../support/sandbox.ts";
import { EVOLVE_HGRC, evolveTest } from "./support.ts";

// Other ranges would only show as slower exchanges, in which no hash ever matches.
evolveTest("a history of many merges is divided into the ranges that evolve has", () => {
  const random = new Random(1);
  const near = (rev) => Math.max(0, rev - 1 - random.below(6));
  const graph = Array.from({ length: 150 }, (_, rev) => {
    const [first, second] = [near(rev), near(rev)];
    const parents =
      rev === 0 ? "." : first !== second && random.below(2) === 0 ? `*r${first}/r${second}` : `*r${first}`;
    return `${parents}:r${rev}`;
  });
  const sandbox = new Sandbox(EVOLVE_HGRC);
  const rows = sandbox
    .run(`hg init; hg debugbuilddag '${graph.join(" ")}'; hg log -r 0: -T '{node|short} {p1rev} {p2rev}\\n'`)
    .trim()
    .split("\n")
    .map((row) => row.split(" "));
  const ranges = new StableRanges({
    length: rows.length,
    id: (rev) => rows[rev][0],
    parent1: (rev) => Number(rows[rev][1]),
    parent2: (rev) => Number(rows[rev][2]),
  });
  const nameOf = (range) => `${rows[headOf(range)][0]}-${range.index}`;
  const ours = new Set();
  const list = (range) => {
    const parts = ranges.partsOf(range);
    ours.add(`${nameOf(range)} - ${parts.map(nameOf).join(", ")}`);
    parts.forEach(list);
  };
  for (const rev of rows.keys()) list(ranges.range(rev));
  const theirs = sandbox
    .run("hg debugstablerange --subranges -r 'all()'", "mercurial")
    .slice(0, -1)
    .split("\n");
  expect([...ours].sort()).toEqual(theirs.sort());
});
