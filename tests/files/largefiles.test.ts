import { expect, test } from "vitest";
import { comparisonTest, transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const HGRC = `[extensions]
largefiles =
rebase =
histedit =
transplant =
[phases]
publish = False
[largefiles]
patterns = **.dat
`;

/** `show` has the status, the hashes and what the files hold. */
const SEED = String.raw`
show() { hg status -C; hg log -r . -T '{node|short} {files}\n'; grep -r . --exclude-dir='.hg*' --exclude='*.orig' . | sort; }
hg init r; cd r; mkdir d; echo 1 > big; echo 2 > d/huge; echo n > small
hg add -q --large big d; hg commit -Am 0
`;

transcriptTest(
  "large files are added, copied, removed, reverted, shown and converted",
  `${SEED}
  echo 3 > new.dat; echo 4 > plain.dat; hg add --normal plain.dat; hg add big; hg addremove; chmod +x big; echo 0 > big; show
  hg commit -m 1 big new.dat; hg tag first; hg move d e; hg copy big e; echo 5 > new.dat; show
  hg commit -m 2; hg log -T '{rev} ' big e; hg cat -r 0 big .hglf/d/huge; hg log -f -T '{rev} ' e/huge
  rm big; hg forget e/big; echo 6 >> new.dat; hg remove new.dat e/huge; hg summary; hg revert --all; show
  hg revert -r 1 new.dat; hg purge --no-confirm; show; rm e/big; hg update -C 0; show; hg update; test -x big
  hg archive -X big ../a.tar; tar xvOf ../a.tar a/e/huge a/new.dat; hg verify -q --lfa --lfc
  hg update -q 1; echo 9 > side.dat; hg commit -qAm side; hg update -q 3; hg merge 2> /dev/null; hg commit -m merged; cd ..
  hg lfconvert -q --to-normal r n; hg lfconvert -s 1 n l '**.dat' big; for r in n l; do hg -R $r log -T '{node|short} {tags} {files}\\n'; done
  hg -R l update; cat l/big; hg -R n debugrequires | grep largefiles; cd r
  hg remove big; echo 7 > big; hg add big; hg commit -m normal; hg update -q 5; echo 8 > big; hg commit -m large
  answer n merge; show; hg update -qC 6; answer l merge; hg commit -m merged; show`,
  HGRC,
);

transcriptTest(
  "rewrites and merges of large files give Mercurial's hashes and files",
  `${SEED}
  echo a > big; hg commit -m a; echo b > d/huge; change x.dat b; hg update -q 0; change small c
  hg rebase -s 1 -d 3 | grep -v saved; hg update -q tip; show; echo d > more; hg commit -qA --amend; show
  printf 'pick 2\\nroll 3\\n' | hg histedit -q 2 --commands -; show
  hg update -q 0; echo e > big; hg commit -qm e; answer o graft -q 2; show; hg backout -q -m back .; show
  hg update -q 1; hg transplant -q 2; show; hg rollback -q; show; hg update -qC 2; echo f > big; answer l update 0; show`,
  HGRC,
);

comparisonTest.each(["no", "yes"])(
  "each program sees what the other did to large files (dirstate-v2: %s)",
  (isV2) => {
    const sandbox = new Sandbox(
      `${HGRC}[format]\nuse-dirstate-v2 = ${isV2}\n[storage]\ndirstate-v2.slow-path = allow\n`,
    );
    const both = (expected: string) => {
      for (const program of ["mercurial7", "amalgam"] as const)
        expect(sandbox.run("hg -R r status", program)).toBe(expected);
    };
    const settle = "touch -t 200001010000 big d/*; hg status";
    sandbox.run(`${SEED}${settle}; echo 9 > big; hg move d/huge d/vast`);
    both("M big\nA d/vast\nR d/huge\n");
    sandbox.run(`cd r; hg commit -m 1; ${settle}`, "mercurial7");
    sandbox.run("cd r; hg strip -q --keep . --config extensions.strip=");
    both("M big\n! d/huge\n? d/vast\n");
    sandbox.run(`cd r; hg update -qC; rm d/vast; echo 8 > big; hg commit -m 2; ${settle}`);
    sandbox.run("cd r; hg strip -q . --config extensions.strip=", "mercurial7");
    both("");
  },
);

test("an edit of a large file outlasts a shelf, an undo and an untracked file in the way", () => {
  const output = new Sandbox(`${HGRC}[extensions]\nundo =\n`).transcript(`${SEED}
    echo edit > big; hg shelve -q; cat big; hg unshelve -q; cat big; hg update -qC null; ls; hg undo -q; cat big
    hg commit -m 1; hg undo -q; hg status; hg commit -q --amend; hg cat big; echo again > big; hg revert big; cat big big.orig
    hg remove -q d; hg commit -m 2; mkdir d; echo mine > d/huge; hg update 0; cat d/huge`);
  expect(output.replace(/^\$ .*\n/gm, "").replaceAll("\n", " ")).toBe(
    "adding small 1 edit edit M big edit edit again d/huge: untracked file differs " +
      "abort: untracked files in working directory differ from files in requested revision mine ",
  );
});

test("a large file that cannot be had, or is damaged, is never taken for a removal", () => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(`${SEED} hg clone -qU . ../c; rm -r ~/.cache/largefiles; mv .hg/largefiles ../away`);
  expect(sandbox.run("cd c; hg update")).toMatch(
    /big: largefile e5fa\w+ not available.*\n.*\n0 largefiles updated/,
  );
  sandbox.run(
    "mv away r/.hg/largefiles; cd c; hg lfpull -r .; rm -r ~/.cache/largefiles; echo x > .hg/largefiles/$(cat .hglf/big)",
  );
  expect(
    sandbox.run(
      "cd c; echo m > small; hg commit -Am 1; hg remove -A || true; hg status; hg log -r . -T '{files}'",
    ),
  ).toBe(
    "not removing big: its contents could not be fetched\nnot removing d/huge: its contents could not be fetched\n! big\n! d/huge\nsmall",
  );
  expect(sandbox.attempt("cd c; hg archive ../a.zip; ls ..").output).toMatch(
    /^abort: data corruption in .*\nc\nr\n$/,
  );
  expect(
    sandbox.run("cd c; hg revert -qa; hg status; rm d/huge; hg addremove; hg revert big; cat big"),
  ).toMatch(/^big: data corruption in .*\n! big\nnot removing big: .*\nremoving d\/huge\n1\n$/);
  expect(sandbox.attempt("cd c; rm big; echo 2 > .hg/largefiles/undelivered; hg addremove").output).toContain(
    "abort: .hg/largefiles/undelivered was written by a later release",
  );
});

