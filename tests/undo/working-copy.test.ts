import { chmodSync, existsSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectRefused, expectReversible, forkedRepository, listed, MARKERS, snapshot } from "./support.ts";

/** One of every kind of uncommitted change. */
async function makeChanges(repo) {
  repo.write("one", "changed\n");
  chmodSync(join(repo.root, "one"), 0o755);
  await repo.hg("rename", "three", "trois");
  await repo.hg("copy", "shared", "copied");
  await repo.hg("forget", "two");
  symlinkSync("one", join(repo.root, "link"));
  await repo.hg("add", "link");
}

describe.each([
  ["strip", ""],
  ["markers", MARKERS],
])("with %s, uncommitted changes come back after", (_mode, hgrc) => {
  test.each([
    "commit -m more",
    "commit -m more one",
    "amend",
    "uncommit --allow-dirty-working-copy",
    "strip --keep 4",
    "strip --force 4",
    "update --clean 1",
    "update --merge --tool :local 1",
    "rollback",
    "tag release",
  ])("%s", async (command) => {
    const repo = await forkedRepository(hgrc);
    await makeChanges(repo);
    await expectReversible(repo, () => repo.hg(...command.split(" ")));
  });

  test("absorb", async () => {
    const repo = await forkedRepository(hgrc);
    repo.write("one", "absorbed\n");
    await repo.hg("rename", "three", "trois");
    await expectReversible(repo, () => repo.hg("absorb", "--apply-changes"));
  });
});

test("an interactive commit is undone with the parts that it left out", async () => {
  const repo = await forkedRepository("[ui]\ninteractive = yes\n");
  const lines = "1\n2\n3\n4\n5\n6\n7\n8\n9\n";
  await repo.commit("lines", { lines });
  repo.write("lines", `first\n${lines}last\n`);
  await expectReversible(repo, () => repo.run(["commit", "-i", "-m", "half"], { input: "y\ny\nn\n" }));
});

test("an update that left conflicts is undone to the edit, and redone to the conflict", async () => {
  const repo = await forkedRepository();
  repo.write("shared", "mine\n");
  await expectReversible(repo, () => repo.run(["update", "--merge", "--tool", ":merge", "1"]));
  expect(await repo.hg("resolve", "--list")).toBe("");
  await repo.hg("redo");
  expect(await repo.hg("resolve", "--list")).toBe("U shared\n");
});

test("a merge over uncommitted changes, once committed, is undone to those changes", async () => {
  const repo = await forkedRepository();
  repo.write("one", "mine\n");
  repo.write("shared", "mine\n");
  await expectReversible(repo, async () => {
    await repo.run(["merge", "--force", "--tool", ":merge", "1"]);
    repo.write("shared", "resolved\n");
    await repo.hg("resolve", "--mark");
    await repo.hg("commit", "-m", "merge");
  });
});

test("a transplant that stops at once is an operation of its own", async () => {
  const repo = await forkedRepository();
  await repo.commit("clash", { shared: "ours\n" });
  await expectReversible(repo, async () => {
    await repo.run(["transplant", "1"]);
    repo.write("shared", "resolved\n");
    await repo.hg("transplant", "--continue");
    rmSync(join(repo.root, "shared.rej"));
  });
});

test.each([
  ["merge --tool :merge 1", "merge --abort"],
  ["graft --tool :merge 1", "graft --abort"],
  ["rebase --tool :merge -d 1", "rebase --abort"],
])("'%s' and then '%s' are no operation", async (start, abort) => {
  const repo = await forkedRepository();
  await repo.commit("clash", { shared: "ours\n" });
  const before = await listed(repo);
  expect((await repo.run(start.split(" "))).exitCode).toBe(1);
  await repo.hg(...abort.split(" "));
  expect(await listed(repo)).toEqual(before);
});

test("a command of another extension is undone, whatever it does to the files", async () => {
  const repo = await forkedRepository();
  repo.write(
    "../stranger.cjs",
    `module.exports = { name: "stranger", setup(host) { host.commands.add({ name: "tidy", summary: "", run({ repo }) {
      const { workingCopy } = repo;
      workingCopy.write("one", Buffer.from("tidied\\n"));
      repo.commit({ message: "tidy" });
      workingCopy.update(repo.changeset(1));
      workingCopy.write("shared", Buffer.from("note\\n"));
    } }); } };`,
  );
  await makeChanges(repo);
  rmSync(join(repo.root, "two"));
  await expectReversible(repo, () =>
    repo.hg("tidy", `--config=extensions.stranger=${repo.root}/../stranger.cjs`),
  );
});

