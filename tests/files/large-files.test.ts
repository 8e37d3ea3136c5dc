// Sizes just past those at which files are handled in pieces. large-files-full-size.sh has the real ones.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { noise } from "../store/support.ts";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const QUIET = "[ui]\nlarge-file-limit = 0\n";
/** 34 MB, in few lines so that Mercurial is quick with them. */
const DUMP = `seq -f "%.0f $(seq -s , 1 280)" 1 34000`;
const overwrite = (file, position, text) =>
  `printf '${text}' | dd of=${file} bs=1 seek=${position} conv=notrunc status=none`;

comparisonTest.for(["random", "text"])(
  "Mercurial reads and hashes alike what we store of %s",
  (kind) => {
    const history = `
    hg init r; cd r; echo small > f; hg commit -Aqm small
    cp ../large f; hg commit -m large
    ${overwrite("f", 20_000_000, "changed")}; hg commit -m changed
    hg mv f g; hg commit -m renamed
    touch g; hg status; hg files -v
    echo more >> g; hg commit -m longer
    hg log -T '{node} {file_copies}\\n'`;
    const [ours, theirs] = [new Sandbox(QUIET), new Sandbox(QUIET)];
    for (const sandbox of [ours, theirs]) {
      if (kind === "text") sandbox.run(`${DUMP} > large`);
      else writeFileSync(join(sandbox.path, "large"), noise(1, 34_000_000));
    }
    expect(ours.run(history)).toBe(theirs.run(history, "mercurial"));
    ours.run("hg -R r verify -q", "mercurial");
    // Each of the later versions is a short delta.
    const stored = ours.run("cd r; for file in f g; do hg debugrevlogindex -v $file | tail -1; done");
    for (const line of stored.trim().split("\n"))
      expect(Number(line.trim().split(/ +/)[2])).toBeLessThan(2000);

    // A delta against a base that Mercurial stored, and a changegroup of deltas that are not the stored ones.
    theirs.run(`
    cd r; ${overwrite("g", 5, "ours")}; hg commit -m ours
    hg bundle -qa -t none-v1 ../all; hg init ../copy; hg -R ../copy unbundle -q ../all`);
    theirs.run("hg -R r verify -q; hg -R copy cat -r tip copy/g | cmp - r/g", "mercurial");
  },
  600_000,
);

test("a text that is built in pieces comes back, and damage to it is reported", () => {
  const sandbox = new Sandbox(QUIET);
  sandbox.run(`
    hg init r; cd r; truncate -s 129M f; hg commit -Aqm first
    ${overwrite("f", 100_000_000, "changed")}; hg commit -m second
    hg cat f | cmp - f
    truncate -s 1000 .hg/store/data/f.d`);
  expect(sandbox.attempt("cd r; hg cat f").output).toMatch(/^abort: partial read of revlog data\/f\.d/);
}, 600_000);

test("a refused commit leaves nothing of a large file in the store", () => {
  const output = new Sandbox(QUIET).run(`
    hg init r; cd r; echo small > old; hg commit -Aqm small; cp .hg/store/data/old.i ../before
    truncate -s 33M old new; hg add new
    hg commit -m large --config hooks.pretxncommit=false > /dev/null 2>&1 || echo refused
    cmp .hg/store/data/old.i ../before; find .hg/store/data -type f -size +0; hg verify -q; hg status`);
  expect(output).toBe("refused\n.hg/store/data/old.i\nM old\nA new\n");
}, 600_000);

comparisonTest(
  "diffs that are written in pieces are Mercurial's",
  () => {
    expectSameAsMercurial(
      `
    hg init r; cd r; ${DUMP} > f; printf 'no line end' >> f; hg add f
    hg diff --stat
    hg diff --nodates | sha1sum
    hg commit -m first; hg log -G -p | sha1sum
    hg export -o ../patch; sha1sum < ../patch
    sed -i -e '5s/ /  /' -e '9s/^/\\n/' -e '20000s/,9,/,nine,/' f
    hg diff --nodates --git -p | sha1sum
    hg diff --nodates -wB | sha1sum
    hg diff --nodates --color always | sha1sum
    hg diff --stat
    hg shelve; hg shelve -p default | tail -n +2 | sha1sum
    hg unshelve -q; hg annotate -r 'wdir()' -nl f | sha1sum
    truncate -s 33M zeros; hg add zeros; hg diff --git zeros | sha1sum`,
      QUIET,
    );
  },
  600_000,
);

test("eol and keyword convert a file across the ends of their pieces", () => {
  const settings = "[extensions]\neol =\nkeyword =\n[keyword]\nf =\n[keywordmaps]\nRev = {rev}\n";
  new Sandbox(settings).run(`
    hg init r; cd r; printf '[patterns]\\nf = CRLF\\n[repository]\\nnative = LF\\n' > .hgeol
    lines() { seq -f "%.0f of some lines that each have a $1" 1 60000; }
    lines '$Rev$' > f; hg commit -Aqm first; rm f; hg revert -q f
    lines '$Rev: 0 $' | sed 's/$/\\r/' | cmp - f
    test -z "$(hg status)"`);
});

test("a file past 2 GiB is refused by name, and can still be seen and put back", () => {
  const sandbox = new Sandbox(`${QUIET}[extensions]\nundo =\n`);
  // The dirstate keeps 31 bits of a size, so this one looks unchanged.
  const size = 2 ** 31 + 6;
  sandbox.run(`
    hg init r; cd r; echo small > huge; echo a > other; hg commit -Aqm first
    truncate -s ${size} huge; echo b > other`);
  const refusal = `abort: huge: size of ${size} bytes exceeds the limit of 2 GiB for one file\n`;
  for (const command of [
    "commit",
    "commit --amend",
    "diff --stat",
    "shelve",
    "grep x",
    "annotate -r 'wdir()' huge",
  ])
    expect(sandbox.attempt(`cd r; hg ${command}`).output, command).toContain(refusal);
  expect(sandbox.attempt("cd r; hg import -f huge").output).toContain("exceeds the limit of 2 GiB");
  expect(sandbox.run("cd r; hg status; hg log -T '{desc}\\n'; hg shelve --list; cat other")).toBe(
    "M huge\nM other\nfirst\nb\n",
  );
  expect(sandbox.run("cd r; hg revert huge; cat huge; stat -c %s huge.orig")).toBe(`small\n${size}\n`);
}, 600_000);
