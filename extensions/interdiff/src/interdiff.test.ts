import { createTestRepository } from "amalgam-hg/testing";
import { describe, expect, onTestFinished, test } from "vitest";

const lines = (first: string, last: string) => `${first}\n2\n3\n4\n${last}\n`;

describe.each([
  ["the undo log", ["undo"], ""],
  ["markers", [], "[experimental]\nevolution = all\n"],
])("interdiff from %s", (_mode, extensions, hgrc) => {
  async function stack(upstream: string) {
    const repo = await createTestRepository({
      extensions: ["interdiff", "stack", "absorb", "histedit", ...extensions],
      hgrc,
    });
    onTestFinished(() => repo.close());
    await repo.commit("base", { f: lines("1", "5") });
    await repo.hg("rename", "f", "moved");
    await repo.commit("upstream", { moved: upstream, other: "other\n" });
    await repo.hg("phase", "--public", ".");
    await repo.hg("update", "0");
    await repo.commit("one", { f: lines("1", "five") });
    const top = await repo.commit("two", { g: "g\n" });
    const changes = async (...args: string[]) =>
      (await repo.hg("interdiff", ...args)).match(/^[-+](?![-+]{2} ).*/gm)?.join(" ") ?? "";
    return { repo, top, changes };
  }

  test("leaves out what a rebase brought in, for a changeset and for a stack", async () => {
    const { repo, top, changes } = await stack(lines("upstream", "5"));
    expect((await repo.run(["interdiff"])).stderr).toMatch(/^abort: no earlier version of/);
    await repo.hg("rebase", "-d", "1");
    expect(await repo.hg("interdiff", "--stack")).toMatch(
      /^comparing \w{12}::\w{12} with \w{12}::\w{12}\nno differences\n$/,
    );
    repo.write("moved", lines("upstream", "FIVE"));
    await repo.hg("absorb", "-a");
    expect([await changes(), await changes("-r", ".^"), await changes("-r", "draft()")]).toEqual([
      "",
      "-five +FIVE",
      "-five +FIVE",
    ]);
    repo.write("g", "G\n");
    await repo.hg("amend", "-m", "TWO");
    const state = () => repo.hg("log", "--hidden", "-T", "{node}{phase}");
    const before = await state();
    expect(await changes()).toBe("-two +TWO -g +G");
    expect(await changes("g")).toBe("-g +G");
    expect(await changes("--stack", "--back", "3")).toBe("-two +TWO -g +G -five +FIVE");
    expect(await changes("--stack", "--from", top.slice(0, 12))).toBe("-two +TWO -g +G -five +FIVE");
    expect(await repo.hg("interdiff", "--stat")).toMatch(/2 files changed/);
    expect(await state()).toBe(before);
    await repo.hg("verify");
  });

  test("a reordering and a fold change only the messages", async () => {
    const { repo, top, changes } = await stack(lines("1", "5"));
    await repo.run(["histedit", "2", "--commands", "-"], { input: `pick ${top}\nroll 2\n` });
    expect([await changes(), await changes("--stack")]).toEqual(["-one -", "-one -"]);
  });

  test("shows how a conflict was resolved", async () => {
    const { repo, changes } = await stack(lines("1", "upstream"));
    await repo.run(["rebase", "-d", "1"]);
    repo.write("moved", lines("1", "both"));
    await repo.hg("resolve", "-m");
    await repo.hg("rebase", "--continue");
    expect(await changes("-r", ".^")).toBe(
      "-<<<<<<< new base -upstream -||||||| old base -5 -======= -five ->>>>>>> old version +both",
    );
  });
});
