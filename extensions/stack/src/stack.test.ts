import { createTestRepository } from "amalgam-hg/testing";
import { describe, expect, onTestFinished, test } from "vitest";

async function stackOfThree(hgrc = "") {
  const repo = await createTestRepository({ extensions: ["stack", "undo"], hgrc });
  onTestFinished(() => repo.close());
  for (const name of ["old", "base", "between", "upstream"]) await repo.commit(name, { [name]: "" });
  await repo.hg("phase", "--public", ".");
  await repo.hg("update", "1");
  await repo.commit("one", { notes: "1\n" });
  await repo.commit("two", { other: "2\n" });
  await repo.commit("three", { notes: "3\n" });
  await repo.hg("bookmark", "top");
  return repo;
}

test("smartlog draws the draft work and what it hangs from", async () => {
  const repo = await stackOfThree();
  const graph = await repo.hg("sl", "-T", "{desc}");
  expect(graph).toBe("@  three\n|\no  two\n|\no  one\n|\n| o  upstream\n|/\no  base\n|\n~\n");
  expect(await repo.hg("smartlog")).toMatch(/^@ {2}6:\w{12} {2}\S+ {2}1970-01-01 {2}top\*\n\| {2}three\n/);
});

test("prev and next walk the stack, and do not guess at a fork", async () => {
  const repo = await stackOfThree();
  await repo.transcript(`
    $ hg prev -q 2
    $ hg next
    1 files updated, 0 files merged, 0 files removed, 0 files unresolved
    now at 5:* "two" (glob)
    $ hg next -q
    $ hg id -B
    top
    $ hg next
    abort: changeset * has no child (glob)
    [255]
    $ hg prev -q 3
    $ hg next
    abort: changeset * has more than one child: (glob)
      2:* "between" (glob)
      4:* "one" (glob)
    (choose one with 'hg update REV')
    [255]
  `);
});

describe.each([
  ["strip", ""],
  ["markers", "[experimental]\nevolution.createmarkers = true\n"],
])("amend --restack with %s", (_mode, hgrc) => {
  const drafts = (repo) => repo.hg("log", "-r", "draft()", "-T", "{desc}({files}){bookmarks} ");

  test("moves what follows, in one operation that can be undone", async () => {
    const repo = await stackOfThree(hgrc);
    await repo.hg("prev");
    repo.write("extra", "");
    await repo.hg("amend", "--restack", "-A", "-m", "TWO");
    expect(await drafts(repo)).toBe("one(notes) TWO(extra other) three(notes)top ");
    expect(await repo.hg("log", "-r", ".", "-T", "{desc}")).toBe("TWO");
    await repo.hg("undo");
    expect(await drafts(repo)).toBe("one(notes) two(other) three(notes)top ");
    expect(await repo.hg("status")).toBe("A extra\n");
  });

  test("stops at a conflict as a rebase, whose abort keeps the amendment", async () => {
    const repo = await stackOfThree(hgrc);
    await repo.hg("prev", "2");
    repo.write("notes", "amended\n");
    expect((await repo.run(["amend", "--restack", "-m", "ONE"])).exitCode).toBe(1);
    await repo.hg("rebase", "--abort");
    expect([await drafts(repo), repo.read("notes")]).toEqual([
      "one(notes) two(other) three(notes)top ONE(notes) ",
      "amended\n",
    ]);

    await repo.hg("undo");
    repo.write("notes", "amended\n");
    await repo.run(["amend", "--restack", "-m", "ONE"]);
    await repo.hg("resolve", "--all", "--tool", ":other");
    await repo.hg("rebase", "--continue");
    expect(await drafts(repo)).toBe("ONE(notes) two(other) three(notes)top ");
  });
});
