// What a stopped histedit, rebase or graft does when the user strays from the happy path.

import { expect, onTestFinished, test } from "vitest";
import { createTestRepository } from "../../packages/sdk/src/testing.ts";

async function repositoryWith(commits, extensions = []) {
  const repo = await createTestRepository({
    extensions: ["histedit", "rebase", ...extensions],
    hgrc: "[ui]\nmerge = :merge\n",
  });
  onTestFinished(() => repo.close());
  for (const [message, path] of commits) await repo.commit(message, { [path]: `${message}\n` });
  return repo;
}

const SEPARATE = ["a", "b", "c", "d"].map((name) => [name, name]);
const CLASHING = [
  ["base", "f"],
  ["one", "f"],
  ["two", "f"],
  ["last", "g"],
];
const QUIT = { HGEDITOR: "false" };
const log = (repo) => repo.hg("log", "-r", "all()", "-T", "{desc|firstline} ");
const everything = async (repo) =>
  (await repo.hg("log", "-G", "-T", "{node} {phase} {bookmarks}\n")) + (await repo.hg("status"));
const histedit = (repo, input, env = {}) => repo.run(["histedit", "1", "--commands", "-"], { input, env });

test("a --continue that is refused for an unresolved file changes nothing", async () => {
  const repo = await repositoryWith(CLASHING);
  await histedit(repo, "drop 1\npick 2\npick 3\n");
  await repo.hg("revert", "-r", ".", "f");
  const state = repo.read(".hg/histedit-state");
  expect((await repo.run(["histedit", "--continue"])).stderr).toContain("unresolved merge conflicts");
  expect(repo.read(".hg/histedit-state")).toBe(state);
  await repo.hg("resolve", "--mark", "f");
  await repo.hg("histedit", "--continue");
  expect(await log(repo)).toBe("base last ");
});

test("an edit that is committed again unchanged, with more on top, is done", async () => {
  const repo = await repositoryWith(SEPARATE.slice(0, 2));
  await histedit(repo, "edit 1\n");
  await repo.hg("commit", "-m", "b");
  await repo.commit("more", { e: "" });
  expect(await repo.run(["histedit", "--continue"])).toMatchObject({ exitCode: 0, stderr: "" });
  expect(await log(repo)).toBe("a b more ");
});

test("every piece that the user makes of a secret changeset is secret", async () => {
  const repo = await repositoryWith(SEPARATE.slice(0, 1));
  await repo.commit("both", { b: "", c: "" });
  await repo.hg("phase", "--force", "--secret");
  await histedit(repo, "edit 1\n");
  for (const name of ["b", "c"]) await repo.hg("commit", "-m", name, name);
  await repo.hg("histedit", "--continue");
  expect(await repo.hg("log", "-r", "secret()", "-T", "{desc} ")).toBe("b c ");
});

test("a fold whose editor is quit can be aborted whole, or continued", async () => {
  const repo = await repositoryWith(SEPARATE);
  const before = await everything(repo);
  await histedit(repo, "pick 1\nfold 2\npick 3\n", QUIT);
  await repo.hg("histedit", "--abort");
  expect(await everything(repo)).toBe(before);
  await histedit(repo, "pick 1\nfold 2\npick 3\n", QUIT);
  await repo.run(["histedit", "--continue"], { env: { HGEDITOR: "true" } });
  expect(await repo.hg("log", "-r", "all()", "-T", "{files}, ")).toBe("a, b c, d, ");
});

test("an abort that fails can be run again", async () => {
  const repo = await repositoryWith(CLASHING);
  const before = await everything(repo);
  await histedit(repo, "pick 3\ndrop 1\npick 2\n");
  expect((await repo.run(["histedit", "--abort", "--config=hooks.preupdate=false"])).exitCode).toBe(255);
  await repo.hg("histedit", "--abort");
  expect(await everything(repo)).toBe(`${before}? f.orig\n`);
});

test("nothing is folded into a changeset outside the plan", async () => {
  const repo = await repositoryWith(SEPARATE.slice(0, 3));
  const root = await repo.hg("log", "-r", "0", "-T", "{node}");
  expect((await histedit(repo, "drop 1\nroll 2\n")).stderr).toContain(
    'first changeset cannot use verb "roll"',
  );
  await histedit(repo, "edit 1\nroll 2\n");
  await repo.hg("forget", "b");
  expect((await repo.run(["histedit", "--continue"])).stderr).toContain("nothing is left to roll it into");
  expect([await log(repo), await repo.hg("log", "-r", "0", "-T", "{node}")]).toEqual(["a c ", root]);
});

