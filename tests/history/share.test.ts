import { expect } from "vitest";
import { comparisonTest, expectSameAsMercurial, transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const EXTENSIONS = "[extensions]\nshare =\njournal =\n";
const SOURCE = "hg init source && cd source && hg bookmark work && touch a && hg commit -qAm one && cd ..";

comparisonTest("a share has its source's history, and with -B its bookmarks and their journal", () => {
  expectSameAsMercurial(
    `
    ${SOURCE}
    hg share -B --relative source share && cd share && cat .hg/sharedpath .hg/shared .hg/requires
    hg update -q work && touch b && hg commit -qAm 'number two'
    hg -R ../source bookmarks
    hg -R ../source journal --all | uniq
    hg journal -c -l 1 're:^w'
    hg journal -T '{name} {newnodes % "{node|short}"} {command}\\n'
    hg journal unknown
  `,
    EXTENSIONS,
  );
});

comparisonTest("unsharing keeps phases, bookmarks and the journal, and Mercurial reads the result", () => {
  const sandbox = new Sandbox(EXTENSIONS);
  sandbox.run(`${SOURCE} && hg share -B source share && hg -R share unshare && rm -r source`);
  const state =
    "cd share && hg verify -q && hg log -T '{phase} {bookmarks}\\n' && hg journal -q work -T '{command}'";
  expect(sandbox.run(state, "mercurial")).toBe("draft work\ncommit -qAm one");
});

transcriptTest(
  "share checks out what it is asked for, and unshare makes a repository of its own",
  `hg init source; cd source; change a base; hg branch -q side; change a side; hg bookmark mark; cd ..
  hg share source one; hg -R one branch; hg -R one bookmarks; hg -R one root -T '{storepath}\\n'
  hg share -U source two; ls two; mkdir sub; (cd sub; hg share ../source; ls)
  hg share source one # refused
  hg share nothing three # refused
  hg share ssh://localhost/source three # refused
  hg -R source unshare # refused
  hg share one three; cat three/.hg/sharedpath; echo
  cd one; change b shared; hg -R ../source log -T '{desc} '
  hg unshare; change b alone; hg -R ../source log -T '{desc} '; hg verify -q; ls .hg/sharedpath*
  cd ..; mv source gone; hg -R two log # refused`,
  "[extensions]\nshare =\n",
);
