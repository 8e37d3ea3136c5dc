import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Workbench } from "../reliability/workbench.ts";
import { expectRefused, expectReversible, forkedRepository, listed } from "./support.ts";

const LOG = ".hg/store/operation-log";
const filesIn = (repo, folder) => readdirSync(join(repo.root, folder));

test("commands that change no history write nothing to the log", async () => {
  const repo = await forkedRepository();
  repo.write("new", "new\n");
  await repo.hg("bookmark", "--config=extensions.undo=!", "--inactive", "unseen");
  for (const command of ["status", "log", "diff", "verify", "bookmarks", "add", "revert --all"]) {
    const writes = await new Workbench(repo).crashes("amalgam", command.split(" "));
    expect(
      writes.filter(({ path }) => path.includes("operation-log")),
      command,
    ).toEqual([]);
  }
});

test("a strip's backup is linked, and not written a second time", async () => {
  const repo = await forkedRepository();
  await repo.hg("strip", "3");
  const inode = (folder) =>
    statSync(
      join(
        repo.root,
        folder,
        filesIn(repo, folder).find((name) => name.endsWith(".hg")),
      ),
    ).ino;
  expect(inode(LOG)).toBe(inode(".hg/strip-backup"));
});

test("contents outlive their operation by undo.keep-days", async () => {
  const repo = await forkedRepository("[undo]\nlimit = 1\n");
  await repo.hg("strip", "--no-backup", "4");
  repo.write(`${LOG}/expiring/1000-1-old.hg`, "");
  await repo.hg("bookmark", "later");
  const [bundle, ...others] = filesIn(repo, `${LOG}/expiring`);
  expect(others).toEqual([]);
  await repo.hg("unbundle", `${LOG}/expiring/${bundle}`);
  expect(await repo.hg("log", "-r", "tip", "-T", "{desc}")).toBe("three");

  await repo.hg("strip", "--no-backup", "4");
  await repo.hg("bookmark", "last", "--config=undo.keep-days=0");
  expect(filesIn(repo, `${LOG}/expiring`)).toEqual([]);
  expect(filesIn(repo, LOG).filter((name) => name.endsWith(".hg"))).toEqual([]);
});

test("a damaged index is named, and then set aside", async () => {
  const repo = await forkedRepository();
  repo.write(`${LOG}/index`, "{");
  await expectRefused(repo, /index is damaged/);
  await expectReversible(repo, () => repo.hg("rebase", "-d", "1"));
  expect(await listed(repo)).toEqual(["rebase -d 1 (undone)"]);
});

test("a later version is left alone", async () => {
  const repo = await forkedRepository();
  repo.write(`${LOG}/index`, '{"version":3}');
  expect((await repo.run(["bookmark", "new"])).stderr).toMatch(
    /^warning: .* was written by a later release\n$/,
  );
  await expectRefused(repo, /was written by a later release/);
  expect(repo.read(`${LOG}/index`)).toBe('{"version":3}');
});

test("a bundle that was deleted refuses the undo by name", async () => {
  const repo = await forkedRepository();
  await repo.hg("strip", "--no-backup", "4");
  for (const name of filesIn(repo, LOG)) if (name.endsWith(".hg")) rmSync(join(repo.root, LOG, name));
  await expectRefused(repo, /changeset \w{12} is gone, and no backup has it/);
});

test("an applied mq patch refuses the undo that would strip it", async () => {
  const repo = await forkedRepository("[extensions]\nmq =\n");
  repo.write(".hg/patches/series", "three\n");
  repo.write(".hg/patches/status", await repo.hg("log", "-r", ".", "-T", "{node}:three\n"));
  await expectRefused(repo, /cannot strip the applied mq patch 'three'/);
});
