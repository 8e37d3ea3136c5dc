import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { INSTALLED, Workbench } from "../reliability/workbench.ts";
import { expectRefused, expectReversible, forkedRepository, listed, MARKERS, snapshot } from "./support.ts";

describe.for(["amalgam", "mercurial", "mercurial7"] as const)("work by %s without the log", (program) => {
  const check = test.skipIf(!INSTALLED.includes(program));
  const attempt = (repo, line) =>
    new Workbench(repo).run(program, ["--config=extensions.undo=!", ...line.split(" ")]);
  const other = async (repo, line) => expect((await attempt(repo, line)).exitCode, line).toBe(0);

  check.each([
    ["rebase -d 1", ""],
    ["rebase -d 1", MARKERS],
    ["strip 3", ""],
    ["strip --keep 3", ""],
    ["uncommit", ""],
    ["graft 1", ""],
    ["update 1", ""],
    ["bookmark -f -r 0 work", ""],
    ["phase --public 3", ""],
    ["phase --force --secret 3", ""],
  ])("'%s' is undone and redone, and so is what came before", async (line, hgrc) => {
    const repo = await forkedRepository(hgrc);
    const start = await snapshot(repo);
    await repo.hg("phase", "--force", "--secret", "4");
    await expectReversible(repo, () => other(repo, line));
    expect((await listed(repo))[0]).toBe("(another program) (undone)");
    await repo.hg("undo");
    expect(await snapshot(repo)).toBe(start);
  });

  check.each(["commit -m more", "commit --amend -m more"])("'%s' gives its changes back", async (line) => {
    const repo = await forkedRepository();
    repo.write("one", "changed\n");
    await repo.hg("rename", "two", "deux");
    await expectReversible(repo, () => other(repo, line));
  });

  check("a backup that has been noticed is kept, whatever becomes of strip-backup", async () => {
    const repo = await forkedRepository();
    const before = await snapshot(repo);
    await other(repo, "strip 3");
    await repo.hg("bookmark", "later");
    rmSync(join(repo.root, ".hg/strip-backup"), { recursive: true });
    await repo.hg("undo");
    await repo.hg("undo");
    expect(await snapshot(repo)).toBe(before);
  });

  check.each([
    ["amalgam begins", true],
    ["amalgam ends", false],
  ])("a stopped rebase is one operation when %s it", async (_who, weBegin) => {
    const repo = await forkedRepository();
    await repo.commit("clash", { shared: "ours\n" });
    const ours = (line) => repo.run(line.split(" "));
    const theirs = (line) => attempt(repo, line);
    await expectReversible(repo, async () => {
      await (weBegin ? ours : theirs)("rebase -d 1 --tool :merge");
      await repo.hg("resolve", "--tool", ":local", "--all");
      expect((await (weBegin ? theirs : ours)("rebase --continue")).exitCode).toBe(0);
    });
  });

  check.each(["--abort", "--continue"])(
    "its 'rebase %s' belongs to the rebase, even if a share notices it",
    async (flag) => {
      const repo = await forkedRepository();
      await repo.hg("share", "--noupdate", ".", "../share");
      await repo.commit("clash", { shared: "ours\n" });
      const [before, log] = [await snapshot(repo), await listed(repo)];
      await repo.run(["rebase", "-d", "1", "--tool", ":merge"]);
      await repo.hg("resolve", "--tool", ":other", "--all");
      await other(repo, `rebase ${flag}`);
      await repo.hg("--cwd", "../share", "update", "0");
      expect(await listed(repo)).toEqual(flag === "--abort" ? log : ["rebase -d 1 --tool :merge", ...log]);
      if (flag === "--continue") await repo.hg("undo");
      expect(await snapshot(repo)).toBe(before);
    },
  );

  check("a rebase that it aborts is none", async () => {
    const repo = await forkedRepository();
    await repo.commit("clash", { shared: "ours\n" });
    const before = await listed(repo);
    await repo.run(["rebase", "-d", "1", "--tool", ":merge"]);
    await other(repo, "rebase --abort");
    expect(await listed(repo)).toEqual(before);
  });

  check.each(["strip --no-backup 4", "rollback"])(
    "'%s' is refused by name, and jams nothing",
    async (line) => {
      const repo = await forkedRepository();
      const lost = await repo.hg("log", "-r", ".", "-T", "{node|short}");
      await other(repo, line);
      await repo.hg("update", "--clean", "work");
      await expectReversible(repo, () => repo.hg("bookmark", "later"));
      await expectRefused(repo, `changeset ${lost} is gone, and no backup has it`);
      expect(await repo.hg("undo", "--skip")).toBe("skipped: (another program)\n");
      await repo.hg("undo");
      await repo.hg("undo");
      expect(await repo.hg("log", "-T", "{desc} ")).toBe("one theirs base ");
    },
  );

  check.each([true, false])(
    "what it pushed to a publishing server stays (our commit: %s)",
    async (isOurs) => {
      const repo = await forkedRepository();
      await repo.hg("init", "../server");
      repo.write("../server/.hg/hgrc", "[phases]\npublish = yes\n");
      repo.write("one", "changed\n");
      await (isOurs ? repo.hg("commit", "-m", "more") : other(repo, "commit -m more"));
      await other(repo, "push -r . ../server");
      await expectRefused(repo, /has been published/);
    },
  );

  check("its pull is undone", async () => {
    const repo = await forkedRepository();
    await repo.hg("clone", "-r", "0", ".", "../server");
    repo.write("../server/.hg/hgrc", "[phases]\npublish = yes\n");
    repo.write("../server/new", "new\n");
    await repo.hg("--cwd", "../server", "commit", "-Am", "new");
    await expectReversible(repo, () => other(repo, "pull ../server"));
  });

  check("its clones do not get the log, and it verifies the store", async () => {
    const repo = await forkedRepository();
    await repo.hg("rebase", "-d", "1");
    await other(repo, "verify");
    await other(repo, "clone -U . ../linked");
    await other(repo, "debugcreatestreamclonebundle ../stream.hg");
    expect(readdirSync(join(repo.root, "../linked/.hg/store"))).not.toContain("operation-log");
    expect(repo.read("../stream.hg")).not.toContain("operation-log");
    expect((await listed(repo))[0]).toBe("rebase -d 1");
  });

  check("a strip far below the tip is noticed", async () => {
    const repo = await forkedRepository();
    await repo.hg("init", "../long");
    await repo.hg("-R", "../long", "debugbuilddag", "+600");
    await repo.hg("pull", "--force", "../long");
    await expectReversible(repo, () => other(repo, "strip 1"));
    await expectReversible(repo, () => repo.hg("strip", "desc(three)"));
  });
});
