import { createTestRepository } from "amalgam-hg/testing";
import { expect, onTestFinished, test } from "vitest";

test.each([
  ["strip", ""],
  ["markers", "[experimental]\nevolution = all\n"],
])(
  "rebase --all-stacks with %s moves what it can, lists the rest, and is one operation",
  async (_mode, hgrc) => {
    const repo = await createTestRepository({ extensions: ["rebase", "undo"], hgrc });
    onTestFinished(() => repo.close());
    const on = async (parent: string, name: string, files = { [name]: name }) => {
      await repo.hg("update", "-r", `desc(${parent})`);
      await repo.commit(name, files);
    };
    await repo.commit("base", { f: "base\n" });
    await on("base", "a1");
    await on("base", "b1");
    await on("b1", "b2", { f: "mine\n" });
    await on("a1", "a2");
    await on("a1", "a3");
    await repo.hg("update", "0");
    await repo.hg("branch", "feature");
    await repo.commit("c1", { c1: "" });
    await on("base", "upstream", { f: "theirs\n" });
    await repo.hg("phase", "--public", ".");
    await repo.hg("update", "desc(a2)");
    await repo.hg("bookmark", "mark");
    const shape = () => repo.hg("log", "-r", "sort(draft(), desc)", "-T", "{desc}<{p1 % '{desc}'} ");
    const before = await shape();

    expect((await repo.run(["rebase", "--all-stacks", "-n"])).stdout).toMatch(
      /would rebase 2 of 3 stacks\n$/,
    );
    expect(await shape()).toBe(before);
    const { exitCode, stdout, stderr } = await repo.run(["rebase", "--all-stacks"]);
    expect([exitCode, stdout.match(/^rebasing/gm)?.length]).toEqual([1, 4]);
    expect(stderr).toMatch(
      /^left in place: .*"b2": it would conflict\n\(use 'hg rebase -s \w{12} -d \w{12} .*\n$/,
    );
    expect(await shape()).toBe("a1<upstream a2<a1 a3<a1 b1<base b2<b1 c1<upstream ");
    expect(await repo.hg("log", "-r", ". + desc(c1)", "-T", "{desc} {branch} {activebookmark};")).toBe(
      "a2 default mark;c1 feature ;",
    );
    await repo.hg("undo");
    expect(await shape()).toBe(before);

    await repo.hg("rebase", "--all-stacks", "--tool", ":other");
    await repo.transcript(`
    $ hg rebase --all-stacks
    nothing to rebase - no stack is behind its destination
    [1]
    $ hg rebase --all-stacks -d 'desc(b2)' -q
    $ hg rebase --all-stacks --collapse
    abort: cannot specify both --all-stacks and --collapse
    [255]
  `);
    expect(await shape()).toBe("a1<b2 a2<a1 a3<a1 b1<upstream b2<b1 c1<b2 ");
  },
);
