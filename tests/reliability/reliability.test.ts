// A fixed sample of what `main.ts` does in full.
import { relative } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { bothVersionsTest, comparisonTest } from "../support/compare.ts";
import { AMALGAM, MERCURIAL } from "../support/programs.ts";
import { FAULTS, FaultTrial } from "./faults.ts";
import { createRepository, OPERATIONS } from "./operations.ts";
import { race } from "./race.ts";
import { atWritePoints } from "./write-points.ts";

const EVERY = { kill: 17, ENOSPC: 41, EACCES: 61 };

bothVersionsTest.each(OPERATIONS)(
  "$name loses nothing to a kill, a full disk or a denied write",
  async (operation) => {
    const trial = await FaultTrial.prepare(operation);
    onTestFinished(() => trial.close());
    const outcomes = [];
    for (const [position, fault] of FAULTS.entries())
      outcomes.push(await trial.run(fault, EVERY[fault], 11 + position));
    expect(outcomes[0].tried).toBeGreaterThan(0);
    expect(outcomes.flatMap(({ problems }) => problems)).toEqual([]);
  },
);

test("a strip's bundles and its record are flushed before anything is cut", async () => {
  const repo = await createRepository();
  const steps = [];
  const note = ({ call, path }) => steps.push(`${call} ${relative(repo.root, path)}`);
  await atWritePoints(repo.root, note, () => repo.hg("strip", "2"));
  repo.close();
  const beforeCut = steps.slice(0, steps.indexOf("truncate .hg/store/00changelog.i"));
  expect(beforeCut.length).toBeLessThan(steps.length - 1);
  for (const name of [/-backup\.hg$/, /-temp\.hg$/, /strip-in-progress$/]) {
    const at = beforeCut.findIndex((step) => step.startsWith("rename") && name.test(step));
    expect(beforeCut[at - 1]).toMatch(/^fsync .*\.tmp-/);
    expect(beforeCut[at + 1]).toMatch(/^fsync \.hg\/(strip-backup|store)$/);
  }
});

comparisonTest("writers of both programs lose nothing, and readers see only whole commits", async () => {
  expect((await race({ programs: [AMALGAM, MERCURIAL], operations: 20 })).problems).toEqual([]);
});

test("racing writers break stale locks safely", async () => {
  expect(
    (await race({ programs: [AMALGAM, AMALGAM, AMALGAM], operations: 30, staleLocks: true })).problems,
  ).toEqual([]);
});
