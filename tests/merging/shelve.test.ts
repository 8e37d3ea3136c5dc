import { expect, test } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

/** A shelf, and an uncommitted change that conflicts with it. */
const CONFLICT = `hg init; echo 0 > a; echo 0 > b; hg commit -qAm base
  echo shelved > a; hg rename b c; hg shelve -q; echo pending > a; echo 1 > d; hg add d; hg bookmark mark`;

comparisonTest("shelves are Mercurial's", () => {
  expectSameAsMercurial(`hg init; seq 9 > a; hg commit -qAm base; hg branch -q line
    sed -i s/1/x/ a; hg copy a b; printf '\\0' > binary
    hg shelve --unknown -n first -m text; cat .hg/shelved/first.patch .hg/shelved/first.shelve
    hg shelve --stat | tail -n +2; hg branch
    sed -i s/9/y/ a; hg unshelve; hg status --copies; hg branch; cat a; ls .hg/shelve-backup
    hg shelve --keep --addremove; hg status --copies; hg log -T '{rev} '`);
});

comparisonTest.each([
  ["amalgam", "mercurial"],
  ["mercurial", "amalgam"],
] as const)("an unshelve that %s stopped is continued by %s", (starter, finisher) => {
  const sandbox = new Sandbox();
  sandbox.run(`${CONFLICT}\nhg unshelve || true`, starter);
  const finish =
    "echo both > a; hg resolve -qm 2> /dev/null; hg unshelve -qc; hg status -C; hg log -T '{activebookmark}'";
  expect(sandbox.run(finish, finisher)).toBe("M a\nA c\n  b\nA d\nR b\n? a.orig\nmark");
});

test("an aborted unshelve gives back the uncommitted changes", () => {
  const sandbox = new Sandbox();
  sandbox.run(`${CONFLICT}\nhg unshelve || true; hg unshelve --abort`);
  expect(sandbox.run("hg status -mar; cat a; hg shelve -lq; hg log -T '{rev}'")).toBe(
    "M a\nA d\npending\ndefault\n0",
  );
});

test("an unshelve that fails halfway loses neither the shelf nor the uncommitted changes", () => {
  const sandbox = new Sandbox("[merge-tools]\ntrue.premerge = nonsense\n");
  const { output } = sandbox.attempt(`${CONFLICT}\nhg unshelve -q --tool true`);
  expect(output).toContain("premerge not valid");
  expect(sandbox.run("hg status -mard; cat a; hg shelve -lq; hg log -T '{rev}'")).toBe(
    "M a\nA d\npending\ndefault\n0",
  );
});
