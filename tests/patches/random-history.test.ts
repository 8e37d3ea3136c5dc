import { chmodSync, rmSync } from "node:fs";
import { expect } from "vitest";
import { testRepository } from "../host/repository.ts";
import { comparisonTest } from "../support/compare.ts";
import { Random, seeds } from "../support/random-edits.ts";
import { Sandbox } from "../support/sandbox.ts";

// Repeated lines make diffs ambiguous, and the others are what reading from deltas has to notice.
const LINES = ["{\n", "}\n", "\n", " }\n", "no line end", "\x01\n"];

function edited(random, text, step) {
  const lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const place = random.pick([
    0,
    lines.length,
    random.below(lines.length + 1),
    random.below(lines.length + 1),
  ]);
  lines.splice(
    place,
    random.below(3),
    random.pick(LINES),
    ...(random.below(2) ? [`made in step ${step}\n`] : []),
  );
  return lines.join("");
}

comparisonTest.each(seeds(1))("annotations and patches of a random history, seed %i", async (seed) => {
  const random = new Random(seed);
  const repo = await testRepository();
  const start = Array.from({ length: 40 }, (_, line) =>
    line % 3 ? random.pick(LINES.slice(0, 4)) : `line ${line}\n`,
  );
  await repo.commit("start", { file: start.join("") });
  for (let step = 1; step < 60; step++) {
    if (step % 10 === 4) await repo.hg("update", "--rev=.~2");
    if (step % 10 === 7) await repo.hg("merge", "--tool=:local");
    const other = `other${random.below(6)}`;
    repo.write(other, `${step}\n`);
    if (step % 5 === 0) chmodSync(`${repo.root}/${other}`, 0o755);
    if (step % 5 === 1) rmSync(`${repo.root}/${other}`);
    await repo.commit(`step ${step}`, { file: edited(random, repo.read("file"), step) });
  }
  const sandbox = new Sandbox();
  const lines = `cd ${repo.root}
    hg annotate -nl file
    hg annotate -nlw --skip '30:50' file
    hg log --patch --git -T '{rev}\\n'`;
  expect(sandbox.transcript(lines, "amalgam")).toBe(sandbox.transcript(lines, "mercurial7"));
});