test("--edit-plan does not pass one changeset's changes off as another's", async () => {
  const repo = await repositoryWith(SEPARATE.slice(0, 3));
  const reorder = () =>
    repo.run(["histedit", "--edit-plan", "--commands", "-"], { input: "edit 2\npick 1\n" });
  await histedit(repo, "edit 1\npick 2\n");
  expect((await reorder()).stderr).toContain("the working copy holds the changes of");
  await repo.hg("revert", "--all");
  await reorder();
  expect((await repo.run(["histedit", "--continue"])).stderr).toContain("Editing");
  await repo.run(["histedit", "--continue"], { env: { HGEDITOR: "true" } });
  expect(await log(repo)).toBe("a c b ");
});

test("originals that were published during a stop stay", async () => {
  const repo = await repositoryWith(SEPARATE.slice(0, 3));
  await histedit(repo, "edit 1\npick 2\n");
  await repo.hg("phase", "--public", "1");
  const { stderr } = await repo.run(["histedit", "--continue"], { env: { HGEDITOR: "echo new >" } });
  expect(stderr).toContain("can't clean up public changesets");
  expect(await log(repo)).toBe("a b new c ");
});

/** `side` and `clash` stand beside the checkout, and the second conflicts with it. */
async function forked() {
  const repo = await repositoryWith([
    ["base", "f"],
    ["side", "g"],
    ["clash", "f"],
    ["last", "h"],
  ]);
  await repo.hg("update", "0");
  await repo.commit("ours", { f: "ours\n" });
  return repo;
}

test.each([
  [
    ["graft", "1"],
    ["graft", "1", "2"],
  ],
  [
    ["rebase", "--keep", "-r", "1", "-d", "4"],
    ["rebase", "--keep", "-r", "1:2", "-d", "4"],
  ],
])("an abort leaves the result of an earlier %j", async (earlier, conflicting) => {
  const repo = await forked();
  await repo.hg(...earlier);
  await repo.hg("update", "4");
  await repo.hg("bookmark", "mark");
  const before = await everything(repo);
  expect((await repo.run(conflicting)).exitCode).toBe(1);
  await repo.hg(conflicting[0], "--abort");
  expect(await everything(repo)).toBe(`${before}? f.orig\n`);
});

test("a graft that stops twice commits each changeset as itself", async () => {
  const repo = await forked();
  await repo.run(["graft", "2", "3"]);
  await repo.hg("resolve", "--all", "--tool", ":other");
  const quitsSecond = { HGEDITOR: "! grep -q last" };
  expect((await repo.run(["graft", "--continue", "--edit"], { env: quitsSecond })).exitCode).toBe(255);
  await repo.hg("graft", "--continue");
  expect(await repo.hg("log", "-r", "5:", "-T", "{desc}:{files} ")).toBe("clash:f last:h ");
});

test.each([[["graft", "--edit", "1", "3"]], [["rebase", "--edit", "--keep", "-r", "1+3", "-d", "4"]]])(
  "%j finds an obstacle before it opens the editor",
  async (command) => {
    const repo = await forked();
    repo.write("h/mine", "precious");
    const before = await everything(repo);
    const { exitCode, stdout } = await repo.run(command, { env: { HGEDITOR: "echo opened" } });
    expect([exitCode, stdout.includes("opened"), await everything(repo)]).toEqual([255, false, before]);
  },
);

test("a restack keeps named branches and their closing, across a conflict too", async () => {
  const repo = await repositoryWith(
    [
      ["base", "f"],
      ["one", "f"],
    ],
    ["stack"],
  );
  await repo.hg("branch", "feature");
  await repo.commit("two", { f: "two\n" });
  await repo.hg("commit", "--close-branch", "-m", "close");
  await repo.hg("update", "1");
  repo.write("f", "amended\n");
  expect((await repo.run(["amend", "--restack"], { env: QUIT })).exitCode).toBe(1);
  await repo.hg("resolve", "--all", "--tool", ":other");
  await repo.hg("rebase", "--continue");
  expect(await repo.hg("log", "-r", "1:", "-T", "{desc}@{branch}{extras.close} ")).toBe(
    "one@default two@feature close@feature1 ",
  );
});

test("absorb leaves alone a file that has the old name of the edited one", async () => {
  const repo = await repositoryWith([["1\n2\n3", "a"]], ["absorb"]);
  await repo.hg("rename", "a", "b");
  await repo.commit("move");
  await repo.commit("again", { a: "precious\n" });
  repo.write("b", "1\ntwo\n3\n");
  await repo.hg("absorb", "--apply-changes");
  expect(await repo.hg("cat", "-r", ".", "a", "b")).toBe("precious\n1\ntwo\n3\n");
  expect([await repo.hg("cat", "-r", "0", "a"), await repo.hg("status")]).toEqual(["1\ntwo\n3\n", ""]);
});

