import { expect, test } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const HGRC = "[extensions]\nmq =\nrebase =\nhistedit =\nuncommit =\nabsorb =\ntransplant =\n";

/** 0 is upstream, 1 is a side branch, and the patches 3 and 4 are applied on 2. */
function withAppliedPatches(queue = "") {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(
    `hg init r; cd r; echo a > a; hg commit -qAm a; hg clone -q . ../up
    echo side > side; hg commit -qAm side; hg export > ../side.diff
    hg update -q 0; echo b > b; hg commit -qAm b; ${queue && `hg qqueue --create ${queue}`}
    for name in one two; do echo $name > $name; hg add $name; hg qnew -m $name $name; done`,
    "mercurial",
  );
  return sandbox;
}

comparisonTest("what Mercurial refuses with patches applied is refused in its words", () => {
  const lines = `cd r
    hg push ../up
    hg push -r 3 ../up
    hg import ../side.diff
    hg import --bypass ../side.diff
    hg histedit 3
    hg rebase -s 1 -d 4
    hg tag -l qtip
    hg log -r 'mq()' -T '{rev} '
    echo more >> a; hg commit -m more
    hg shelve -q; echo c > c; hg add c; hg unshelve -q; hg status
    hg update -qC 1; hg merge -q 4; hg commit -m merge
    hg update -qC 1; echo more >> a; hg commit -m elsewhere; hg strip -q .
    hg push -q -r 2 ../up; hg log -R ../up -T '{desc} '
    hg phase -fs 3; hg push -q -r 4 ../up; hg log -R ../up -T '{desc} '
    hg phase -d 4; hg push -qf -r 4 ../up; hg log -R ../up -T '{desc} '`;
  const expected = withAppliedPatches().transcript(lines, "mercurial7");
  expect(expected.match(/^abort: .*(patch|exists)/gm)).toHaveLength(9);
  expect(withAppliedPatches().transcript(lines)).toBe(expected);
});

comparisonTest("nothing leaves the active queue naming a changeset that is gone", () => {
  const sandbox = withAppliedPatches("feature");
  const state = () =>
    sandbox.run("cd r; hg log -G --hidden -T '{node}\\n'; hg status -v; cat .hg/patches-feature/status");
  const before = state();
  for (const [command, refusal] of [
    ["commit --amend -m new", "cannot amend the applied mq patch 'two'"],
    ["commit --amend -m new --config experimental.evolution=all", "cannot amend the applied mq patch 'two'"],
    ["uncommit", "cannot uncommit the applied mq patch 'two'"],
    ["rebase -s 4 -d 1", "cannot rebase the applied mq patch 'two' without 'one'"],
    ["branch -r 3:4 other", "cannot change branch of the applied mq patch 'one'"],
    ["uncommit --config mq.managed-by=mq", "cannot uncommit the applied mq patch 'two'"],
    ["graft 1", "cannot commit over an applied mq patch"],
    ["transplant 1", "cannot commit over an applied mq patch"],
    ["backout 2", "cannot commit over an applied mq patch"],
    ["tag v1", "cannot commit over an applied mq patch"],
  ]) {
    expect(sandbox.attempt(`cd r; hg ${command}`).output, command).toContain(refusal);
  }
  expect(state()).toBe(before);
});

comparisonTest("absorb and undo leave applied patches alone", () => {
  const sandbox = withAppliedPatches();
  const undo = "--config extensions.undo=";
  sandbox.run(`cd r; hg bookmark -i mark ${undo}`);
  sandbox.run("cd r; echo three > three; hg add three; hg qnew -m three three; echo 2 > two", "mercurial");
  const state = () => sandbox.run("cd r; hg log -G --hidden -T '{node}\\n'; hg status -v; cat two three");
  const before = state();
  expect(sandbox.attempt("cd r; hg absorb -a").output).toContain("the applied mq patch 'two'");
  expect(sandbox.attempt(`cd r; hg undo ${undo}`).output).toContain("the applied mq patch 'three'");
  expect(state()).toBe(before);
});

comparisonTest("undoing a qpop writes afresh a patch that Mercurial has deleted since", () => {
  const sandbox = withAppliedPatches();
  const hg = "hg --config extensions.undo=";
  sandbox.run(`cd r; ${hg} qpop`);
  sandbox.run("cd r; hg qdelete two", "mercurial");
  expect(sandbox.attempt(`cd r; ${hg} undo`).output).toContain("patch two had been deleted");
  expect(sandbox.run("cd r; hg qpop -qa > /dev/null; hg qpush -qa > /dev/null; hg qapplied; cat two")).toBe(
    "one\ntwo\ntwo\n",
  );
});

test("a redo that replaces what has become a patch leaves that unapplied", () => {
  const output = new Sandbox("[extensions]\nmq=\nundo=\n[experimental]\nevolution=all\n").run(`
    hg init; echo 1 > a; hg commit -qAm one; echo 2 > a; hg commit -q --amend -m two; hg undo -q
    hg qimport -r . -n first; hg redo -q 2>&1; hg qseries -v; hg log -T '{desc}\\n'`);
  expect(output).toBe("patch first is no longer applied: its changeset is gone\n0 U first\ntwo\n");
});
