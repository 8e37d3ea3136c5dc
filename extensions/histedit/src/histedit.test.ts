// What our histedit does beyond Mercurial's. The comparisons with it are under tests/rewriting.
import { defineExtension, HISTEDIT_VERBS } from "amalgam-hg";
import { createTestRepository } from "amalgam-hg/testing";
import { expect, onTestFinished, test } from "vitest";

async function repositoryWith(commits, extensions = []) {
  const repo = await createTestRepository({ extensions: ["histedit", ...extensions] });
  onTestFinished(() => repo.close());
  for (const [message, path] of commits) await repo.commit(message, { [path]: `${message}\n` });
  return repo;
}

const FOUR = [
  ["one", "a"],
  ["two", "b"],
  ["three", "b"],
  ["four", "c"],
];
const log = (repo) => repo.hg("log", "-r", "all()", "-T", "{desc}({files}) ");

test("--dry-run shows the graph that the plan then gives, or its conflicts", async () => {
  const repo = await repositoryWith(FOUR);
  const before = await repo.hg("log", "--debug");
  const histedit = (input, ...flags) => repo.run(["histedit", "1", "--commands", "-", ...flags], { input });

  const clash = await histedit("pick 3\npick 2\ndrop 1\n", "--dry-run");
  expect(clash).toMatchObject({ exitCode: 1, stderr: "" });
  expect(clash.stdout).toMatch(/^step 2 \(pick \w{12}\) would conflict in:\n {2}b\n$/);
  const trial = await histedit("pick 3\npick 1\nroll 2\n", "--dry-run");
  expect([await repo.hg("log", "--debug"), await repo.hg("status")]).toEqual([before, ""]);

  await histedit("pick 3\npick 1\nroll 2\n");
  const graph = await repo.hg("log", "-G", "-T", "{node|short} {desc}");
  expect(trial.stdout).toBe(`${graph}the plan would run without conflicts; nothing was changed\n`);
});

test("--autosquash places marked changesets after their targets", async () => {
  const repo = await repositoryWith([
    ["Add a parser", "a"],
    ["Add a printer", "b"],
    ["fixup! Add a parser", "a"],
    ["squash! Add a pr", "c"],
    ["fixup! fixup! Add a parser", "d"],
    ["roll! Nothing here", "e"],
  ]);
  await repo.hg("histedit", "0", "--autosquash");
  expect(await log(repo)).toBe(
    "Add a parser(a d) Add a printer\n***\nsquash! Add a pr(b c) roll! Nothing here(e) ",
  );
});

test("an extension adds a verb", async () => {
  const signing = defineExtension({
    name: "signing",
    setup(host) {
      const describe = (_step, proposed) => ({ ...proposed, message: `${proposed.message}, signed` });
      host.contribute(HISTEDIT_VERBS, { name: "sign", shortName: "s", help: "sign it off", describe });
    },
  });
  const repo = await repositoryWith(FOUR, [signing]);
  const { stdout } = await repo.run(["histedit", "2"], {
    env: { HGEDITOR: "sed -i -e 1s/^pick/s/ -e '/sign/w /dev/stdout'" },
  });
  expect(stdout).toContain("s, sign: sign it off");
  expect(await log(repo)).toBe("one(a) two(b) three, signed(b) four(c) ");
});

test.each([
  ["CRLF and a byte-order mark", Buffer.from("\ufeffpick 3\r\n\r\npick 2\r\n")],
  ["UTF-16", Buffer.from("\ufeffpick 3\r\npick 2", "utf16le")],
  ["tabs and a legacy encoding", Buffer.from("pick\t3 caf\xe9\n  pick 2", "latin1")],
])("a plan is read with %s", async (_name, plan) => {
  const repo = await repositoryWith(FOUR);
  repo.write("../plan", plan);
  await repo.hg("histedit", "2", "--commands", "../plan");
  expect(await log(repo)).toBe("one(a) two(b) four(c) three(b) ");
});

test("a rule that a crash left unstarted is run, not dropped", async () => {
  const repo = await repositoryWith(FOUR);
  await repo.run(["histedit", "2", "--commands", "-"], { input: "edit 3\npick 2\n" });
  await repo.hg("revert", "--all", "--no-backup");
  await repo.hg("purge", "--no-confirm");
  repo.write(".hg/histedit-state", repo.read(".hg/histedit-state").replace("edit", "pick"));
  await repo.hg("histedit", "--continue");
  expect(await log(repo)).toBe("one(a) two(b) four(c) three(b) ");
});

test("--dry-run runs no hooks", async () => {
  const repo = await repositoryWith(FOUR);
  const hooks = ["pretxnopen", "pretxncommit", "commit", "txnabort"].map(
    (event) => `--config=hooks.${event}=touch ran; false`,
  );
  const input = "pick 3\npick 1\nroll 2\n";
  const trial = await repo.run(["histedit", "1", "-n", "--commands", "-", ...hooks], { input });
  expect([trial.exitCode, trial.stderr, await repo.hg("status")]).toEqual([0, "", ""]);
});
