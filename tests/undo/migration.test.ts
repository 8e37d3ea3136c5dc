// The logs were written by the release that had version 1 of the format. `fixtures/make.sh` says how.
import { execFileSync } from "node:child_process";
import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Workbench } from "../reliability/workbench.ts";
import { emptyRepository, expectRefused, listed, snapshot } from "./support.ts";

const OF_START = [
  "commit -Am two",
  "commit -Am one",
  "bookmark work",
  "update 0",
  "commit -Am theirs",
  "commit -Am base",
];

async function released(name) {
  const repo = await emptyRepository();
  const archive = join(import.meta.dirname, "fixtures/version-1.tar.gz");
  execFileSync("tar", ["-xzf", archive, "--no-same-owner", "-C", join(repo.root, "..")]);
  rmSync(repo.root, { recursive: true });
  renameSync(join(repo.root, "..", name), repo.root);
  repo.write("../share/.hg/sharedpath", "../../repo/.hg");
  return repo;
}

const graph = (repo) =>
  repo.hg("log", "-r", "sort(all(), desc)", "-T", "{desc}<{revset('parents(%d)', rev) % '{desc}'} ");

test.each(["strip", "markers"])("a log with %s is listed, undone and redone", async (name) => {
  const repo = await released(name);
  expect(await listed(repo)).toEqual([
    "commit -Am other (undone)",
    "update 0",
    "bookmark -d work",
    "commit -m rename",
    "rebase -d 1",
    "phase --force --secret .",
    ...OF_START,
  ]);
  expect(existsSync(join(repo.root, ".hg/operations"))).toBe(false);
  await repo.hg("redo");
  const latest = await snapshot(repo);
  expect(await repo.hg("log", "-r", ".", "-T", "{desc}")).toBe("other");
  await repo.hg("undo");
  await repo.hg("revert", "--all");
  rmSync(join(repo.root, "other"));
  for (let count = 0; count < 3; count++) await repo.hg("undo");
  expect(await repo.hg("status", "--copies")).toBe("A un\n  one\nR one\n");
  await repo.hg("undo");
  expect(await graph(repo)).toBe("base< one<base theirs<base two<one ");
  expect(await repo.hg("log", "-r", ".", "-T", "{phase} {activebookmark}")).toBe("secret work");
  expect(await repo.hg("debugobsolete")).toBe("");
  for (let count = 0; count < 5; count++) await repo.hg("redo");
  expect(await snapshot(repo)).toBe(latest);
});

test("an interrupted undo is finished", async () => {
  const repo = await released("interrupted");
  await repo.hg("recover", "--verify");
  await expectRefused(repo, /the last undo was interrupted/, ["redo"]);
  expect(await repo.hg("undo")).toBe("undid: rebase -d 1\n");
  expect(await graph(repo)).toBe("base< one<base theirs<base two<one ");
  expect(await repo.hg("status")).toBe("");
  await repo.hg("redo");
  expect(await graph(repo)).toBe("base< one<theirs theirs<base two<one ");
});

test("a stopped rebase is one operation with its end", async () => {
  const repo = await released("stopped");
  await repo.hg("rebase", "--continue");
  expect(await repo.hg("undo")).toBe("undid: rebase -d 1\n");
  expect(await graph(repo)).toBe("base< one<base ours<two theirs<base two<one ");
  expect(await repo.hg("status", "--quiet")).toBe("");
});

test("a rebase whose end the old log missed gets its originals back", async () => {
  const repo = await released("finished-by-mercurial");
  await repo.hg("bookmark", "--delete", "work", "--config=extensions.undo=!");
  await repo.hg("undo");
  expect(await graph(repo)).toBe("base< one<base ours<two theirs<base two<one ");
});

test.each([".", "../share"])("the logs of two shares become one, starting from %s", async (first) => {
  const repo = await released("source");
  await repo.hg("--cwd", first, "undo", "--list");
  expect((await listed(repo, "--cwd", "../share")).slice(0, 3)).toEqual([
    "commit -Am four",
    "commit -Am three",
    "-R ../share push -r 2 ../server",
  ]);
  await repo.hg("--cwd", "../share", "undo");
  await repo.hg("undo");
  await expectRefused(repo, /another repository has what it sent/);
});

test("a migration that is killed loses nothing, and repeats nothing", async () => {
  const repo = await released("strip");
  const bench = new Workbench(repo);
  const crashes = await bench.crashes("amalgam", ["undo", "--list"]);
  const log = await listed(repo);
  await repo.hg("redo");
  const redone = await snapshot(repo);
  for (const { call, path, image } of crashes.filter((_, index) => index % 3 === 0)) {
    bench.restore(image);
    expect(await listed(repo), `${call} ${path}`).toEqual(log);
    await repo.hg("redo");
    expect(await snapshot(repo)).toBe(redone);
  }
});

test("what is cloned before the log has migrated stays", async () => {
  const repo = await released("source");
  await repo.hg("clone", ".", "../copy");
  await expectRefused(repo, /another repository has changeset/, ["--cwd", "../share", "undo"]);
});
