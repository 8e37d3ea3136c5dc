import { comparisonTest, expectSameAsMercurial, transcriptTest } from "../support/compare.ts";

const EVOLUTION = "[experimental]\nevolution = true\n";

comparisonTest("markers hide changesets, and leave orphans and divergence", () => {
  expectSameAsMercurial(
    `
    hg init repo && cd repo && for name in a b c; do touch $name; hg commit -qAm $name; done
    hg update -q 0 && touch d && hg commit -qAm d
    hg update -q 0 && touch e && hg commit -qAm e
    set -- $(hg log -r 0: -T '{node} ')
    hg debugobsolete $2 $4
    hg debugobsolete $2 $5 --flags 4 -d '10 3600'
    hg debugwhyunstable 2 && hg debugwhyunstable 3
    hg debugobsolete $3 --record-parents
    hg log -r 1 # refused
    hg debugsuccessorssets --hidden 'all()'
    hg summary
    hg debugstrip -q 3 && hg debugobsolete --index
    od -An -tx1 .hg/store/obsstore
  `,
    EVOLUTION,
  );
});

comparisonTest("a rewrite records what it changed, in the old marker format too", () => {
  expectSameAsMercurial(
    `
    hg init repo && cd repo && for name in a b; do echo $name > $name; hg commit -qAm $name; done
    hg commit --amend -m reworded -u Other && echo more >> b && hg commit --amend -d '5 0'
    hg debugobsolete && hg branches
    hg branch --hidden -r 1 side # refused
    od -An -c .hg/store/obsstore
  `,
    `${EVOLUTION}[format]\nobsstore-version = 0\n`,
  );
});

transcriptTest(
  "a forced push of an obsolete checkout leaves it a draft on both sides",
  String.raw`
  hg init server; printf '[phases]\npublish = no\n' > server/.hg/hgrc; hg init work; cd work
  change a a; hg push -q --publish ../server; change b b; hg update -q 0; change c c; hg update -q 1
  hg debugobsolete -q $(hg log -r . -T '{node}'); hg outgoing -q ../server; hg push -qf ../server; graph
  hg debugpushkey ../server phases`,
  EVOLUTION,
);
