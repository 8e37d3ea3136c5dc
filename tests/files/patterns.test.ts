import { expect, test } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const FILES = `hg init; mkdir -p d/e .dot
  touch a.c .b.c '!x' '(y)' '{1..3}' 2 'a,b' 'é' d/b.c d/e/c.c d/e/c.h .dot/f.c; echo text > t; printf '\\0' > bin; chmod +x t
  hg commit -qAm files`;

/** One template tries them all, since each run of Mercurial is slow. */
function tryPatterns(patterns) {
  return `hg log -r . -T '${patterns.map((pattern) => `{files(r"${pattern}")}\\n`).join("")}'`;
}

comparisonTest("globs, regular expressions and filesets choose the same files", () => {
  const globs = [
    "*.c",
    "**.c",
    "d/**.c",
    "d/**/c.?",
    "**/f.c",
    "!x",
    "(y)",
    "{1..3}",
    "\\{1..3}",
    "{a,d/**}.c",
    "{2}",
    "a,b",
    "d?b.c",
    "d[!a]b.c",
    "?",
    "??",
    "[!.]*",
  ];
  const others = ["re:(?i)D/", "relre:\\.h\\Z", "relglob:c.*", "rootglob:*/*.c", "path:d/e", "rootfilesin:d"];
  const sets = [
    "binary() or exec()",
    "**.c - d/**",
    "size(5) and grep(ex)",
    "not (added() & *)",
    "eol(unix)",
    "status(null, 0, added()) & d/*",
  ];
  expectSameAsMercurial(`${FILES}
    ${tryPatterns([...globs.map((glob) => `glob:${glob}`), ...others, ...sets.map((set) => `set:${set}`)])}
    cd d; hg debugwalk -v 'glob:**.c' ../t missing -I . -X e/c.h
    hg files 'set:modifed()' # refused`);
});

comparisonTest("ignore files, with includes and rules for one directory", () => {
  expectSameAsMercurial(`hg init; mkdir -p build/x d/e; touch a.o a.c build/x/b d/tmp d/e/tmp tmp notes
    printf 'syntax: glob\\n*.o\\nre:^build$\\nsubinclude:d/rules\\ninclude:gone\\n' > .hgignore; echo '^tmp' > d/rules; echo notes > .hg/mine
    hg status -A --config ui.ignore.mine=.hg/mine
    hg debugignore build/x/b a.c
    hg add a.o build; hg status --added`);
});

test("every line of a long ignore file counts", () => {
  const output = new Sandbox().run(`hg init; touch a.ext1 a.ext900 a.ext1800 a.ext1801
    { echo 'syntax: glob'; echo .hgignore; seq -f '*.ext%g' 1800; } > .hgignore; hg status`);
  expect(output).toBe("? a.ext1801\n");
});
