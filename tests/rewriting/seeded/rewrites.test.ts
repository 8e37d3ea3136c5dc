// Random rewrites by both programs. `npm run compare` plays 300 seeds; AMALGAM_SEEDS=FIRST-LAST chooses others, and
// AMALGAM_KEEP=FOLDER keeps the repositories of a seed that differs.
import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { createTestRepository, type TestRepository } from "../../../packages/sdk/src/testing.ts";
import { comparisonTest } from "../../support/compare.ts";
import { MERCURIAL_7 } from "../../support/programs.ts";
import { Random, seeds } from "../../support/random-edits.ts";
import { WarmMercurial } from "../../support/warm-mercurial.ts";
import { MARKERS } from "../support.ts";
import { DELIBERATE, DELIBERATE_SEEDS } from "./differences.ts";
import { Pair } from "./pair.ts";
import { RandomRewrites } from "./rewrites.ts";

const HGRC = `[ui]
username = test
merge = :merge
detailed-exit-code = yes
origbackuppath = .hg/backups
[devel]
default-date = 0 0
[extensions]
${["absorb", "histedit", "rebase", "transplant", "uncommit"].join(" =\n")} =
`;
const STATES = {
  rebasestate: "rebase",
  "histedit-state": "histedit",
  graftstate: "graft",
  shelvedstate: "unshelve",
};
const REWRITES_PER_SEED = 3;

let amalgam: TestRepository;
let mercurial: WarmMercurial | undefined;
const counts = new Map<string, number>();
const count = (name: string) => counts.set(name, (counts.get(name) ?? 0) + 1);

beforeAll(async () => {
  amalgam = await createTestRepository();
});
afterAll(() => {
  amalgam.close();
  if (process.env.AMALGAM_SEEDS)
    console.log(
      [...counts]
        .sort()
        .map(([name, times]) => `${times} ${name}`)
        .join("\n"),
    );
});

/** Runs the lines, and goes on after each stop with whatever the conflicts left. Gives whether the two agree. */
async function play(seed: number, pair: Pair, lines: string[][], keep: () => void) {
  const played: string[] = [];
  for (let args = lines.shift(); args && played.length < 12; args = lines.shift()) {
    const [theirs, ours] = await pair.both(args);
    played.push(`hg ${args.join(" ")}\n${theirs.output}--- ours\n${ours.output}`);
    if (theirs.exitCode !== ours.exitCode || theirs.state !== ours.state) {
      const [reason = DELIBERATE_SEEDS[seed]] =
        Object.entries(DELIBERATE).find(([, fits]) => fits(args, theirs, ours)) ?? [];
      count(`differences: ${reason ?? "unexplained"}`);
      if (reason) return false;
      keep();
      expect
        .soft(`${ours.exitCode}\n${ours.state}`, played.join(""))
        .toBe(`${theirs.exitCode}\n${theirs.state}`);
      return false;
    }
    const stopped = Object.entries(STATES).find(([file]) => existsSync(join(pair.roots[1], ".hg", file)));
    if (stopped)
      lines.unshift(/^U /m.test(ours.state) ? ["resolve", "--mark", "--all"] : [stopped[1], "--continue"]);
  }
  return lines.length === 0;
}

comparisonTest.each(seeds(2))("the rewrites of seed %i end as Mercurial's do", async (seed) => {
  const random = new Random(seed);
  const folder = mkdtempSync(join(tmpdir(), "amalgam-seeded-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mercurial ??= new WarmMercurial(MERCURIAL_7);
  const pair = new Pair(folder, HGRC + (random.below(3) === 0 ? MARKERS : ""), amalgam, mercurial);
  const rewrites = new RandomRewrites(pair, random);
  const kept = process.env.AMALGAM_KEEP;
  const copyTo = (from: string, name: string) =>
    kept && cpSync(from, name, { recursive: true, verbatimSymlinks: true });
  await rewrites.makeHistory();
  for (let round = 0; round < REWRITES_PER_SEED; round++) {
    const lines = await rewrites.next();
    count(`rewrites: ${lines.at(-1)?.[0]}`);
    pair.level("ours");
    rmSync(join(folder, "before"), { recursive: true, force: true });
    copyTo(pair.roots[1], join(folder, "before"));
    if (!(await play(seed, pair, lines, () => copyTo(folder, `${kept}/${seed}`)))) break;
    await pair.hg("transplant", "--stop");
    // The next round starts from either program's files and caches.
    if (random.below(2) === 0) pair.level("theirs");
  }
  const log = ["log", "-r", "head() + tip", "-T", "{rev} {branch} {tags} {revset('branch(%d)', rev)}\n"];
  for (const args of [["verify", "-q"], log]) {
    const [theirs, ours] = await pair.readings(args);
    if (ours !== theirs) copyTo(folder, `${kept}/${seed}-read`);
    expect(ours).toBe(theirs);
    if (args !== log) expect(theirs).toBe("");
  }
});
