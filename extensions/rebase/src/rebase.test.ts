// What our rebase does beyond Mercurial's. The comparisons with it are under tests/rewriting.
import { statSync } from "node:fs";
import { createTestRepository } from "amalgam-hg/testing";
import { expect, onTestFinished, test } from "vitest";

async function forked(upstream) {
  const repo = await createTestRepository({ extensions: ["rebase"] });
  onTestFinished(() => repo.close());
  await repo.commit("base", { shared: "base\n" });
  await repo.commit("upstream", upstream);
  await repo.hg("update", "0");
  await repo.commit("one", { mine: "1\n" });
  await repo.commit("two", { shared: "ours\n" });
  return repo;
}

test("a file that ends up as it was is never rewritten, so builds stay fresh", async () => {
  const repo = await forked({ theirs: "" });
  const identity = () => [statSync(`${repo.root}/mine`)].map(({ ino, mtimeMs }) => `${ino} ${mtimeMs}`);
  const before = identity();
  await repo.hg("rebase");
  expect(identity()).toEqual(before);
  expect(await repo.hg("status", "--all")).toBe("C mine\nC shared\nC theirs\n");
});

test("a merge that a crash left unstarted is done, not taken for empty", async () => {
  const repo = await forked({ shared: "theirs\n" });
  await repo.run(["rebase"]);
  await repo.hg("--config=extensions.rebase=!", "update", "--clean", ".");
  await repo.hg("rebase", "--continue", "--tool", ":other");
  expect(await repo.hg("log", "-r", "::.", "-T", "{desc} ")).toBe("base upstream one two ");
});

test("the whole of a collapse's message outlasts a conflict", async () => {
  const repo = await forked({ shared: "theirs\n" });
  await repo.run(["rebase", "--collapse", "-m", "Subject\n\nBody"]);
  await repo.hg("resolve", "--all", "--tool", ":other");
  await repo.hg("rebase", "--continue");
  expect(await repo.hg("log", "-r", ".", "-T", "{desc} {files}")).toBe("Subject\n\nBody mine shared");
});
