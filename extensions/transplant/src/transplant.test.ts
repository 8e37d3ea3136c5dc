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
