import { expect } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

/** Builds a history once, and expects both programs to say the same about it. */
function expectSameReading(setup, lines) {
  const sandbox = new Sandbox();
  sandbox.run(setup);
  expect(sandbox.transcript(lines, "amalgam")).toBe(sandbox.transcript(lines, "mercurial7"));
}

const HISTORY = String.raw`
  hg init . && mkdir sub
  printf 'int one()\n{\n  a;\n  b;\n\n  c;\n  d;\n  e;\n}\nint two()\n{\n  f;\n}' > code.c
  seq 1 30 > 'sub/with space'; printf 'a\0b' > binary; ln -s code.c link; : > empty
  printf 'caf\351\r\nx\r\n' > "$(printf 'lat\351n')"
  hg commit -qAm first -d '1000 -3600'
  printf 'int one()\n{\n  a;\n\tb; \n\n\n  c;\n  d;\n  E;\n}\nint two()\n{\n  f;\n  g;\n}\n' > code.c
  hg rename 'sub/with space' sub/moved; sed -i 's/^2.$/two &/' sub/moved; hg copy code.c copy.c
  seq 1 200 | tr '\n' '\0' > binary; chmod +x empty; rm link; echo plain > link
  printf 'th\351\r\nx\r\n' > "$(printf 'lat\351n')"
  hg commit -qm second -u 'Alice <alice@example.com>' -d '2000 7200'
  hg update -q 0; sed -i 's/  d;/  D;/; s/  a;/  A;/' code.c; hg commit -qm side
  hg merge -q --tool :union; echo extra >> code.c; hg commit -qm merge
  echo uncommitted >> sub/moved; hg remove -q binary
`;

comparisonTest("diffs and exports", () => {
  expectSameReading(
    HISTORY,
    `hg diff -c 1
     hg diff -c 1 --git --config experimental.extendedheader.index=short --config experimental.extendedheader.similarity=1
     hg diff -c 1 -p -U1 -w code.c
     hg diff -c 1 -bB --noprefix --nodates code.c
     hg diff --from 1 --to 0 --git --stat
     hg diff --from 0 --root sub --git --reverse
     hg diff -c 1 --color=debug --config diff.word-diff=1 -I '*.c' -I 'lat*'
     hg diff -c 3 --config diff.merge=1
     hg diff -U many
     hg export 1 3 --switch-parent --no-binary --git
     hg export -r 2 -T json`,
  );
});

comparisonTest("annotate and grep", () => {
  expectSameReading(
    HISTORY,
    `hg annotate -udfncl copy.c sub/moved
     hg annotate -r 'wdir()' -wn --skip 2 code.c
     hg annotate -r 1 -T '{lines % "{rev} {date} {date|isodate} {lineno} {line}"}' code.c binary
     hg grep -in 'e;$'
     hg grep --diff -nud 'two|D'
     hg grep --diff -f '2$' sub/moved
     hg grep -r 0:1 -l0 b
     hg grep -r 1 --color=debug '9|wo 2(?=1)'
     hg grep -T json --diff extra
     hg grep -f -r 1 '^30' sub/moved
     hg grep --no-all-files one
     hg grep '(' ; hg grep absent`,
  );
});

comparisonTest("archives of every type hold the same files", () => {
  expectSameReading(
    `${HISTORY}\nhg revert -qa; mkdir -p ${"long/".repeat(30)}; echo deep > ${"long/".repeat(30)}file; hg commit -qAm deep -X '**.orig'; hg tag -r 1 old`,
    `rm -rf ../out; mkdir ../out
     for name in a.tar a.tgz a.tar.bz2; do hg archive ../out/$name; tar tvf ../out/$name --numeric-owner 2>/dev/null; done
     hg archive -r 0 -t tar -p 'p-%R' - | tar xO 2>/dev/null | cksum
     hg archive -r old '../out/files-{rev}'; cat ../out/files-1/.hg_archival.txt; ls -lR ../out/files-1 | grep '^-'
     tar xOf ../out/a.tar a/.hg_archival.txt 2>/dev/null
     hg archive -p ../up ../out/bad.tar; hg archive -I nothing ../out/bad.zip; hg archive .`,
  );
});

comparisonTest("diff.merge shows what was done beyond the automatic merge of a file", () => {
  expectSameReading(
    `hg init; seq 9 > f; hg commit -qAm base; sed -i s/2/two/ f; hg commit -qm left
     hg update -q 0; sed -i s/8/eight/ f; hg commit -qm right; hg merge -q; echo 10 >> f; hg commit -qm merge`,
    "hg diff -c 3 --config diff.merge=1",
  );
});
