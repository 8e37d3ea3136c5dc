// The commands that are always there but are written as extensions, and what the API offers others of their kind.
import { expect, onTestFinished, test } from "vitest";
import { createTestRepository } from "../../packages/sdk/src/testing.ts";

async function repositoryWith(setup = (_host) => {}) {
  const repo = await createTestRepository({ extensions: [{ name: "mine", setup }] });
  onTestFinished(() => repo.close());
  await repo.commit("First", { a: "one\n", b: "one\n" });
  return repo;
}

test("they are not listed as extensions", async () => {
  const repo = await repositoryWith();
  const listing = (await repo.hg("version", "-v")) + (await repo.hg("extensions"));
  expect(listing).toContain("mine");
  expect(listing).not.toMatch(/^\s*(backout|bisect|graft|shelve|built-in)\b/m);
});

test("a graft is reported before an unshelve, and that before a bisection", async () => {
  const repo = await repositoryWith();
  for (const [file, name] of [
    ["bisect.state", "bisect"],
    ["shelvedstate", "unshelve"],
    ["graftstate", "graft"],
  ]) {
    repo.write(`.hg/${file}`, "");
    expect(await repo.hg("status", "-v")).toContain(`unfinished *${name}* state`);
  }
});

test("a fileset means the same files before and after a shelve tracks them", async () => {
  const repo = await repositoryWith();
  repo.write("a", "edited\n");
  repo.write("new", "unknown\n");
  await repo.hg("shelve", "--unknown", "set:unknown()");
  expect(await repo.hg("status")).toBe("M a\n");
  await repo.hg("unshelve");
  expect(await repo.hg("status")).toBe("M a\n? new\n");
});

test("strip --keep leaves a copy recorded over a file that the strip does not touch", async () => {
  const repo = await repositoryWith();
  await repo.commit("Second", { c: "two\n" });
  await repo.hg("copy", "--force", "a", "b");
  await repo.hg("debugstrip", "--keep", ".");
  expect(await repo.hg("status", "--copies")).toBe("M b\n  a\n? c\n");
});

test.each([
  ["a temporary changeset holds", true],
  ["only the files hold", false],
])("failed temporary work gives back the edits that %s", async (_name, commits) => {
  const run = ({ repo }) =>
    repo.withTemporaryChangesets("trial", (work) => {
      if (commits) repo.commit({ message: "Pending" });
      const { unresolved } = work.graft(repo.changeset(1), { tool: ":merge" });
      throw new Error(`${unresolved} unresolved`);
    });
  const repo = await repositoryWith((host) => host.commands.add({ name: "trial", summary: "try", run }));
  await repo.commit("Second", { a: "two\n", c: "two\n" });
  await repo.hg("update", "0");
  repo.write("a", "mine\n");
  repo.write("b", "mine too\n");
  expect((await repo.run(["trial"])).stderr).toContain("1 unresolved");
  expect([repo.read("a"), repo.read("b")]).toEqual(["mine\n", "mine too\n"]);
  expect(await repo.hg("status", "-X", "a.orig")).toBe("M a\nM b\n");
  expect(await repo.hg("log", "-T{desc} ")).toBe("Second First ");
  expect(await repo.hg("resolve", "--list")).toBe("");
});
