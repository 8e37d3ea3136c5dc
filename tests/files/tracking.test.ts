import { expect, test } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const START =
  "hg init; mkdir d; seq 50 > a; echo b > b; echo c > d/c; echo e > d/e; ln -s a link; hg commit -qAm start";

comparisonTest("adding, removing and forgetting", () => {
  expectSameAsMercurial(`${START}
    touch A 'con.txt' new; echo more >> b; hg add A con.txt b missing
    hg remove A b d new
    hg forget b new
    mv a moved; echo 51 >> moved; hg addremove -s 90
    hg status -C; ls`);
});

comparisonTest("copying and renaming", () => {
  expectSameAsMercurial(`${START}
    hg rename d x/y
    hg copy a link b x/y
    hg copy a b
    mv x/y x/z; hg rename --after x/y x/z
    hg status -C --terse r; hg commit -m moved
    hg copy --forget --at-rev . x/z/a; hg log -r . -T '{node} {file_copies}\\n'`);
});

comparisonTest("reverting keeps what no changeset has", () => {
  expectSameAsMercurial(`${START}
    echo 2 >> b; hg rm -q d; echo n > n; hg commit -qAm second
    echo edit >> n; echo edit >> b; hg mv a z; mkdir d; echo other > d/c
    hg revert z link nothing
    hg revert -v --all -r 0
    hg status -A; cat n.orig b.orig d/c.orig`);
});

comparisonTest("purging", () => {
  expectSameAsMercurial(`${START}
    mkdir -p u/v nested/.hg; touch u/f x.o nested/f; echo 'o$' > .hgignore
    hg purge # refused
    hg purge -v --no-confirm -X .hgignore; ls -A . nested`);
});

comparisonTest("committing and amending give the same hashes", () => {
  expectSameAsMercurial(`${START}
    echo 2 >> a; hg cp b b2; rm d/c; hg commit -m partial a d # refused
    HGEDITOR=cat hg commit a b2 # refused
    hg commit -m partial a b2; hg mv b2 b3; echo 3 >> a
    hg commit --amend -m amended b2 b3 --config committemplate.changeset='{desc} {file_adds}\\n' -e
    hg log -T '{node} {desc} {files} {file_copies}\\n'
    touch u; hg commit -Am refused --config hooks.pretxncommit=false; hg status; cat .hg/last-message.txt # refused`);
});

comparisonTest("[encode] and [decode]", () => {
  expectSameAsMercurial(
    `hg init; echo text > a.up; hg commit -qAm a; rm a.up; hg revert -q a.up; cat a.up; hg cat a.up`,
    "[encode]\n*.up = tr a-z A-Z\n[decode]\n*.up = tempfile: tr A-Z a-z < INFILE > OUTFILE\n",
  );
});

test("a failing filter commits nothing", () => {
  const { output } = new Sandbox("[encode]\n* = false\n").attempt(
    "hg init; echo a > a; hg commit -qAm a; hg log",
  );
  expect(output).toBe("trouble committing a!\nabort: command 'false' failed: exited with status 1\n");
});

test("renaming a file onto itself keeps it", () => {
  const { output } = new Sandbox().attempt("hg init; echo a > a; hg add a; hg rename -f a a; cat a");
  expect(output).toBe("a: cannot copy - it is its own destination\na\n");
});

test("a change of the same size in the same second is seen", () => {
  const output = new Sandbox().run(
    "hg init; echo a > a; hg commit -qAm a; touch a; hg status; echo b > a; hg status",
  );
  expect(output).toBe("M a\n");
});

test("nothing is read or written through a link that replaced a directory", () => {
  const { output } = new Sandbox().attempt(
    "hg init r; cd r; mkdir d; echo a > d/a; hg commit -qAm a; mv d ../out; echo b > ../out/a; ln -s ../out d; hg status -md; hg revert -q -C --all; cat ../out/a",
  );
  expect(output).toMatch(/^! d\/a\nabort: .*\nb\n$/);
});
