import { expect, test } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

/** Leaves the working copy on revision 2, which conflicts with revision 1 in `text` and `gone`. */
const CONFLICT = `hg init; seq 5 > text; echo 0 > gone; hg commit -qAm base
  sed -i s/3/other/ text; hg remove gone; hg commit -m other; hg update -q 0
  sed -i s/3/local/ text; echo 1 > gone; hg commit -qm local`;

comparisonTest("tools are chosen, run and checked", () => {
  const transcript = expectSameAsMercurial(
    `${CONFLICT}
    hg merge --tool :mergediff; cat text
    hg resolve text --tool show; hg resolve --list
    hg resolve text --tool :dump; cat text.base text.local text.other
    echo d | hg resolve gone --tool :prompt --config ui.interactive=1; hg status
    hg debugpickmergetool --config merge-patterns.te*=show
    hg merge --abort`,
    `[merge-tools]
show.executable = sh
show.args = -c 'echo $HG_FILE $HG_MY_ISLINK $HG_OTHER_NODE "$0"; cat $1' $labelother $base
show.premerge = keep
show.check = conflicts
show.mergemarkers = detailed
`,
  );
  expect(transcript).toContain("merging text failed!");
});

comparisonTest("each program finishes the merge that the other began", () => {
  const hashes = (["amalgam", "mercurial"] as const).map((starter, index, programs) => {
    const sandbox = new Sandbox();
    sandbox.run(`${CONFLICT}\nhg merge --tool :fail || true`, starter);
    const finish = "hg resolve -q gone --tool :local; hg resolve -q --all --tool :union; hg commit -m merged";
    return sandbox.run(`${finish}; hg log -r . -T '{node} {p2rev}'`, programs[1 - index]);
  });
  expect(hashes[0]).toMatch(/^[0-9a-f]{40} 1$/);
  expect(hashes[0]).toBe(hashes[1]);
});

comparisonTest("files and directories of one name are reported as path conflicts", () => {
  expectSameAsMercurial(
    `hg init; echo 0 > base; hg commit -qAm base; echo 1 > name; hg commit -qAm file; hg update -q 0
    mkdir name; echo 2 > name/inner; hg commit -qAm directory
    hg merge; hg status --copies; hg resolve --all; hg resolve --list; hg update -qC 1; rm name~*
    hg merge; hg status --copies; hg debugmergestate; hg update -qC 0; rm -f name~*
    echo untracked > name; hg update 2 # refused
    hg update 2 --config merge.checkunknown=warn; cat name.orig`,
    "[experimental]\nmerge.checkpathconflicts = true\n",
  );
});

comparisonTest("tags are merged by their histories", () => {
  expectSameAsMercurial(`hg init; echo 0 > a; hg commit -qAm base; hg tag first; hg tag -r 0 second; hg tag -f first
    hg update -q 1; hg tag -f -r 1 third; hg tag -f -r 0 second
    hg merge --tool :tagmerge; cat .hgtags`);
});

comparisonTest("backout reverses a changeset in each of its ways", () => {
  expectSameAsMercurial(`hg init; seq 9 > a; hg commit -qAm base; hg rename a b; sed -i s/1/x/ b; hg commit -m rename
    hg backout . --no-commit; hg status --copies; hg update -qC .; rm a
    sed -i s/9/y/ b; hg commit -m later; hg backout 0 # refused
    hg backout 1 -m undone; hg log -r . -T '{node} {file_copies}'
    hg backout 2 --merge -m merged; hg status --copies; hg log -G -T '{node}'`);
});

test("an untracked file under a merged file's new name is kept as a backup", () => {
  const output =
    new Sandbox().run(`hg init; seq 9 > old; hg commit -qAm base; hg rename old new; hg commit -m rename
    hg update -q 0; sed -i s/1/x/ old; hg commit -qm edit; echo precious > new
    hg merge -q; head -1 new; cat new.orig`);
  expect(output).toBe("new: replacing untracked file\nx\nprecious\n");
});

test("a new file follows a directory that was renamed to the root", () => {
  const output =
    new Sandbox().run(`hg init; mkdir d; echo 0 > d/a; hg commit -qAm base; hg rename d/a a; hg commit -m up
    hg update -q 0; echo 1 > d/b; hg commit -qAm add; hg merge -q; hg files`);
  expect(output).toBe("a\nb\n");
});

test("a damaged merge state is reported, and a clean update gets past it", () => {
  const { output } = new Sandbox().attempt(`${CONFLICT}
    hg merge -q --tool :fail; head -c 60 .hg/merge/state2 > part; mv part .hg/merge/state2
    hg resolve --list; hg update -qC .; hg status`);
  expect(output).toBe(
    "abort: the merge state in .hg/merge is damaged\n(use 'hg update --clean .' to abandon the merge)\n",
  );
});

test("a new file does not follow a renamed folder onto another new file", () => {
  const script = `hg init; mkdir old; echo a > old/a; hg commit -qAm base; hg rename -q old new; hg commit -m rename
    hg update -q 0; mkdir new; echo one > old/b; echo two > new/b; hg commit -qAm both
    hg merge -q; cat old/b new/b; hg update -qC 1; hg merge -q; cat old/b new/b`;
  expect(new Sandbox().run(script)).toBe("one\ntwo\none\ntwo\n");
});

comparisonTest("an update across a renamed folder leaves a dirstate that agrees with its parent", () => {
  const sandbox = new Sandbox();
  sandbox.run(`hg init r; cd r; mkdir d; echo x > d/x; hg commit -qAm x; echo theirs > d/z; hg commit -qAm z
    hg update -q 0; hg rename -q d e; echo ours > e/z; hg add e/z; hg update -q --merge --tool :union 1`);
  expect(sandbox.run("cd r; hg verify -q; hg status; cat e/z", "mercurial7")).toBe(
    "A e/x\nA e/z\nR d/x\nR d/z\nours\ntheirs\n",
  );
});
