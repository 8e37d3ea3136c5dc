import { createTestRepository } from "amalgam-hg/testing";
import { expect, onTestFinished, test } from "vitest";

const text = (middle: string, last = "z") => `a\nb\n${middle}\nx\ny\n${last}\n`;
const REUSED = /^reusing recorded resolution \w{12} for f$/gm;

/** Revisions 1 and 2 conflict, and 2 is checked out. */
async function diverged(extensions: string[] = []) {
  const repo = await createTestRepository({
    extensions: ["rerere", "rebase", "histedit", "undo", ...extensions],
  });
  onTestFinished(() => repo.close());
  await repo.commit("base", { f: text("base"), gone: "1\n", binary: "\0base" });
  await repo.commit("left", { f: text("left") });
  await repo.hg("update", "0");
  await repo.commit("right", { f: text("right") });
  return repo;
}

async function resolveOnce(repo, contents = text("both")) {
  expect((await repo.run(["rebase", "-d", "1"])).exitCode).toBe(1);
  repo.write("f", contents);
  expect(await repo.hg("resolve", "-m")).toMatch(/^recorded resolution \w{12} for f\n/);
  await repo.hg("rebase", "--abort");
}

test("a resolution outlasts an abort and an undo, and serves each command and both directions", async () => {
  const repo = await diverged();
  await resolveOnce(repo);
  for (const command of ["rebase -d 1", "rebase -s desc(left) -d .", "graft desc(left)"]) {
    expect((await repo.hg(...command.split(" "))).match(REUSED)).toHaveLength(1);
    expect(await repo.hg("cat", "-r", "tip", "f")).toBe(text("both"));
    await repo.hg("undo");
  }
  expect(await repo.hg("merge")).toMatch(REUSED);
  expect([repo.read("f"), await repo.hg("resolve", "-l")]).toEqual([text("both"), "R f\n"]);
  await repo.hg("update", "-C", "0");
  repo.write("f", text("left"));
  await repo.hg("shelve");
  await repo.hg("update", "desc(right)");
  expect(await repo.hg("unshelve")).toMatch(REUSED);
  expect(repo.read("f")).toBe(text("both"));
});

test("it keeps edits beside the conflict and what is new upstream, and takes a correction before the commit", async () => {
  const repo = await diverged();
  await resolveOnce(repo, `mended ${text("both")}`);
  await repo.hg("update", "1");
  await repo.commit("more", { f: text("left", "new") });
  await repo.hg("merge", "2");
  expect(repo.read("f")).toBe(`mended ${text("both", "new")}`);
  repo.write("f", text("better", "new"));
  expect(await repo.hg("commit", "-m", "merge")).toMatch(/^recorded/);
  await repo.hg("update", "2");
  await repo.hg("merge", "1");
  expect(repo.read("f")).toBe(text("better"));
});

test("histedit and evolve reuse it", async () => {
  const repo = await diverged(["evolve"]);
  await resolveOnce(repo);
  await repo.hg("update", "0");
  repo.write("f", text("left"));
  await repo.hg("prune", "1");
  await repo.hg("amend");
  expect(await repo.hg("evolve", "--all")).toMatch(REUSED);
  expect(await repo.hg("cat", "-r", "tip", "f")).toBe(text("both"));

  await repo.hg("update", "tip");
  const [first, second] = [
    await repo.commit("1", { f: text("one") }),
    await repo.commit("2", { f: text("two") }),
  ];
  const drop = () =>
    repo.run(["histedit", first, "--commands", "-"], { input: `drop ${first}\npick ${second}\n` });
  expect((await drop()).exitCode).toBe(1);
  repo.write("f", text("kept"));
  await repo.hg("resolve", "-m");
  await repo.hg("histedit", "--abort");
  expect((await drop()).stdout).toMatch(REUSED);
  expect(repo.read("f")).toBe(text("kept"));
});

test("removals and binary files are resolved once too", async () => {
  const repo = await diverged();
  await repo.commit("change", { gone: "2\n", binary: "\0right" });
  await repo.hg("update", "0");
  await repo.hg("remove", "gone");
  await repo.commit("remove", { binary: "\0left" });
  await repo.run(["merge", "3"]);
  await repo.hg("resolve", "--tool", ":local", "gone");
  repo.write("binary", "\0both");
  await repo.hg("resolve", "-m");
  await repo.hg("update", "-C", "3");
  await repo.hg("merge", "4");
  expect([await repo.hg("status", "-q"), repo.read("binary")]).toEqual(["M binary\nR gone\n", "\0both"]);
});

test("a link that was resolved into a file does not come back as a link", async () => {
  const repo = await diverged();
  await repo.transcript(`
    $ ln -s left link && hg commit -qAm left && hg update -q 2
    $ ln -s right link && hg commit -qAm right
    $ hg merge -q -t :fail 3
    [1]
    $ rm link && echo plain > link && hg resolve -qm && hg rerere
  `);
});

test("markers are not recorded, --tool wins, and resolutions are listed and forgotten", async () => {
  const repo = await diverged();
  await repo.run(["merge"]);
  await repo.hg("resolve", "-m");
  expect(await repo.hg("rerere")).toBe("");
  await repo.hg("merge", "--abort");
  await resolveOnce(repo);
  await repo.transcript(`
    $ hg rerere
    [0-9a-f]{12}  .*  f (re)
    $ hg rerere -T '{id}\\n'
    [0-9a-f]{40} (re)
    $ hg merge -q --tool :fail
    [1]
    $ hg resolve -q f
    $ hg rerere --forget gone
    abort: no recorded resolution for 'gone'
    [255]
    $ hg rerere --forget f
    forgot resolution * for f (glob)
    $ hg resolve -qu f
    $ hg resolve -q f
    warning: conflicts while merging f! (edit, then use 'hg resolve --mark')
    [1]
  `);
});

test("version 1 opens, and a record that cannot be read is passed over", async () => {
  const repo = await diverged();
  const sides =
    "51c64a6f4fc375daf0d24aafbabe4d91b6f4bb44 0b6a759156bba7e734a92429972d2ba153bec241 663118c7c06d38d3996e8a6a45759e16e03ea17b";
  const file = ".hg/store/rerere/bd6aced43b459d9dfd400eb3689c47c2d2915e8c";
  const [before, after] = [text(`<<<<<<< ${sides}`), text("stored")].map(btoa);
  for (const [contents, reason] of [
    ["{", "is damaged"],
    ['{"version":2}', "was written by a later release"],
  ]) {
    repo.write(file, contents);
    expect(await repo.run(["rebase", "-n", "-d", "1"])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining(reason),
    });
  }
  repo.write(file, JSON.stringify({ version: 1, path: "f", time: 0, before, after }));
  await repo.hg("merge");
  expect(repo.read("f")).toBe(text("stored"));
});
