import { createTestRepository } from "amalgam-hg/testing";
import { expect, onTestFinished, test } from "vitest";

const RULES = "[patterns]\n*.bin = BIN\n*.sh = LF\n** = native\n";

async function repositoryWith(hgrc) {
  const repo = await createTestRepository({ extensions: ["eol", "keyword"], hgrc });
  onTestFinished(() => repo.close());
  return repo;
}

test("files are stored and checked out as the rules say, beside keywords", async () => {
  const repo = await repositoryWith(
    "[eol]\nnative = CRLF\n[keyword]\n*.txt =\n[keywordmaps]\nLog = {desc}\n",
  );
  await repo.commit("first", { ".hgeol": RULES, "a.txt": "$Log$\r\n", "b.sh": "b\r\n", "c.bin": "c\r\nc\n" });
  expect(repo.read("a.txt")).toBe("$Log: first $\r\n");
  expect(await repo.hg("cat", "a.txt", "b.sh")).toBe("$Log: first $\nb\n");
  await repo.hg("update", "null");
  await repo.hg("update", "tip");
  expect(["a.txt", "b.sh", "c.bin"].map((path) => repo.read(path))).toEqual([
    "$Log: first $\r\n",
    "b\n",
    "c\r\nc\n",
  ]);
  expect(await repo.hg("status")).toBe("");
});

test("mixed line ends are refused", async () => {
  const repo = await repositoryWith("");
  await expect(repo.commit("first", { ".hgeol": RULES, a: "a\r\nb\n" })).rejects.toThrow(
    "inconsistent newline style in a",
  );
});

test("new rules show the files that break them, and a server can refuse those", async () => {
  const repo = await repositoryWith("[eol]\ncheck-incoming = heads\n");
  await repo.commit("first", { a: "a\r\n" });
  repo.write(".hgeol", RULES);
  await repo.hg("commit", "--addremove", "-m", "rules", ".hgeol");
  expect(await repo.hg("status")).toBe("M a\n");
  await repo.hg("init", "../server");
  expect((await repo.run(["push", "../server"])).stderr).toMatch(
    /a in \w{12} should not have CRLF line endings/,
  );
});

test("a patch with stored line ends applies to the checked-out ones", async () => {
  const repo = await repositoryWith("[eol]\nnative = CRLF\n");
  await repo.commit("first", { ".hgeol": RULES, a: "1\r\n" });
  await repo.run(["import", "-m", "patched", "-"], { input: "--- a/a\n+++ b/a\n@@ -1 +1,2 @@\n 1\n+2\n" });
  expect([repo.read("a"), await repo.hg("cat", "a")]).toEqual(["1\r\n2\r\n", "1\n2\n"]);
});
