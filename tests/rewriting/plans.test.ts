// What the runner gives a third party's plan, which has no codec and no code for stopping.
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { HgError, unfinishedStateOf } from "../../packages/sdk/src/index.ts";
import { createTestRepository } from "../../packages/sdk/src/testing.ts";
import { PROJECT_ROOT } from "../support/sandbox.ts";

const MARKERS = "[experimental]\nevolution = all\n";
const log = (repo) => repo.hg("log", "-r", "all()", "-T", "{desc}{if(bookmarks, '[{bookmarks}]')} ");
const everything = async (repo) =>
  (await repo.hg("log", "-G", "-T", "{node} {phase} {bookmarks}\n")) + (await repo.hg("status", "-mardv"));

async function stackWith(extension, hgrc = "") {
  const repo = await createTestRepository({ extensions: [extension], hgrc: `[ui]\nmerge = :merge\n${hgrc}` });
  onTestFinished(() => repo.close());
  for (const [message, path] of Object.entries({ base: "f", one: "f", side: "g", two: "f", last: "h" }))
    await repo.commit(message, { [path]: `${message}\n` });
  await repo.hg("bookmark", "mark");
  return repo;
}

const withDrop = (hgrc) => stackWith(join(PROJECT_ROOT, "examples/drop.ts"), hgrc);

/** `hg walk` runs a step for each of the changesets 1 to 4. `hg walk WAY` calls that method of the runner. */
function walking(steps, start = (runner, plan) => runner.start(plan)) {
  const definition = { name: "walk", apply() {}, ...steps };
  const run = ({ repo, args: [way] }) =>
    way
      ? repo.plan(definition)[way]()
      : start(repo.plan(definition), { steps: repo.revs("1:4").map(({ id }) => id) });
  return stackWith({
    name: "walk",
    setup(host) {
      host.unfinishedStates.add(unfinishedStateOf(definition));
      host.commands.add({ name: "walk", summary: "walk", run });
    },
  });
}

const shouting = (id, { repo, rewrite }) => {
  const old = repo.lookup(id);
  rewrite.replace(old, { message: old.message.toUpperCase() });
};

test.each([
  ["strip", ""],
  ["markers", MARKERS],
])("the drop example stops at a conflict, and is aborted or continued, with %s", async (_mode, hgrc) => {
  const repo = await withDrop(hgrc);
  const before = await everything(repo);
  expect(await repo.run(["drop", "1"])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("unresolved conflicts (see 'hg resolve', then 'hg drop --continue')"),
  });
  expect((await repo.run(["update", "0"])).stderr).toContain("drop in progress");
  expect((await repo.run(["continue"])).stderr).toContain("unresolved merge conflicts");
  await repo.hg("abort");
  expect(await everything(repo)).toBe(before);
  await repo.run(["drop", "1"]);
  await repo.hg("resolve", "--all", "--tool", ":other");
  await repo.hg("drop", "--continue");
  expect(await log(repo)).toBe("base side two last[mark] ");
  await repo.hg("drop", "desc(side)");
  expect([await log(repo), await repo.hg("manifest")]).toEqual(["base two last[mark] ", "f\nh\n"]);
  expect((await repo.run(["drop", "--continue"])).stderr).toContain("no drop in progress");
});

test("the plan's file has its documented form, and a damaged or later one loses nothing", async () => {
  const repo = await withDrop();
  await repo.run(["drop", "1"]);
  const [base, one, side, two, last, moved] = (await repo.hg("log", "-r", "all()", "-T", "{node} ")).split(
    " ",
  );
  const saved = JSON.parse(repo.read(".hg/drop-plan"));
  expect(base).not.toBe(moved);
  expect(saved).toEqual({
    ...{ version: 1, steps: [side, two, last], cursor: 1, origin: last, parent: moved, created: [moved] },
    replacements: [
      { old: one, successors: [] },
      { old: side, successors: [moved] },
    ],
  });
  repo.write(".hg/drop-plan", JSON.stringify({ ...saved, version: 2 }));
  expect((await repo.run(["abort"])).stderr).toContain("has version 2");
  repo.write(".hg/drop-plan", JSON.stringify({ ...saved, cursor: 9 }));
  expect((await repo.run(["continue"])).stderr).toContain(".hg/drop-plan is damaged");
  await repo.hg("abort");
  expect(await log(repo)).toBe("base one side two last[mark] side ");
  expect((await repo.run(["abort"])).stderr).toContain("no operation in progress");
});

test("what replace wrote before a stop takes its place afterwards, and each step runs once", async () => {
  const applied = [];
  const repo = await walking({
    async apply(id, { repo, pause, plan }) {
      await Promise.resolve();
      applied.push(repo.lookup(id).message);
      if (plan.cursor === 2) pause("have a look");
    },
    commit: shouting,
  });
  expect((await repo.run(["walk"])).stderr).toBe(
    "have a look\n(use 'hg walk --continue' or 'hg walk --abort')\n",
  );
  await repo.hg("continue");
  expect([await log(repo), applied.join(" ")]).toEqual([
    "base ONE SIDE TWO LAST[mark] ",
    "one side two last",
  ]);
  expect(await repo.hg("log", "-r", ".", "-T", "{desc}")).toBe("LAST");
});

test("a step that failed before it was applied is run again, on a clean working copy", async () => {
  let refusals = 2;
  const repo = await walking({
    apply(_id, { plan }) {
      if (plan.cursor === 2 && refusals-- > 0) throw new HgError("abort", "not now");
    },
    commit: shouting,
  });
  await repo.run(["walk"]);
  repo.write("f", "mine\n");
  expect((await repo.run(["continue"])).stderr).toContain("these changes are no part of it");
  await repo.hg("revert", "--all");
  expect((await repo.run(["continue"])).stderr).toContain("not now");
  expect((await repo.run(["walk", "stop"])).stderr).toContain("orphaned descendants detected");
  expect(await log(repo)).toBe("base one side two last[mark] ONE SIDE ");
});

test("a fault in a step, or a step that is not JSON, leaves no trace", async () => {
  const faulty = await walking({
    commit: (id, run) => (run.plan.cursor === 2 ? id.nothing() : shouting(id, run)),
  });
  const before = await everything(faulty);
  expect((await faulty.run(["walk"])).stderr).toContain("extension 'walk' failed");
  expect(await everything(faulty)).toBe(before);
  const odd = await walking({}, (runner) => runner.start({ steps: [new Map()] }));
  expect((await odd.run(["walk"])).stderr).toContain("must be plain JSON");
});

test("a step whose transaction a hook refuses has not ended", async () => {
  const repo = await withDrop();
  await repo.run(["drop", "1"]);
  await repo.hg("resolve", "--all", "--tool", ":other");
  expect((await repo.run(["continue", "--config=hooks.pretxnclose=false"])).exitCode).toBe(255);
  await repo.hg("continue");
  expect(await log(repo)).toBe("base side two last[mark] ");
});
