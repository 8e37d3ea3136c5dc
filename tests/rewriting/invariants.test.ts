// The engine holds a stranger's rewrite to the invariants in docs/reliability.md.

import { describe, expect, onTestFinished, test } from "vitest";
import { defineExtension, toBytes } from "../../packages/sdk/src/index.ts";
import { createTestRepository } from "../../packages/sdk/src/testing.ts";

const MARKERS = "[experimental]\nevolution.createmarkers = true\n";

/** A stack of three, in which `hg mend` runs the plan. */
async function stackWith(plan, hgrc = "") {
  const stranger = defineExtension({
    name: "stranger",
    setup(host) {
      host.hooks.repositoryOpened.tap("stranger", (repo) =>
        repo.hooks.keptExtras.tap("stranger", (names) => [...names, "ticket"]),
      );
      host.commands.add({
        name: "mend",
        summary: "run the test's plan",
        run: ({ repo }) => void repo.rewrite({ operation: "mend" }, (rewrite) => plan(rewrite, repo)),
      });
    },
  });
  const repo = await createTestRepository({ extensions: [stranger, "rebase"], hgrc });
  onTestFinished(() => repo.close());
  for (const name of ["one", "two", "three"]) await repo.commit(name, { [name]: `${name}\n` });
  return repo;
}

const log = (repo) => repo.hg("log", "-r", "all()", "-T", "{desc}:{phase}{if(bookmarks, '*')} ");
const everything = (repo) =>
  repo.hg("log", "--hidden", "-G", "-T", "{node} {phase} {obsolete} {bookmarks}\n");

async function expectRefusal(repo, reason) {
  const before = await everything(repo);
  const { exitCode, stderr } = await repo.run(["mend"]);
  expect(exitCode).toBe(255);
  expect(stderr).toMatch(new RegExp(`abort: extension 'stranger' cannot finish mend: ${reason}`));
  expect([await everything(repo), await repo.hg("status")]).toEqual([before, ""]);
}

describe.each([
  ["strip", ""],
  ["markers", MARKERS],
])("with %s", (_name, hgrc) => {
  test("replace inherits, and descendants, bookmarks and the checkout follow", async () => {
    const repo = await stackWith((rewrite, repo) => {
      const [middle, top] = repo.revs("1::");
      rewrite.replace(middle, { message: "better", files: new Map([["new", { contents: toBytes("x") }]]) });
      rewrite.replace(top);
    }, hgrc);
    await repo.hg("branch", "side");
    await repo.hg("commit", "--amend", "--secret", "-m", "three", "-u", "Other", "-d", "5 0");
    await repo.hg("bookmark", "mark");
    await repo.hg("mend");
    expect(await log(repo)).toBe("one:draft better:draft three:secret* ");
    expect(await repo.hg("log", "-r", ".", "-T", "{user} {date|hgdate} {branch} {files}")).toBe(
      "Other 5 0 side three",
    );
    expect([repo.read("new"), await repo.hg("status")]).toEqual(["x", ""]);
  });

  test("a rewrite that changes nothing removes nothing", async () => {
    const repo = await stackWith((rewrite) => void rewrite.replace(rewrite.parent), hgrc);
    const before = await everything(repo);
    await repo.hg("mend");
    expect(await everything(repo)).toBe(before);
  });

  test.each([
    [undefined, "secret"],
    ["draft", "draft"],
  ])("a secret changeset combined with the phase %s is %s", async (phase, expected) => {
    const repo = await stackWith((rewrite) => {
      const old = rewrite.parent;
      const successors = [rewrite.combine(old, old, { message: "better", phase })];
      rewrite.finish({ replacements: [{ old: [old], successors }] });
    }, hgrc);
    await repo.hg("phase", "--force", "--secret");
    await repo.hg("mend");
    expect(await log(repo)).toBe(`one:draft two:draft better:${expected} `);
  });

  test("the checkout leaves a changeset that is dropped by name", async () => {
    const drop = (rewrite) => rewrite.finish({ replacements: [{ old: [rewrite.parent], successors: [] }] });
    const repo = await stackWith(drop, hgrc);
    await repo.hg("mend");
    expect([await log(repo), await repo.hg("status", "-A")]).toEqual([
      "one:draft two:draft ",
      "C one\nC two\n",
    ]);
  });

  test("uncommitted changes survive a rewording", async () => {
    const repo = await stackWith(
      (rewrite) => void rewrite.replace(rewrite.parent, { message: "better" }),
      hgrc,
    );
    repo.write("three", "edited\n");
    await repo.hg("mend");
    expect([await log(repo), repo.read("three")]).toEqual(["one:draft two:draft better:draft ", "edited\n"]);
  });

  test("stranding a descendant is refused", async () => {
    const plan = (rewrite, repo) => void rewrite.replace(repo.changeset(1), { message: "better" });
    await expectRefusal(await stackWith(plan, hgrc), "it would strand \\w{12}\n");
  });

  test("replacing a public changeset is refused", async () => {
    const repo = await stackWith((rewrite) => void rewrite.replace(rewrite.parent, { message: "x" }), hgrc);
    await repo.hg("phase", "--public");
    await expectRefusal(repo, "\\w{12} is public");
  });

  test("successors that lead in a circle are refused", async () => {
    const repo = await stackWith((rewrite) => {
      const old = rewrite.parent;
      const other = rewrite.replace(old, { message: "better" });
      rewrite.finish({ replacements: [{ old: [other], successors: [old] }] });
    }, hgrc);
    await expectRefusal(repo, "\\w{12} would go, and so would all that replaces it");
  });
});

