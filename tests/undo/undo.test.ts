import { describe, expect, test } from "vitest";
import { expectReversible, forkedRepository, MARKERS, snapshot } from "./support.ts";

describe.each([
  ["strip", ""],
  ["markers", MARKERS],
])("with %s", (_mode, hgrc) => {
  test.each([
    "rebase -d 1",
    "rebase -d 1 --collapse -m all",
    "graft 1",
    "transplant 1",
    "strip 3",
    "bookmark -f -r 1 work",
    "bookmark -d work",
    "phase --public 3",
    "phase --force --secret 2",
    "update 1",
    "tag release",
  ])("'%s' is undone and redone", async (command) => {
    const repo = await forkedRepository(hgrc);
    await expectReversible(repo, () => repo.hg(...command.split(" ")));
  });

  test.each(["commit", "commit --amend"])(
    "'%s' is undone with its changes uncommitted again",
    async (command) => {
      const repo = await forkedRepository(hgrc);
      repo.write("one", "changed\n");
      await repo.hg("rename", "two", "deux");
      await repo.hg("branch", "feature");
      await expectReversible(repo, () => repo.hg(...command.split(" "), "-m", "more"));
    },
  );

  test("a histedit that stopped is one operation", async () => {
    const repo = await forkedRepository(hgrc);
    await expectReversible(repo, async () => {
      await repo.run(["histedit", "2", "--commands", "-"], { input: "edit 3\npick 2\nroll 4\n" });
      await repo.commit("split off", { extra: "extra\n" });
      await repo.hg("histedit", "--continue");
    });
  });

  test("a pull and an import are undone", async () => {
    const repo = await forkedRepository(hgrc);
    await repo.hg("clone", "-q", ".", "../other");
    repo.write("../other/new", "new\n");
    await repo.hg("--cwd", "../other", "commit", "-Am", "new");
    await repo.hg("--cwd", "../other", "export", "-o", "../new.patch");
    await expectReversible(repo, () => repo.hg("pull", "--update", "../other"));
    await expectReversible(repo, () => repo.hg("import", "../new.patch"));
  });
});

test("repeating it goes further back, past an operation that was aborted", async () => {
  const repo = await forkedRepository();
  await repo.commit("clash", { shared: "ours\n" });
  await repo.transcript(`
    $ hg rebase -q -d 1
    warning: conflicts while merging shared! (edit, then use 'hg resolve --mark')
    unresolved conflicts (see 'hg resolve', then 'hg rebase --continue')
    [1]
    $ hg undo
    abort: rebase in progress
    (use 'hg rebase --continue', 'hg rebase --abort', or 'hg rebase --stop')
    [255]
    $ hg rebase -q --abort
    rebase aborted
    $ hg undo -q
    $ hg undo -q
    $ hg status -mar
    M shared
    A three
    $ hg redo -q
    $ hg log -r . -T '{desc}\\n'
    three
  `);
});

test("the list and the preview change nothing", async () => {
  const repo = await forkedRepository();
  await repo.hg("rebase", "-d", "1");
  const before = await snapshot(repo);
  await repo.transcript(`
    $ hg undo --preview
    would undo: rebase -d 1
    @  * draft work "three" (glob)
    |
    o  * draft "two" (glob)
    |
    o  * draft "one" (glob)
    |
    | o  * draft "theirs" (glob)
    |/
    o  * public "base" (glob)
  `);
  expect(await repo.hg("undo", "--list")).toMatch(/^\d{4}-\d\d-\d\d [\d:]{8} [-+]\d{4} {2}rebase -d 1\n/);
  expect(JSON.parse(await repo.hg("undo", "--list", "-Tjson"))[0]).toMatchObject({
    command: "rebase -d 1",
    undone: false,
  });
  expect(await snapshot(repo)).toBe(before);
});

test("uncommitted edits come along, or the undo is refused", async () => {
  const repo = await forkedRepository();
  await repo.hg("rebase", "-d", "1");
  repo.write("shared", "mine\n");
  const before = await snapshot(repo);
  expect((await repo.run(["undo"])).stderr).toContain("conflicting changes");
  expect(await snapshot(repo)).toBe(before);

  await repo.hg("revert", "--no-backup", "shared");
  repo.write("one", "mine\n");
  await repo.hg("undo");
  expect([repo.read("one"), repo.read("shared")]).toEqual(["mine\n", "base\n"]);
});

test("strip --keep is undone with its files tracked again", async () => {
  const repo = await forkedRepository();
  await repo.hg("rename", "one", "un");
  await repo.hg("commit", "-m", "rename");
  await expectReversible(repo, () => repo.hg("strip", "--keep", "3"));
});

test("a push is not undone", async () => {
  const repo = await forkedRepository();
  await repo.hg("init", "../server");
  await repo.hg("push", "-r", ".", "../server");
  expect((await repo.run(["undo"])).stderr).toContain("another repository has what it sent");
});

test("the log is bounded, and what an undo removed outlives it", async () => {
  const repo = await forkedRepository("[undo]\nlimit = 2\n");
  const three = await repo.hg("log", "-r", ".", "-T", "{node|short}");
  await repo.hg("undo");
  for (const name of ["a", "b", "c"]) await repo.hg("bookmark", name);
  expect((await repo.hg("undo", "--list")).trim().split("\n")).toHaveLength(2);
  await repo.transcript(`
    $ hg unbundle -q .hg/strip-backup/*-undo.hg
    $ hg log -r ${three} -T '{desc}\\n'
    three
  `);
});
