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

test("a continued evolve that has gone home cannot be rolled back into its middle", async () => {
  const repo = await stack();
  await amendOne(repo, { shared: "amended\n" });
  expect((await repo.run(["evolve"])).exitCode).toBe(1);
  await repo.hg("resolve", "--all", "--tool", ":other");
  await repo.hg("evolve", "--continue");
  expect((await repo.run(["rollback", "--force"])).stderr).toBe("no rollback information available\n");
  expect(await drafts(repo)).toBe("threetop two one ");
});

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

test("a rewrite and its markers are one transaction, so an orphan is not counted twice", async () => {
  const repo = await stack("[experimental]\nsingle-head-per-branch = yes\n");
  await repo.hg("metaedit", "-m", "3", "--config", "hooks.pretxncommit=true");
  await repo.hg("fold", "--from", ".^", "-m", "folded");
  await repo.hg("amend", "--to", "1", "-m", "1");
  const free = ["--config", "experimental.single-head-per-branch=no"];
  expect((await repo.run(["metaedit", ".^", "-m", "ONE", ...free])).stderr).toBe("1 new orphan changesets\n");
  expect((await repo.run(["metaedit", "-m", "TWO", ...free])).stderr).toBe("");
});

test("a refused command leaves the bookmark active and the files as they were", async () => {
  const repo = await stack();
  const refused = async (...args) => {
    const before = await snapshot(repo);
    const env = { HGEDITOR: "sed -i s/three/THREE/" };
    expect((await repo.run(args, { env })).exitCode, `${args}`).toBe(255);
    expect([await snapshot(repo), await repo.hg("bookmarks", "-ql", ".")], `${args}`).toEqual([
      before,
      "top\n",
    ]);
  };
  for (const hook of ["pretxncommit", "pretxnclose"]) {
    await refused("amend", "--patch", `--config=hooks.${hook}=false`);
    await refused("fold", "--exact", "1+2", `--config=hooks.${hook}=false`);
    await refused("metaedit", `--config=hooks.${hook}=false`);
  }
  repo.write("one", "fixed\n");
  await refused("fixup", "1", "--config=hooks.precommit=false");
});

test("a topic stays out of an edited patch's message, and binds nothing without its extension", async () => {
  const repo = await stack("topic =\n");
  await repo.hg("topic", "-r", "3", "work");
  await repo.run(["amend", "--patch"], { env: { HGEDITOR: "sed -i s/^+three/+THREE/" } });
  expect([await repo.hg("log", "-r", ".", "-T", "{desc} {topic}"), repo.read("shared")]).toEqual([
    "three work",
    "THREE\n",
  ]);
  const bare = (...args) => repo.hg(...args, "--config", "extensions.topic=!");
  await bare("previous", "2");
  repo.write("one", "amended\n");
  await bare("amend");
  await bare("evolve");
  await bare("next");
  expect(await bare("log", "-r", ". + orphan()", "-T", "{desc}")).toBe("two");
});

test("a file that is deleted from an edited patch leaves the changeset", async () => {
  const repo = await stack();
  await repo.hg("rename", "two", "moved");
  await repo.commit("four", { added: "new\n", one: "changed\n" });
  await repo.run(["amend", "--patch"], {
    env: { HGEDITOR: "sed -i -e /a.added/,/^+new/d -e /git.a.one/,/^+changed/d" },
  });
  expect(await repo.hg("log", "-r", ".", "-T", "{files}, {file_copies}")).toBe("moved two, moved (two)");
  expect([await repo.hg("status"), repo.read("one")]).toEqual(["", "1\n"]);
});

test("uncommit takes a large file by its name, and prune --keep keeps a rename", async () => {
  const repo = await stack("largefiles =\n");
  repo.write("big", "big\n");
  await repo.hg("add", "--large", "big");
  await repo.commit("four", { small: "" });
  await repo.hg("uncommit", "big");
  await repo.hg("rename", "one", "moved");
  expect((await repo.run(["prune", ".", "--split"])).stderr).toBe("abort: --split needs --successor\n");
  await repo.hg("prune", ".", "--keep");
  expect(await repo.hg("status", "-C")).toBe("A big\nA moved\n  one\nR one\n? small\n");
});

test("evolve --continue heeds --update", async () => {
  const repo = await stack();
  await amendOne(repo, { shared: "amended\n" });
  await repo.run(["evolve"]);
  await repo.hg("resolve", "--all", "--tool", ":other");
  await repo.hg("evolve", "--continue", "--update");
  expect(await repo.hg("log", "-r", ".", "-T", "{desc}")).toBe("three");
});

test("a refused prune leaves the working copy where it was", async () => {
  const repo = await stack("topic =\n");
  await repo.hg("topic", "-r", "3", "work");
  await repo.hg("update", "top");
  await repo.hg("rename", "one", "moved");
  repo.write("two", "uncommitted\n");
  const state = async () => [await snapshot(repo), await repo.hg("summary"), await repo.hg("status", "-C")];
  const before = await state();
  for (const flags of [["."], [".", "--keep"], ["-B", "top"]]) {
    const { stderr } = await repo.run(["prune", ...flags, "--config=hooks.pretxnclose=false"]);
    expect(stderr).toContain("pretxnclose hook exited");
    expect(await state(), `${flags}`).toEqual(before);
  }
});

test("one evolve joins any number of rivals, across a conflict too, and --rev only those named", async () => {
  const repo = await stack();
  await repo.hg("prune", "2:");
  for (const name of "abcdef")
    await amendOne(repo, { [name]: "", ...("de".includes(name) && { one: name }) }, ...DIVERGING);
  const rivals = () => repo.hg("log", "-r", "contentdivergent()", "-T", "x");
  await repo.hg("evolve", "--content-divergent", "--rev", "4:6");
  expect(await rivals()).toBe("xxxx");
  expect((await repo.run(["evolve", "--content-divergent"])).exitCode).toBe(1);
  await repo.hg("resolve", "--all", "--tool", ":local");
  await repo.hg("evolve", "--continue");
  expect([await rivals(), await repo.hg("log", "-r", ".", "-T", "{files}")]).toEqual([
    "",
    "a b c d e extra f one",
  ]);
});

test("next moves its bookmark past a conflict, rewind keeps a secret, and evolve updates with its tool", async () => {
  const repo = await stack();
  const here = () => repo.hg("log", "-r", ".", "-T", "{desc} {phase} {activebookmark}");
  await amendOne(repo, { two: "early\n" });
  await repo.hg("bookmark", "here");
  expect((await repo.run(["next", "--move-bookmark"])).exitCode).toBe(1);
  await repo.hg("resolve", "--all", "--tool", ":other");
  await repo.hg("continue");
  expect(await here()).toBe("two draft here");
  await repo.hg("metaedit", "-m", "private");
  await repo.hg("phase", "--force", "--secret", ".");
  await repo.hg("rewind");
  expect(await here()).toBe("two secret here");
  expect((await repo.run(["touch", "--duplicate", "null"])).stderr).toContain("the null revision");
  await repo.hg("update", "--hidden", "1");
  repo.write("two", "mine\n");
  await repo.hg("add", "two");
  await repo.hg("evolve", "--tool", ":local");
  expect(repo.read("two")).toBe("mine\n");
});

test("evolution's other settings are idle without markers", async () => {
  const repo = await emptyRepository(
    "[experimental]\nevolution.allowdivergence = yes\nevolution.allowunstable = yes\n",
  );
  await repo.commit("one", { one: "1\n" });
  await repo.hg("commit", "--amend", "-m", "amended");
  expect(await repo.hg("log", "--hidden", "-T", "{desc}")).toBe("amended");
});
