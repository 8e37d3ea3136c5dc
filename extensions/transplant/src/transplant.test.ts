import { renameSync } from "node:fs";
import { createTestRepository } from "amalgam-hg/testing";
import { expect, onTestFinished, test } from "vitest";

/** A repository in which the first of two changesets from `../other` conflicts. */
async function interruptedTransplant() {
  const repo = await createTestRepository({ extensions: ["transplant"] });
  onTestFinished(() => repo.close());
  await repo.commit("base", { file: "base\n" });
  await repo.commit("first", { file: "theirs\n", untouched: "one\n", edited: "two\n" });
  await repo.commit("second", { more: "more\n" });
  await repo.hg("clone", "--quiet", ".", "../other");
  await repo.hg("--config", "extensions.strip=", "strip", "--no-backup", "1");
  await repo.commit("ours", { file: "ours\n" });
  const { exitCode, stderr } = await repo.run(["transplant", "--source", "../other", "1", "2"]);
  expect([exitCode, stderr]).toEqual([255, expect.stringContaining("fix up the working directory")]);
  return repo;
}

test("--continue finishes a series from another repository, from any folder", async () => {
  const repo = await interruptedTransplant();
  repo.write("file", "both\n");
  repo.write("folder/unknown", "");
  expect((await repo.run(["continue"], { cwd: "folder" })).exitCode).toBe(0);
  expect(await repo.hg("log", "-r", "transplanted()", "-T", "{desc} ")).toBe("first second ");
});

test("a source that is gone loses nothing, and another can be named", async () => {
  const repo = await interruptedTransplant();
  renameSync(`${repo.root}/../other`, `${repo.root}/../moved`);
  await expect(repo.hg("transplant", "--continue")).rejects.toThrow("not found");
  await repo.hg("transplant", "--continue", "--source", "../moved");
  expect(await repo.hg("log", "-r", "transplanted()", "-T", "{desc} ")).toBe("first second ");
});

test("--stop removes the added files that are still as the patch wrote them", async () => {
  const repo = await interruptedTransplant();
  repo.write("edited", "my work\n");
  await repo.hg("transplant", "--stop");
  expect(await repo.hg("status")).toBe("? edited\n? file.rej\n");
  expect(repo.read("edited")).toBe("my work\n");
});

test("a bundle serves as a source", async () => {
  const repo = await interruptedTransplant();
  await repo.hg("transplant", "--stop");
  await repo.hg("-R", "../other", "bundle", "--base", "0", "../changes.hg");
  await repo.hg("transplant", "--source", "../changes.hg", "desc(second)");
  expect(await repo.hg("log", "-T", "{desc} ")).toBe("second ours base ");
});

/** `one` conflicts on the other branch, and `two` and `three` each add a file. */
async function threeChangesets({ conflicts = true } = {}) {
  const repo = await createTestRepository({ extensions: ["transplant"] });
  onTestFinished(() => repo.close());
  await repo.commit("base", { file: "base\n" });
  await repo.commit("one", { file: "theirs\n" });
  await repo.commit("two INTERNAL", { two: "INTERNAL\n" });
  await repo.commit("three", { "folder/three": "three\n" });
  await repo.hg("update", "0");
  await repo.commit("ours", conflicts ? { file: "ours\n" } : { ours: "ours\n" });
  const copies = (template = "{desc|firstline}") =>
    repo.hg("log", "-r", "transplanted()", "-T", `${template};`);
  return { repo, copies };
}

test("the filter, --log and --edit outlast a stop, from any folder", async () => {
  const { repo, copies } = await threeChangesets();
  repo.write(
    "filter.sh",
    'for file; do sed s/INTERNAL/public/ "$file" > "$file.new"; mv "$file.new" "$file"; done',
  );
  repo.write("elsewhere/unknown", "");
  await repo.run(["transplant", "--log", "--edit", "--filter", "sh filter.sh", "1", "2"]);
  repo.write("file", "both\n");
  await repo.run(["transplant", "--continue"], { cwd: "elsewhere", env: { HGEDITOR: "echo edited >>" } });
  expect(repo.read("two")).toBe("public\n");
  expect(await copies("{desc}")).toMatch(/^one\n.*edited;two public\n\(transplanted from \w+\)\s+edited;$/s);
});

test("notes of version 1 still name the source", async () => {
  const repo = await interruptedTransplant();
  const { id, parent, source, added } = JSON.parse(repo.read(".hg/transplant/notes"));
  repo.write(".hg/transplant/notes", JSON.stringify({ version: 1, id, parent, source, added }));
  await repo.hg("transplant", "--continue");
  expect(await repo.hg("log", "-r", "transplanted()", "-T", "{desc} ")).toBe("first second ");
});

test.each(["precommit", "pretxncommit", "pretxnclose"])("a refusing %s hook loses no step", async (hook) => {
  const { repo, copies } = await threeChangesets();
  const refusedIf = (test: string) =>
    repo.run(["transplant", "-c", "--config", `hooks.${hook}=test ! ${test}`]);
  await repo.run(["transplant", "1:3"]);
  repo.write("file", "both\n");
  const before = await repo.hg("status", "--verbose");
  expect((await refusedIf("-e file")).exitCode).toBe(255);
  expect([await repo.hg("status", "--verbose"), await copies()]).toEqual([before, ""]);
  expect((await refusedIf("-e two")).exitCode).toBe(255);
  expect(await copies()).toBe("one;");
  await repo.hg("transplant", "--continue");
  expect(await copies("{files}")).toBe("file;two;folder/three;");
});

test("a quit editor stops the series, and keeps the earlier steps", async () => {
  const { repo, copies } = await threeChangesets({ conflicts: false });
  await repo.run(["transplant", "--edit", "1:3"], { env: { HGEDITOR: "test ! -e two; exit $? #" } });
  expect(await copies()).toBe("one;");
  await repo.hg("transplant", "--continue", "--no-edit");
  expect(await copies("{files}")).toBe("file;two;folder/three;");
});

test("a step that never began is run, although the working copy is clean", async () => {
  const { repo, copies } = await threeChangesets({ conflicts: false });
  await repo.run(["transplant", "--filter", "! grep -q INTERNAL", "1:3"]);
  expect(await repo.hg("status")).toBe("");
  repo.write("ours", "unrelated\n");
  await expect(repo.hg("transplant", "--continue")).rejects.toThrow("uncommitted changes");
  await repo.hg("revert", "--no-backup", "ours");
  await repo.hg("transplant", "--continue", "--filter", "true");
  expect(await copies("{files}")).toBe("file;two;folder/three;");
});

test("an obstacle to a later patch is found before the first", async () => {
  const { repo, copies } = await threeChangesets({ conflicts: false });
  repo.write("folder", "precious\n");
  await expect(repo.hg("transplant", "1:3")).rejects.toThrow("in the way of folder/three");
  await expect(repo.hg("transplant", "3")).rejects.toThrow("Not a directory");
  expect([await repo.hg("status", "--verbose"), await copies()]).toEqual(["? folder\n", ""]);
});

test("the transplant of a secret changeset is secret, after a stop too", async () => {
  const { repo, copies } = await threeChangesets();
  await repo.hg("phase", "--force", "--secret", "1");
  await repo.run(["transplant", "1"]);
  repo.write("file", "both\n");
  await repo.hg("transplant", "--continue");
  await repo.hg("update", "4");
  await repo.hg("transplant", "2");
  expect(await copies("{phase}")).toBe("secret;secret;");
});