test("a conflict that is resolved by deleting the file removes it from the result", async () => {
  const repo = await repositoryWith([["base", "f"]]);
  await repo.hg("remove", "f");
  await repo.commit("removal", { g: "" });
  await repo.hg("update", "0");
  await repo.commit("ours", { f: "ours\n" });
  await repo.run(["graft", "1"]);
  await repo.hg("resolve", "--all", "--tool", ":other");
  await repo.hg("graft", "--continue");
  expect(await repo.hg("manifest")).toBe("g\n");
});

test("a split that is given up leaves none of its files behind", async () => {
  const repo = await repositoryWith(SEPARATE.slice(0, 2), ["split"]);
  await repo.hg("update", "0");
  const before = await everything(repo);
  const split = await repo.run(["split", "1", "--config=ui.interactive=yes"], { input: "a\n", env: QUIT });
  expect([split.exitCode, await everything(repo)]).toEqual([255, before]);
});

test("after an abort that was cut short, --continue runs the step again", async () => {
  const repo = await repositoryWith(SEPARATE.slice(0, 2));
  await histedit(repo, "edit 1\n");
  const files = [".hg/histedit-state", ".hg/rewrite-step"];
  const copy = `cp ${files.join(" ")} ..`;
  await repo.hg("histedit", "--abort", `--config=hooks.update=${copy}`);
  for (const file of files) repo.write(file, repo.read(file.replace(".hg", "..")));
  expect((await repo.run(["histedit", "--continue"])).stderr).toContain("Editing");
  expect(await repo.hg("status")).toBe("A b\n");
});

test("an abort removes what a refused --continue had committed", async () => {
  const repo = await repositoryWith(SEPARATE.slice(0, 2));
  const before = await everything(repo);
  await histedit(repo, "mess 1\n", QUIT);
  const savesFile = { HGEDITOR: "echo saved >> a; echo new >" };
  expect((await repo.run(["histedit", "--continue"], { env: savesFile })).stderr).toContain(
    "pending changes",
  );
  await repo.hg("histedit", "--abort");
  expect(await everything(repo)).toBe(before);
});

test("a collapse that has to go to the disk leaves an untracked file out of it", async () => {
  const repo = await forked();
  repo.write("g", "precious\n");
  const before = await everything(repo);
  const { stderr } = await repo.run(["rebase", "-s", "1", "-d", "4", "--collapse", "-m", "all"]);
  expect(stderr).toContain("g: untracked file differs");
  expect([await everything(repo), repo.read("g")]).toEqual([before, "precious\n"]);
});

test("a file that is saved while the editor is open never meets the rewrite's merge tool", async () => {
  const repo = await forked();
  const env = { HGEDITOR: "echo saved >> f; true" };
  await repo.run(["graft", "--edit", "--tool", ":other", "2"], { env });
  expect(repo.read("f")).toContain("saved");
});

test("a restack that is rolled back takes its amend back too", async () => {
  const repo = await repositoryWith(
    [
      ["base", "g"],
      ["one", "f"],
      ["two", "f"],
    ],
    ["stack"],
  );
  await repo.hg("update", "1");
  await repo.hg("bookmark", "mark");
  for (const path of ["f", "g"]) repo.write(path, "edited\n");
  const before = await everything(repo);
  expect((await repo.run(["amend", "--restack", "f"])).stderr).toContain("uncommitted changes");
  expect(await everything(repo)).toBe(before);
});

test("an update that is refused does not end a stopped graft", async () => {
  const repo = await forked();
  await repo.run(["graft", "2"]);
  expect((await repo.run(["update", "0"])).exitCode).toBe(255);
  await repo.hg("resolve", "--all", "--tool", ":other");
  await repo.hg("graft", "--continue");
  expect(await repo.hg("log", "-r", ".", "-T", "{desc}")).toBe("clash");
});

test("a collapse whose gathered changes have been thrown away starts again", async () => {
  const repo = await forked();
  await repo.run(["rebase", "-s", "1", "-d", "4", "--collapse", "--tool", ":other"], { env: QUIT });
  await repo.hg("--config=extensions.rebase=!", "update", "--clean", ".");
  await repo.run(["rebase", "--continue", "--tool", ":other"], { env: { HGEDITOR: "true" } });
  expect(await repo.hg("log", "-r", "tip", "-T", "{rev} {files}")).toBe("2 f g h");
});
