import { describe, expect, test } from "vitest";
import { emptyRepository, snapshot } from "../undo/support.ts";

const DIVERGING = ["--config", "experimental.evolution.allowdivergence=yes"];

/** A public base, and `one`, `two` and `three` on it. */
async function stack(hgrc = "") {
  const repo = await emptyRepository(`evolve =\n${hgrc}`);
  await repo.commit("base", { shared: "base\n" });
  await repo.hg("phase", "--public", ".");
  await repo.commit("one", { one: "1\n", extra: "" });
  await repo.commit("two", { two: "2\n" });
  await repo.commit("three", { shared: "three\n" });
  await repo.hg("bookmark", "top");
  return repo;
}

async function amendOne(repo, files, ...options) {
  await repo.hg("update", "--hidden", "1");
  for (const [path, text] of Object.entries(files)) repo.write(path, text);
  await repo.hg("amend", "--addremove", ...options);
}

const drafts = (repo) =>
  repo.hg("log", "-r", "sort(draft(), topo)", "-T", "{desc|firstline}{bookmarks}{if(instabilities, '!')} ");

test("undo takes back each command, and redo repeats it", async () => {
  const repo = await stack();
  const undoable = async (...args) => {
    const before = await snapshot(repo);
    await repo.hg(...args);
    const after = await snapshot(repo);
    expect(after, args.join(" ")).not.toBe(before);
    await repo.hg("undo");
    expect(await snapshot(repo), `undo of ${args.join(" ")}`).toBe(before);
    await repo.hg("redo");
    expect(await snapshot(repo), `redo of ${args.join(" ")}`).toBe(after);
  };
  await undoable("split", "-r", "1", "--no-interactive", "-m", "piece", "one");
  await undoable("evolve", "--update");
  await undoable("fold", "--from", ".^", "-m", "folded");
  await undoable("rewind");
  await undoable("metaedit", "-r", ".^", "-m", "reworded");
  await undoable("touch");
  await undoable("prune", "desc(reworded)");
  await repo.hg("update", "0");
  await undoable("pick", "desc(three)");
  repo.write("shared", "fixed\n");
  await undoable("fixup", ".");
});

describe.each([
  ["in memory", ""],
  ["on disk, for a hook", "[hooks]\npretxncommit = true\n"],
])("%s", (_place, hgrc) => {
  test("a stopped evolve is refused to others, and can be aborted, stopped or continued", async () => {
    const repo = await stack(hgrc);
    await amendOne(repo, { two: "2\n", shared: "amended\n" });
    await repo.hg("bookmark", "here");
    const before = await snapshot(repo);
    expect((await repo.run(["evolve"])).exitCode).toBe(1);
    for (const args of [["prune", "."], ["fold", "--from", "0"], ["touch"], ["rewind"], ["next"], ["evolve"]])
      expect((await repo.run(args)).exitCode, `${args}`).not.toBe(0);
    await repo.hg("abort");
    expect(await snapshot(repo)).toBe(before);

    await repo.run(["evolve"]);
    await repo.hg("evolve", "--stop");
    expect(await drafts(repo)).toBe("onehere threetop! two one ");
    await repo.run(["evolve"]);
    expect((await repo.run(["continue"])).stderr).toContain("unresolved merge conflicts");
    await repo.hg("resolve", "--all", "--tool", ":other");
    await repo.hg("continue");
    expect([await drafts(repo), await repo.hg("log", "-r", ".", "-T", "{activebookmark}")]).toEqual([
      "threetop onehere ",
      "here",
    ]);
  });

  test("rivals are joined with their renames, and an edit is not lost to a removal", async () => {
    const repo = await stack(hgrc);
    await repo.hg("prune", "2:");
    await repo.hg("rename", "shared", "moved");
    await amendOne(repo, { extra: "edited\n" });
    await repo.hg("update", "--hidden", "1");
    await repo.hg("remove", "extra");
    await amendOne(repo, { shared: "changed\n" }, ...DIVERGING);
    expect((await repo.run(["evolve", "--content-divergent"])).exitCode).toBe(1);
    await repo.hg("resolve", "--all", "--tool", ":local");
    await repo.hg("evolve", "--continue");
    expect(await repo.hg("status", "--change", ".", "--copies")).toBe(
      "A extra\nA moved\n  shared\nA one\nR shared\n",
    );
    expect([repo.read("moved"), repo.read("extra"), await drafts(repo)]).toEqual([
      "changed\n",
      "edited\n",
      "onetop ",
    ]);
  });
});

