import { spawn } from "node:child_process";
import { once } from "node:events";
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { AMALGAM } from "../support/programs.ts";
import { expectRefused, expectReversible, forkedRepository, listed, MARKERS } from "./support.ts";

const EXCHANGE = `${MARKERS}evolution.exchange = true\n`;
const SENT = /another repository has/;

/** With a peer that has everything so far. */
async function withServer(hgrc = "") {
  const repo = await forkedRepository(hgrc);
  await repo.hg("clone", "-U", ".", "../server");
  return repo;
}

async function serve(repo) {
  const args = ["serve", "--address", "127.0.0.1", "--port", "0", "--print-url"];
  const env = { ...process.env, HGRCPATH: join(repo.root, "../.hgrc") };
  const server = spawn(process.execPath, [AMALGAM, ...args], { cwd: repo.root, env });
  onTestFinished(() => void server.kill());
  const [output] = await once(server.stdout, "data");
  return `http://127.0.0.1:${/:(\d+)/.exec(String(output))[1]}/`;
}

describe("what was pushed stays", () => {
  test.each([
    ["changesets", "commit --config=ui.allowemptycommit=1 -m more", "push ../server"],
    ["changesets, through an alias", "commit --config=ui.allowemptycommit=1 -m more", "ship"],
    ["a bookmark", "bookmark new", "push -B new ../server"],
    ["a bookmark's deletion", "bookmark -d work", "push -B work ../server"],
    ["a phase", "phase --public 3", "push ../server"],
    ["a marker", "debugobsolete 1111111111111111111111111111111111111111 TIP", "push ../server"],
  ])("%s", async (_what, change, push) => {
    const repo = await withServer(`${EXCHANGE}[alias]\nship = push ../server\n`);
    await repo.hg(...change.replace("TIP", await repo.hg("log", "-r", ".", "-T", "{node}")).split(" "));
    await repo.run(push.split(" "));
    await expectRefused(repo, /another repository has what it sent/);
    await repo.hg("undo", "--skip");
    await expectRefused(repo, SENT);
  });

  test("from a share", async () => {
    const repo = await withServer();
    await repo.commit("more", { more: "" });
    await repo.hg("share", "-U", ".", "../share");
    await repo.hg("-R", "../share", "push", "../server");
    await expectRefused(repo, SENT);
  });

  test("but a push that was turned down, or had nothing to send, is no operation", async () => {
    const repo = await withServer();
    expect((await repo.run(["push", "../server"])).exitCode).toBe(1);
    repo.write("../server/.hg/hgrc", "[hooks]\npretxnchangegroup = false\n");
    repo.write("one", "changed\n");
    await expectReversible(repo, async () => {
      await repo.hg("commit", "-m", "more");
      expect((await repo.run(["push", "../server"])).exitCode).toBe(255);
    });
  });
});

describe("what was pulled from here stays", () => {
  test.each(["clone . ../copy", "clone --pull . ../copy", "clone -r . . ../copy", "-R ../server pull ."])(
    "'%s'",
    async (command) => {
      const repo = await withServer();
      await repo.commit("more", { more: "" });
      await expectReversible(repo, () => repo.hg("update", "1"));
      await repo.hg(...command.split(" "));
      await expectRefused(repo, /another repository has changeset/);
    },
  );

  test.each(["--pull", "--stream"])("'clone %s' from hg serve", async (flag) => {
    const repo = await forkedRepository();
    await repo.hg("clone", flag, await serve(repo), "../copy");
    await expectRefused(repo, /another repository has changeset/);
  });

  test("but looking sends nothing, and a later rewrite of it is undone and redone", async () => {
    const repo = await withServer();
    await expectReversible(repo, () => repo.hg("rebase", "-d", "1"));
    await repo.commit("more", { more: "" });
    await repo.hg("-R", "../server", "incoming", ".");
    await repo.hg("outgoing", "../server");
    await repo.hg("undo");
  });
});

test("undoing a pull leaves public what the peer made so", async () => {
  const repo = await withServer();
  await repo.hg("--cwd", "../server", "update", "work");
  repo.write("../server/new", "new\n");
  await repo.hg("--cwd", "../server", "commit", "-Am", "new");
  await repo.hg("--cwd", "../server", "phase", "--public", ".");
  await repo.hg("pull", "../server");
  await repo.hg("undo");
  expect(await repo.hg("log", "-r", "2:", "-T", "{desc}:{phase} ")).toBe(
    "one:public two:public three:public ",
  );
});

describe("shares", () => {
  const inShare = (repo, ...args) => repo.hg("--cwd", "../share", ...args);

  test("see one log, and each undoes its own checkout", async () => {
    const repo = await forkedRepository();
    await repo.hg("share", ".", "../share");
    repo.write("../share/new", "new\n");
    await inShare(repo, "commit", "-Am", "new");
    expect((await listed(repo))[0]).toBe("--cwd ../share commit -Am new");
    await expectRefused(repo, /it was done in .*share/);
    await inShare(repo, "undo");
    expect(await inShare(repo, "status")).toBe("A new\n");
  });

  test("keep the changeset that another has checked out or bookmarked", async () => {
    const repo = await forkedRepository();
    await repo.hg("share", ".", "../share");
    await expectRefused(repo, /is checked out in .*share/);
    await inShare(repo, "bookmark", "theirs");
    await inShare(repo, "update", "0");
    await expectRefused(repo, /has a bookmark in .*share/);
    rmSync(join(repo.root, "../share"), { recursive: true });
    await repo.hg("undo");
    expect(await repo.hg("status")).toBe("A three\n");
  });

  test("take the log along when they are unshared", async () => {
    const repo = await forkedRepository();
    await repo.hg("share", ".", "../share");
    await inShare(repo, "bookmark", "mine");
    await inShare(repo, "amend", "-m", "reworded", "--config=experimental.evolution=all");
    await inShare(repo, "unshare");
    renameSync(join(repo.root, "../share"), join(repo.root, "../moved"));
    await repo.hg("--cwd", "../moved", "undo");
    expect(await repo.hg("--cwd", "../moved", "log", "-r", ".", "-T", "{desc} {bookmarks}")).toBe(
      "three mine",
    );
    expect(await repo.hg("log", "-r", "tip", "-T", "{desc}")).toBe("reworded");
  });
});