test("replace keeps the registered extras alone, and will not overwrite a new parent's change", async () => {
  const repo = await stackWith((rewrite, repo) => {
    const marked = rewrite.replace(rewrite.parent, { extra: { ticket: "7", passing: "1" } });
    rewrite.replace(marked, { message: "better" });
    const clashing = rewrite.replace(repo.changeset(1), {
      files: new Map([["three", { contents: toBytes("") }]]),
    });
    expect(() => rewrite.replace(marked, { parents: [clashing] })).toThrow("without merging 'three'");
    rewrite.finish({ replacements: [{ old: [repo.changeset(1)], successors: [repo.changeset(1)] }] });
  });
  await repo.hg("mend");
  expect(await repo.hg("log", "-r", ".", "-T", "{desc} {extras % '{key} '}")).toBe("better branch ticket ");
});

test("an obsolete changeset neither comes back nor diverges", async () => {
  let plan = (rewrite) => void rewrite.replace(rewrite.parent, { message: "better" });
  const repo = await stackWith((rewrite, repo) => plan(rewrite, repo), MARKERS);
  await repo.hg("mend");
  plan = (rewrite) => void rewrite.replace(rewrite.parent, { message: "three" });
  await expectRefusal(repo, "\\w{12} would be replaced by \\w{12}, which is obsolete");
  plan = (rewrite, repo) => void rewrite.replace(repo.changeset(2), { message: "rival" });
  await expectRefusal(repo, "\\w{12} has been replaced by \\w{12} already");
});

test("where markers are no longer made, a rewrite or a strip brings nothing obsolete back", async () => {
  const repo = await stackWith(() => {});
  const withMarkers = (...args) => repo.hg("--config=experimental.evolution=all", ...args);
  await withMarkers("commit", "--amend", "-m", "three again");
  await repo.hg("commit", "--amend", "-m", "three at last");
  expect(await log(repo)).toBe("one:draft two:draft three at last:draft ");
  // The hidden first version of three hangs from this one.
  await repo.hg("rebase", "-s", "1", "-d", "null");
  expect(await log(repo)).toBe("one:draft two:draft three at last:draft ");
  await withMarkers("commit", "--amend", "-m", "last");
  await repo.hg("debugstrip", ".");
  expect(await log(repo)).toBe("one:draft two:draft ");
});
