import { openRepository, toText } from "amalgam-hg";
import { createTestRepository } from "amalgam-hg/testing";
import { expect, onTestFinished, test } from "vitest";

async function repositoryWith(hgrc) {
  const repo = await createTestRepository({ extensions: ["keyword"], hgrc: `[keyword]\n** =\n${hgrc}` });
  onTestFinished(() => repo.close());
  return repo;
}

test("a value with a dollar sign does not reach the store", async () => {
  const repo = await repositoryWith("[keywordmaps]\nLog = {desc}\n");
  await repo.commit("costs $5\nmore", { a: "$Log$\n" });
  expect(repo.read("a")).toBe("$Log: costs \\0445 $\n");
  expect(await repo.hg("status")).toBe("");
});

test("an older expansion that an editor saves again is no change", async () => {
  const repo = await repositoryWith("");
  await repo.commit("first", { a: "$Revision$\n" });
  await repo.hg("update", "--clean");
  repo.write("a", "$Revision: old $\n");
  expect(await repo.hg("status")).toBe("");
});

test("the date filters", async () => {
  const repo = await repositoryWith("");
  const template = "{date|utcdate}, {date|svnutcdate}, {date|svnisodate}";
  await repo.commit("first", { a: "" });
  await repo.hg("commit", "--amend", "-m", "first", "-d", "1250593213 12600");
  expect(await repo.hg("log", "-T", template)).toBe(
    "2009/08/18 11:00:13, 2009-08-18 11:00:13Z, 2009-08-18 07:30:13 -0330 (Tue, 18 Aug 2009)",
  );
});

test("two repositories that are open together keep their own keywords", async () => {
  const opened = [];
  for (const name of ["One", "Two"]) {
    const repo = await repositoryWith("");
    await repo.commit("first", { a: "$One: x $ $Two: x $" });
    const config = { "extensions.keyword": "", "keyword.**": "", [`keywordmaps.${name}`]: "x" };
    opened.push(await openRepository(repo.root, { env: { HGRCPATH: "" }, config }));
  }
  expect(opened.map((repo) => toText(repo.workingCopy.read("a")))).toEqual([
    "$One$ $Two: x $",
    "$One: x $ $Two$",
  ]);
  for (const repo of opened) repo.close();
});

test("kwdemo shows the keywords that it is given expanded, and leaves the repository alone", async () => {
  const repo = await repositoryWith("[keywordmaps]\nOwn = {desc|firstline}\n");
  expect(await repo.hg("kwdemo", "-q", "Who = {author|user}")).toMatch(/^\$Who: test \$$/m);
  const standard = await repo.hg("kwdemo", "-q", "--default");
  expect(standard).toMatch(/^\$Id: demo\.txt,v [0-9a-f]{12} .* test \$$/m);
  expect(standard).not.toContain("$Own");
  expect(await repo.hg("log")).toBe("");
});