test("renames and edits made since a commit are carried along", async () => {
  const repo = await forkedRepository();
  await repo.hg("rename", "one", "un");
  await repo.hg("commit", "-m", "rename");
  await repo.hg("rename", "un", "eins");
  repo.write("two", "later\n");
  await repo.hg("undo");
  expect(await repo.hg("status", "--copies")).toBe("M two\nA eins\n  one\nR one\n");
});

test.each(["shelve", "revert --all --no-backup"])(
  "a redo after '%s' gives a clean checkout",
  async (command) => {
    const repo = await forkedRepository();
    await repo.hg("remove", "two");
    await repo.commit("more", { one: "changed\n", four: "four\n" });
    const committed = await snapshot(repo);
    await repo.hg("undo");
    await repo.hg(...command.split(" "));
    await repo.hg("redo");
    expect(await snapshot(repo)).toBe(committed);
  },
);

test("undoing 'strip --keep' after its changes were reverted gives a clean checkout", async () => {
  const repo = await forkedRepository();
  await repo.commit("more", { one: "changed\n" });
  const before = await snapshot(repo);
  await repo.hg("strip", "--keep", ".");
  await repo.hg("revert", "--all", "--no-backup");
  await repo.hg("undo");
  expect(await snapshot(repo)).toBe(before);
});

test.each([
  ["three", /three: untracked file differs/],
  ["three/inside", /'three' is in the way/],
])("the untracked %s refuses an undo before anything changes", async (path, reason) => {
  const repo = await forkedRepository();
  await repo.hg("strip", "3");
  repo.write(path, "mine\n");
  await expectRefused(repo, reason);
  expect(existsSync(join(repo.root, "two"))).toBe(false);
  expect(repo.read(path)).toBe("mine\n");
  rmSync(join(repo.root, "three"), { recursive: true });
  await repo.hg("undo");
  expect(repo.read("three")).toBe("three\n");
});

test("a hook that refuses an undo leaves it to be tried again", async () => {
  const repo = await forkedRepository();
  const before = await snapshot(repo);
  await repo.hg("rebase", "-d", "1");
  for (const hook of ["preupdate", "pretxnclose"])
    await expectRefused(repo, /hook exited/, ["undo", `--config=hooks.${hook}=false`]);
  expect((await repo.run(["redo"])).stdout).toBe("nothing to redo\n");
  await repo.hg("undo");
  expect(await snapshot(repo)).toBe(before);
});

test("files that pass through filters are written as a checkout would", async () => {
  const repo = await forkedRepository("[extensions]\neol =\nkeyword =\n[keyword]\nstamped =\n");
  await repo.commit("filters", {
    ".hgeol": "[patterns]\ndos = CRLF\n",
    dos: "a\r\n",
    stamped: "$Revision$\n",
  });
  const stamped = repo.read("stamped");
  await expectReversible(repo, () => repo.hg("update", "1"));
  expect([repo.read("dos"), repo.read("stamped")]).toEqual(["a\r\n", stamped]);
  expect(stamped).toMatch(/Revision: \w{12}/);
});

test("uncommitting a rename into an empty changeset is undone", async () => {
  const repo = await forkedRepository();
  await repo.hg("rename", "one", "un");
  await repo.hg("commit", "-m", "rename");
  await expectReversible(repo, () => repo.hg("uncommit", "--keep"));
});

test("a redo leaves a bookmark inactive that was so before the undo", async () => {
  const repo = await forkedRepository();
  await repo.hg("bookmark", "--inactive");
  const before = await snapshot(repo);
  await repo.hg("undo");
  await repo.hg("redo");
  expect(await snapshot(repo)).toBe(before);
});

test("a redo checks out a commit that was edited before its undo, and shelved after it", async () => {
  const repo = await forkedRepository();
  await repo.commit("new", { fresh: "first\n" });
  repo.write("fresh", "first\nsecond\n");
  await repo.hg("undo");
  await repo.hg("shelve");
  await repo.hg("redo");
  expect([await repo.hg("status"), repo.read("fresh")]).toEqual(["", "first\n"]);
});
