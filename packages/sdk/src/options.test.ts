import { expect, test } from "vitest";
import { atMostOneOf, optionWords } from "./options.ts";
import { renamedBuiltin } from "./renamed-builtin.ts";
import { createTestRepository } from "./testing.ts";

test("options that exclude each other are named as they are typed", () => {
  const options = { dryRun: true, rev: [], keep: false, dest: "tip" };
  expect(atMostOneOf(options, "rev", "keep")).toBeUndefined();
  expect(atMostOneOf(options, "rev", "keep", "dest")).toBe("dest");
  expect(() => atMostOneOf(options, "dryRun", "rev", "dest")).toThrow(
    "cannot specify both --dry-run and --dest",
  );
});

test("the table's options are spelled out, and no others", () => {
  const flag = { type: "boolean" };
  const table = { dryRun: flag, backup: flag, noCommit: flag, edit: flag, rev: { type: "list" }, user: {} };
  const values = { dryRun: true, backup: false, noCommit: false, rev: ["-1", "a b"], user: "", other: true };
  expect(optionWords(table, values)).toEqual([
    "--dry-run",
    "--no-backup",
    "--commit",
    "--rev=-1",
    "--rev=a b",
    "--user=",
  ]);
});

test("a built-in command runs under a second name, with its options and help", async ({ onTestFinished }) => {
  const setup = (host) => host.commands.addLazy(renamedBuiltin("log", "story"));
  const repo = await createTestRepository({ extensions: [{ name: "story", setup }] });
  onTestFinished(() => repo.close());
  await repo.commit("First", { "-a": "one\n" });
  await repo.commit("Second", { b: "two\n" });
  expect(await repo.hg("story", "-T{desc}", "--", "-a")).toBe("First");
  expect(await repo.hg("help", "story")).toMatch(/^hg story .*--template/s);
  expect(() => renamedBuiltin("missing", "story")).toThrow("no built-in command 'missing'");
});

test("so does one that is written on the public API", async ({ onTestFinished }) => {
  const names = "backout bisect debugshare debugstrip debugunshare graft shelve unshelve".split(" ");
  const setup = (host) => names.map((name) => host.commands.addLazy(renamedBuiltin(name, `my-${name}`)));
  const repo = await createTestRepository({ extensions: [{ name: "mine", setup }] });
  onTestFinished(() => repo.close());
  await repo.commit("First", { a: "one\n" });
  await repo.commit("Second", { b: "two\n" });
  await repo.hg("update", "0");
  await repo.hg("my-graft", "--user", "Other", "-r1");
  await repo.hg("my-debugstrip", "1");
  expect(await repo.hg("log", "-r1:", "-T{desc} by {user}")).toBe("Second by Other");
  for (const name of names) {
    const [own, renamed] = [await repo.hg("help", name), await repo.hg("help", `my-${name}`)];
    expect(renamed.replace("my-", "")).toBe(own);
  }
});
