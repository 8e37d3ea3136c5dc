import { expect } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";

const HGRC = `[extensions]
keyword =
rebase =
histedit =
[keyword]
** =
plain = ignore
[keywordmaps]
Id = {file} {node|short} {desc}
`;

/** Two files with a keyword, of which the second changeset changes one. */
const START = `hg init; (echo '$Id$'; seq 9) > a; echo '$Id$' > b; hg commit -qAm first
  echo 10 >> a; hg commit -m second`;

/** Ends with the hashes, which would differ if an expansion had been stored. */
function expectSameKeywords(lines) {
  const transcript = expectSameAsMercurial(`${lines}\nhg log -T '{node|short} {desc}\\n'`, HGRC);
  expect(transcript).toMatch(/\$Id: a [0-9a-f]{12} /);
}

comparisonTest("commit, cat, archive and diff; binary files and links are left alone", () => {
  expectSameKeywords(`${START}
    printf '$Id$\\0' > bin; ln -s '$Id$' link; echo '$Id$' > plain; hg commit -v -Am third
    head -1 a b bin plain; readlink link
    hg cat -r 0 a | grep Id; hg cat bin
    hg archive -r 0 --no-decode out; head -1 out/a; rm -r out
    sed -i 2d a; hg diff --nodates
    hg kwshrink a # refused
    hg kwshrink -v b; cat b; hg kwfiles -A`);
});

comparisonTest("amend, interactive commit and rollback", () => {
  expectSameKeywords(`${START}
    hg commit -q --amend -m amended; head -1 a b
    sed -i -e 2s/$/x/ -e 10s/$/y/ a; printf 'y\\nn\\n' | hg commit -i -m part a --config ui.interactive=yes > /dev/null; head -2 a
    hg rollback -q; head -2 a`);
});

comparisonTest("copy, rename and revert", () => {
  expectSameKeywords(`${START}
    hg copy a plain; hg rename b c; head -1 plain c
    hg commit -m moved; head -1 plain c
    hg revert -r 0 a b; head -1 a b`);
});

comparisonTest("import, backout and shelve", () => {
  expectSameKeywords(`${START}
    printf '%s\\n' '--- a/b' '+++ b/b' '@@ -1 +1,2 @@' ' $Id$' +more | hg import -q -m patched -; cat b
    hg backout -q -r 1 -m backout; head -1 a
    echo edit >> b; hg shelve -q; cat b; grep Id .hg/shelved/default.patch
    hg unshelve -q; hg commit -m unshelved; cat b`);
});

comparisonTest("merge, graft, rebase and histedit", () => {
  expectSameKeywords(`${START}
    hg update -q 0; sed -i 3s/$/x/ a; echo 2 >> b; hg commit -qm side
    hg merge -q; head -1 a; hg update -qC 1
    hg graft -q 2; head -1 a b
    hg update -qC 1; echo 3 >> b; hg commit -qm top; hg rebase -q -r . -d 0; head -1 b
    hg log -r . -T 'mess {node}' | HGEDITOR='echo reworded >' hg histedit -q --commands - .; head -1 b`);
});
