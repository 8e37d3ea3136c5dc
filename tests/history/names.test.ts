import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";

comparisonTest("bookmarks move forward freely, and elsewhere only by force", () => {
  expectSameAsMercurial(`
    hg init repo && cd repo && touch a && hg commit -qAm one
    hg bookmark work other@far
    touch b && hg commit -qAm two
    hg bookmark -r 0 work # refused
    hg bookmark other@far
    hg bookmark -m . renamed
    hg bookmark -d missing # refused
    hg bookmark default # refused
    hg bookmarks -Tjson
    hg summary
    cat .hg/bookmarks .hg/bookmarks.current
  `);
});

comparisonTest("branches, their heads and their cache", () => {
  expectSameAsMercurial(`
    hg init repo && cd repo && touch a && hg commit -qAm one
    hg branch side && hg commit -m two
    hg branch default # refused
    hg branch -f default && hg commit -m three
    hg update -q side && hg commit --close-branch -m four
    hg branches -c
    hg heads -c -T '{rev} {branch}\\n'
    hg heads side
    hg identify -nibtB
    cat .hg/cache/branch2-served .hg/cache/rbc-names-v? && od -An -tx1 .hg/cache/rbc-revs-v?
  `);
});

comparisonTest("tags are added, moved and removed, with their hooks", () => {
  expectSameAsMercurial(
    `
    hg init repo && cd repo && touch a && hg commit -qAm one
    hg tag first second
    hg tag first # refused
    hg tag -f first
    hg tag --remove second
    hg tag -l -r 0 mine
    hg tag --remove mine # refused
    hg tags -v
    cat .hgtags .hg/localtags .hg/cache/tags2-visible
  `,
    "[hooks]\npretag = echo pretag $HG_TAG $HG_NODE $HG_LOCAL\ntag = echo tag $HG_TAG\n",
  );
});

comparisonTest("phases take ancestors or descendants along, and hooks hear of each move", () => {
  expectSameAsMercurial(
    `
    hg init repo && cd repo && for name in a b c; do touch $name; hg commit -qAm $name; done
    hg phase -s 1
    hg phase -fsv 1 --config hooks.txnclose-phase=
    hg phase -p 1 --config hooks.pretxnclose-phase=false # refused
    hg phase -dv 2 && hg phase 0:2
    hg bookmark mark
    cat .hg/store/phaseroots
  `,
    `[hooks]
txnclose-phase = echo $HG_TXNNAME $HG_NODE "$HG_OLDPHASE" $HG_PHASE
pretxnclose-bookmark = echo $HG_BOOKMARK $HG_NODE && hg bookmarks
txnabort = echo aborted $HG_TXNNAME
`,
  );
});

comparisonTest("bisect finds a change behind a merge", () => {
  expectSameAsMercurial(`
    hg init repo && cd repo && for name in a b c; do touch $name; hg commit -qAm $name; done
    hg update -q 0 && for name in d bug e; do touch $name; hg commit -qAm $name; done
    hg merge -q && hg commit -m merge
    hg bisect -b && hg bisect -g 2
    hg bisect --extend
    hg bisect -c 'test ! -e bug'
    cat .hg/bisect.state
  `);
});