test("a damaged state file is named, and an abort clears it", async () => {
  const repo = await stack();
  for (const [command, file] of [
    ["evolve", "evolvestate"],
    ["pick", "pickstate"],
    ["fixup", "fixup-state"],
  ]) {
    repo.write(`.hg/${file}`, "nonsense");
    expect((await repo.run([command, "--continue"])).stderr).toContain(`.hg/${file} is damaged`);
    await repo.hg(command, "--abort");
    expect(await repo.hg("status", "--verbose")).toBe("");
  }
});

test("a result that would have the hash of an obsolete changeset stays in view", async () => {
  const repo = await stack();
  await repo.hg("metaedit", "-m", "other");
  await repo.hg("metaedit", "-m", "three");
  for (const parent of ["1", "2", "1"]) {
    await repo.hg("update", parent);
    await repo.hg("pick", "top");
  }
  expect(await drafts(repo)).toBe("threetop two one ");
});

test("a declined step, a failed editor and a secret changeset leave nothing amiss", async () => {
  const repo = await stack();
  await repo.hg("phase", "--force", "--secret", "2");
  await amendOne(repo, { one: "amended\n" });
  const confirming = ["evolve", "--confirm", "--config", "ui.interactive=yes"];
  expect((await repo.run(confirming, { input: "y\nn\n" })).stderr).toContain("aborted by user");
  expect(await repo.hg("log", "-r", ". + orphan()", "-T", "{desc} ")).toBe("one three ");
  await repo.hg("evolve", "--update");
  repo.write("two", "uncommitted\n");
  const before = await snapshot(repo);
  expect((await repo.run(["fold", "--from", ".^^"], { env: { HGEDITOR: "false" } })).exitCode).toBe(255);
  expect(await snapshot(repo)).toBe(before);
  await repo.hg("fold", "--from", ".^^", "-m", "all");
  expect([await repo.hg("log", "-r", ".", "-T", "{phase} {bookmarks}"), repo.read("two")]).toEqual([
    "secret top",
    "uncommitted\n",
  ]);
});

test("touch revives, uncommit takes single hunks, and commit and import can replace", async () => {
  const repo = await stack();
  await repo.hg("prune", ".");
  await repo.hg("touch", "--hidden", "3");
  await repo.hg("update", "tip");
  const lines = (first, last) => `${first}\n${"same\n".repeat(8)}${last}\n`;
  await repo.commit("lines", { lines: lines("a", "b") });
  await repo.commit("both", { lines: lines("A", "B") });
  await repo.run(["uncommit", "-i", "--config", "ui.interactive=yes"], { input: "y\ny\nn\n" });
  expect([await repo.hg("cat", "lines"), repo.read("lines")]).toEqual([lines("a", "B"), lines("A", "B")]);
  await repo.hg("uncommit", "--rev", "6", "--hidden", "lines");
  expect(await repo.hg("status")).toBe("");
  await repo.hg("export", "-o", ".hg/patch");
  await repo.hg("update", ".^");
  await repo.hg("import", "--obsolete", "-m", "imported", ".hg/patch");
  await repo.hg("update", ".^");
  repo.write("lines", "");
  await repo.hg("commit", "--obsolete", "tip", "-m", "committed");
  expect(await drafts(repo)).toBe("committed lines three twotop one ");
  expect(await repo.hg("obslog", "--no-graph", "-T", "{shortdescription} ")).toBe(
    "committed imported both both both ",
  );
});

test("a split can discard the rest, and evolve is found under Python's names for it", async () => {
  const repo = await stack();
  const asking = ["split", "-r", "1", "-m", "piece", "--config", "ui.interactive=yes"];
  await repo.run(asking, { input: "y\nn\nd\n" });
  expect(await repo.hg("log", "-r", ".", "-T", "{desc} {files} {predecessors % '{rev}'}")).toBe(
    "piece extra 1",
  );
  expect(await repo.hg("status", "-mard")).toBe("");
  repo.write("source/__init__.py", "");
  for (const line of ["hgext3rd.evolve=", "evolve=source"]) {
    const settings = ["extensions.evolve=!", `extensions.${line}`].flatMap((item) => ["--config", item]);
    expect(await repo.hg("evolve", "--list", ...settings)).toContain("two\n  orphan: ");
  }
});
