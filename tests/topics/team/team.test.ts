// Two users share drafts through a server. `npm run compare:team` plays 500 seeds; AMALGAM_SEEDS=FIRST-LAST chooses
// others, and AMALGAM_KEEP=FOLDER keeps the repositories of a step that differs.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished } from "vitest";
import type { TestRepository } from "../../../packages/sdk/src/testing.ts";
import { forkedMercurial } from "../../support/forked-mercurial.ts";
import { MERCURIAL, PROJECT_ROOT } from "../../support/programs.ts";
import { Random, seeds } from "../../support/random-edits.ts";
import { WarmMercurial } from "../../support/warm-mercurial.ts";
import { PRELOADED, topicTest } from "../support.ts";
import { DELIBERATE, DELIBERATE_STEPS } from "./differences.ts";
import { OPENINGS, Steps } from "./steps.ts";
import { PLACES, type Programs, Team } from "./team.ts";

const STEPS_PER_SEED = 20;
const PUBLISHING_BARE = "[experimental]\ntopic.publish-bare-branch = yes\n";

let started: (Programs & { readonly amalgam: TestRepository }) | undefined;
const counts = new Map<string, number>();
const count = (name: string) => counts.set(name, (counts.get(name) ?? 0) + 1);

async function programs(): Promise<Programs> {
  const built = createRequire(import.meta.url)(join(PROJECT_ROOT, "dist/amalgam.cjs"));
  started ??= {
    amalgam: await built.loadTesting().createTestRepository(),
    mercurial: new WarmMercurial(MERCURIAL, PRELOADED),
    mercurialCommand: join(forkedMercurial(MERCURIAL, { HGENCODING: "utf-8" }, PRELOADED), "hg"),
  };
  return started;
}

afterAll(() => {
  started?.amalgam.close();
  const lines = [...counts].sort().map(([name, times]) => `${times} ${name}`);
  if (process.env.AMALGAM_SEEDS) console.log(lines.join("\n"));
});

topicTest.each(seeds(3))("the team of seed %i agrees with one that has only Mercurial", async (seed) => {
  const random = new Random(seed);
  const folder = mkdtempSync(join(tmpdir(), "amalgam-team-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  // Seven seeds in a row go through every placing of the two programs. The first three have Amalgam in each place.
  const placing = [3, 5, 6, 7, 1, 2, 4][(seed - 1) % 7];
  const team = new Team(
    folder,
    await programs(),
    new Set(PLACES.filter((_, index) => placing & (1 << index))),
  );
  const steps = new Steps(random);
  const firstSteps = [
    { args: ["topics", "red"] },
    steps.commit(),
    steps.commit(),
    steps.commit(),
    steps.startTopic(),
    steps.commit(),
  ];
  await team.start(random.below(4) === 0 ? PUBLISHING_BARE : "", firstSteps);

  const opening = random.pick(OPENINGS);
  for (let number = 1; number <= STEPS_PER_SEED; number++) {
    const [user, kind] = opening[number - 1] ?? [random.pick(["alice", "bob"] as const)];
    const step = steps.next(team.stateOf(user), team.stateOf("server"), kind);
    const before = team.stateOf(user).text;
    const [theirs, ours] = (await team.play(user, step)) ?? [];
    if (!theirs || !ours) continue;
    count(`compared: ${step.args.slice(0, step.args[0] === "evolve" ? 2 : 1).join(" ")}`);
    if (theirs.exitCode === ours.exitCode && theirs.state === ours.state) continue;
    const [reason = DELIBERATE_STEPS[`${seed}-${number}`]] =
      Object.entries(DELIBERATE).find(([, fits]) => fits({ args: step.args, before, theirs, ours })) ?? [];
    count(`differences: ${reason ?? "unexplained"}`);
    if (reason) continue;
    const story = `step ${number} by ${user}\n${theirs.output}--- ours\n${ours.output}`;
    if (process.env.AMALGAM_KEEP) {
      const kept = join(process.env.AMALGAM_KEEP, `${seed}-${number}`);
      cpSync(folder, kept, { recursive: true, verbatimSymlinks: true });
      writeFileSync(join(kept, "story"), story);
      for (const [name, { exitCode, state }] of Object.entries({ theirs, ours }))
        writeFileSync(join(kept, name), `${exitCode}\n${state}\n`);
    }
    expect.soft(`${ours.exitCode}\n${ours.state}`, story).toBe(`${theirs.exitCode}\n${theirs.state}`);
  }
  const place = random.pick(PLACES);
  expect(team.stateOf(place).text).toBe(await team.readByMercurial(place));
});
