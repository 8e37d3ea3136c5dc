import { expect, test } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const ORIGIN = `
  hg init a; cd a; echo 1 > f; hg commit -qAm one; cd ..
  hg clone a b`;

comparisonTest("a push is refused for new heads and branches, unless a bookmark excuses it", () => {
  expectSameAsMercurial(`${ORIGIN}
    echo 2 > a/f; hg -R a commit -m two
    cd b; echo 3 > f; hg commit -m three
    hg push # refused
    hg bookmark --inactive mine; hg push -B mine
    hg branch -q side; hg commit -m side; hg push # refused
    hg push --new-branch -B missing`);
});

comparisonTest("a pull keeps a divergent bookmark under the path's name", () => {
  const output = expectSameAsMercurial(`${ORIGIN}
    cd a; hg bookmark x; echo 2 > f; hg commit -m two
    cd ../b; hg bookmark x; echo 3 > f; hg commit -m three
    hg incoming -Bv
    hg pull
    hg pull -B x; hg bookmarks`);
  expect(output).toContain("divergent bookmark x stored as x@default");
});

comparisonTest("markers travel, and a head that they replace is not a new one", () => {
  const output = expectSameAsMercurial(
    `${ORIGIN}
    cd b; echo 2 > f; hg commit -m two; hg push -q
    hg commit --amend -m better; hg push
    hg clone --pull -U ../a ../c`,
    "[experimental]\nevolution = all\n[phases]\npublish = False\n",
  );
  expect(output).toContain("obsoleted 1 changesets");
});

comparisonTest("a file revision that an unsent changeset brought first is sent all the same", () => {
  const sandbox = new Sandbox();
  sandbox.run(`
    hg init a; cd a; echo 1 > f; hg commit -qAm one
    echo 2 > f; hg commit --secret -m hidden; hg update -q 0; echo 2 > f; hg commit -qm shown
    hg clone -qU . ../b`);
  expect(sandbox.run("hg -R b verify -q; hg -R b log -T '{desc} '", "mercurial")).toBe("shown one ");
});

comparisonTest("each program reads every type of bundle that the other writes", () => {
  const sandbox = new Sandbox("[experimental]\nchangegroup3 = True\n");
  const types = ["none-v1", "gzip-v1", "bzip2-v1", "gzip-v2", "zstd-v2", "'bzip2-v2;cg.version=03'"];
  const write = types
    .map((type, index) => `hg -R a bundle -q --exact -r ${index} -t ${type} ${index}.hg`)
    .join("\n");
  const read = (name: string) =>
    `hg init ${name}; hg -R ${name} unbundle -q ?.hg; hg -R ${name} verify -q; hg -R ${name} id -r tip`;
  const tip = sandbox.run(
    `hg init a; cd a; for n in 0 1 2 3 4 5; do seq $n 3000 > f; hg commit -qAm $n; done; hg id`,
  );
  sandbox.run(write, "amalgam");
  expect(sandbox.run(read("b"), "mercurial")).toBe(tip);
  sandbox.run(write, "mercurial");
  expect(sandbox.run(read("c"), "amalgam")).toBe(tip);
});

comparisonTest("a commit to a hard-linked clone leaves its source as it was", () => {
  const sandbox = new Sandbox();
  expect(sandbox.run(`${ORIGIN} -q; find b/.hg/store -name '*.i' -links 2 | wc -l`).trim()).toBe("3");
  sandbox.run("echo 2 > b/f; hg -R b commit -m two");
  expect(sandbox.run("hg -R a verify -q; hg -R b verify -q; hg -R a log -T '{desc}'", "mercurial")).toBe(
    "one",
  );
});

test("drafts stay drafts when they are pushed to an empty repository that does not publish", () => {
  const sandbox = new Sandbox("[phases]\npublish = False\n");
  sandbox.run("hg init a; hg init b; echo 1 > a/f; hg -R a commit -qAm one; hg -R a push -q b");
  expect(sandbox.run("hg -R a phase tip; hg -R b phase tip")).toBe("0: draft\n0: draft\n");
});

test("a pulled clone shares no file with its source, repairs its list of files, and stops at damage", () => {
  const sandbox = new Sandbox();
  sandbox.run("hg init a; echo intact > a/f; hg -R a commit -qAm one; rm a/.hg/store/fncache");
  expect(
    sandbox.run("hg clone -q --pull a b; find b/.hg -type f -links +1; hg -R b verify -q; cat b/f"),
  ).toBe("intact\n");
  const { output } = sandbox.attempt(
    "sed -i s/intact/broken/ a/.hg/store/data/f.i; hg clone -q --pull a c; test -e c || echo gone",
  );
  expect(output).toMatch(/integrity check failed on data\/f.*\ngone\n$/);
});
