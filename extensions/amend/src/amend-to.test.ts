import { createTestRepository } from "amalgam-hg/testing";
import { describe, expect, onTestFinished, test } from "vitest";

const lines = (first: string, last: string) => `${first}\n2\n3\n4\n${last}\n`;

describe.each([
  ["strip", ["stack", "undo"]],
  ["markers", ["evolve", "topic", "undo"]],
])("amend --to with %s", (mode, extensions) => {
  async function stack() {
    const repo = await createTestRepository({ extensions });
    onTestFinished(() => repo.close());
    await repo.commit("base", { kept: "kept\n", old: "old\n" });
    await repo.hg("phase", "--public", ".");
    if (mode === "markers") await repo.hg("topic", "work");
    await repo.commit("one", { f: lines("1", "5") });
    await repo.commit("two", { f: lines("1", "five") });
    await repo.hg("rename", "f", "g");
    await repo.commit("three", {});
    await repo.hg("bookmark", "top");
    return repo;
  }
  const drafts = (repo) => repo.hg("log", "-r", "draft()", "-T", "{desc}({files};{file_copies}){bookmarks} ");
  const BEFORE = "one(f;) two(f;) three(f g;g (f))top ";

  test("takes the chosen changes back across a rename, and can be undone", async () => {
    const repo = await stack();
    repo.write("g", lines("one", "five"));
    repo.write("kept", "uncommitted\n");
    repo.write("new", "new\n");
    await repo.hg("rename", "old", "renamed");
    const output = await repo.hg("amend", "--to", "1", "-A", "-X", "kept", "-m", "ONE");
    expect(output).toMatch(/^amended .*"ONE", and rebased 2 after it$/m);
    expect(await drafts(repo)).toBe("ONE(f new old renamed;renamed (old)) two(f;) three(f g;g (f))top ");
    expect(await repo.hg("cat", "-r", "desc(ONE)", "f")).toBe(lines("one", "5"));
    expect([await repo.hg("status"), await repo.hg("id", "-B")]).toEqual(["M kept\n", "top\n"]);
    if (mode === "markers") expect(await repo.hg("log", "-r", "topic(work)", "-T", "x")).toBe("xxx");
    await repo.hg("undo");
    expect([await drafts(repo), await repo.hg("status", "-C")]).toEqual([
      BEFORE,
      "M g\nM kept\nA new\nA renamed\n  old\nR old\n",
    ]);
    expect(repo.read("g")).toBe(lines("one", "five"));
  });

  test("a conflict changes nothing, whatever the merge tool", async () => {
    const repo = await stack();
    repo.write("g", lines("1", "FIVE"));
    await repo.transcript(`
      $ hg amend --to 1 --config ui.merge=:local
      abort: the changes to f conflict with 1:* "one" (glob)
      (nothing was changed; *) (glob)
      [255]
      $ hg amend --to 0
      abort: cannot amend public changesets: * (glob)
      (see 'hg help phases' for details)
      [255]
      $ hg amend --to 1:2
      abort: --to must name exactly one changeset
      [255]
      $ hg log --hidden -T '{rev}\\n' -l 1
      3
      $ hg status
      M g
    `);
    expect([await drafts(repo), repo.read("g")]).toEqual([BEFORE, lines("1", "FIVE")]);
    repo.write("g", lines("1", "5"));
    const { exitCode, stderr } = await repo.run(["amend", "--to", "1"]);
    expect([exitCode, stderr, await repo.hg("status")]).toEqual([
      1,
      expect.stringContaining("stay uncommitted"),
      "M g\n",
    ]);
  });

  test("copies stay as they are, and what cannot be placed is refused", async () => {
    const repo = await stack();
    await repo.hg("copy", "kept", "copy");
    await repo.commit("four", {});
    await repo.hg("copy", "old", "second");
    repo.write("kept", "edited\n");
    await repo.hg("amend", "--to", "1");
    expect([await repo.hg("status"), await repo.hg("cat", "-r", ".", "copy")]).toEqual(["", "kept\n"]);
    expect(await drafts(repo)).toBe(
      "one(f kept second;second (old)) two(f;) three(f g;g (f)) four(copy;copy (kept))top ",
    );
    await repo.hg("rename", "copy", "moved");
    expect((await repo.run(["amend", "--to", ".^"])).stderr).toContain("cannot rename copy in");
    expect((await repo.run(["amend", "--to", ".^", "-i"])).stderr).toContain("running non-interactively");
    await repo.transcript(`
      $ hg revert -qa && hg rename second third && chmod +x kept
      $ yes | hg amend --to 'desc(two)' -i --config ui.interactive=yes > /dev/null && hg status -q
    `);
    await repo.hg("update", "--clean", ".^");
    await repo.hg("forget", "old");
    await repo.hg("amend", "--to", "top");
    expect(await repo.hg("status", "-q")).toBe("");
  });

  if (mode === "markers")
    test("nothing obsolete comes back", async () => {
      const repo = await stack();
      repo.write("kept", "edited\n");
      await repo.hg("amend", "--to", "1");
      expect((await repo.run(["unamend"])).stderr).toContain("was not created by 'hg amend'");
      await repo.hg("prune", "desc(two)");
      expect((await repo.run(["amend", "--to", "s1", "-m", "ONE"])).stderr).toContain(
        "an obsolete changeset lies",
      );
      await repo.hg("update", "desc(one)");
      await repo.hg("amend", "--to", ".", "-m", "ONE");
      expect(await repo.hg("log", "-r", "draft() - obsolete()", "-T", "{desc} ")).toBe("three ONE ");
    });

  test("moves changes forward out of the working copy, and through a merge", async () => {
    const repo = await stack();
    await repo.hg("update", "1");
    repo.write("f", lines("one", "5"));
    repo.write("added", "added\n");
    await repo.hg("add", "added");
    await repo.hg("amend", "--to", "2", "--restack");
    expect([await repo.hg("status"), repo.read("f")]).toEqual(["", lines("1", "5")]);
    expect(await repo.hg("cat", "-r", "top", "added", "g")).toBe(`added\n${lines("one", "five")}`);
    await repo.hg("undo");
    expect([await repo.hg("status"), repo.read("f")]).toEqual(["M f\nA added\n", lines("one", "5")]);

    await repo.hg("commit", "-m", "side");
    await repo.hg("merge", "top");
    await repo.hg("commit", "-m", "merge");
    repo.write("kept", "everywhere\n");
    await repo.hg("amend", "--to", "desc(one)");
    expect(await repo.hg("log", "-r", "draft()", "-T", "{ifcontains('kept', files, desc)}")).toBe("one");
    expect([await repo.hg("status"), await repo.hg("log", "-r", "merge() & .", "-T", "{desc}")]).toEqual([
      "",
      "merge",
    ]);
    await repo.hg("verify");
  });
});