test("an archive's patterns name a subrepository's large file as the user knows it", () => {
  const output = new Sandbox(HGRC).run(`
    hg init r; cd r; hg init sub; echo large > sub/a.dat; echo small > sub/b; hg -R sub commit -qAm 0
    echo 'sub = sub' > .hgsub; hg commit -qAm 0
    hg archive -S -I sub/a.dat ../out; grep -r . ../out`);
  expect(output).toBe("../out/sub/a.dat:large\n");
});

test("the working file makes up for a damaged or missing stored copy, and a link gives way to it", () => {
  const { output } = new Sandbox(HGRC).attempt(`
    hg init r; hg init to; cd r; echo one > big; hg add --large big; hg commit -m 0
    stored=.hg/largefiles/$(cat .hglf/big)
    echo ONE > $stored; hg update -q null; hg update -q; cat big
    echo ONE > $stored; hg push -q ../to 2>&1 | grep -c 'do not match'; hg push -q ../to; cat ../to/$stored
    ln -sf elsewhere big; hg update -qC; cat big; readlink big.orig`);
  expect(output).toBe("one\n1\none\nbig: replacing untracked file\none\nelsewhere\n");
});

test("lfconvert refuses a size or patterns on the way back", () => {
  const output = new Sandbox(HGRC).run(
    "hg init r; for more in '-s 1' pattern; do hg lfconvert --to-normal r n $more 2>&1 || ls; done",
  );
  expect(output).toBe("abort: --to-normal takes neither --size nor file patterns\nr\n".repeat(2));
});

transcriptTest(
  "the cache may be relative, and the default path may have a tilde or a reference",
  String.raw`hg init ~/r; cd ~/r; echo 1 > big; hg add --large big; printf '[largefiles]\nusercache = ../../near\n' > .hg/hgrc
  hg commit -m 0; ls ../near; hg clone -qU . ../c; cd ../c
  for path in '~/r' path://other; do rm -rf .hg/largefiles ~/.cache; printf "[paths]\nother = ../r\ndefault = $path\n" > .hg/hgrc; hg update -q; cat big; hg update -q null; done`,
  HGRC,
);

transcriptTest(
  "lfconvert keeps a merged rename in both directions",
  String.raw`hg init r; cd r; seq 3 > a.dat; hg commit -qAm 0 --config 'extensions.largefiles=!'; hg mv a.dat b.dat; hg commit -m 1
  hg update -q 0; seq 4 > a.dat; hg commit -qm 2; hg update -q 1; hg merge -q; hg commit -m 3; cd ..
  hg lfconvert -qs 9 r large; hg lfconvert -q --to-normal large back; for r in large back; do hg -R $r tip -T '{node} {files}\n'; done`,
  HGRC,
);
