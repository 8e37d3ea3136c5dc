import { expect } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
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
