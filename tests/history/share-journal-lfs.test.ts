import { expect } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const HGRC = "[extensions]\njournal =\nlfs =\nshare =\n";

/** Each turn works on what the turn before left. */
const TURNS = [
  `hg init source; cd source; printf '[track]\\n**.bin = all()\\n' > .hglfs; seq 1 500 > one.bin
   hg bookmark work; hg commit -qAm one`,
  "hg share -q -B source shared; cd shared; hg update -q work; seq 2 600 > two.bin; hg commit -qAm two",
  "cd source; hg update -q work; wc -l two.bin; hg copy two.bin three.bin; hg commit -m three",
  `cd shared; hg update -q work; cmp two.bin three.bin; hg verify -q
   hg log -T '{node} {bookmarks} {lfs_files}\\n'; hg journal -T '{oldnodes} {newnodes} {command}\\n' work | uniq
   hg debugdata three.bin 0; hg debugrequires`,
];

function takeTurns(first, second) {
  const sandbox = new Sandbox(HGRC);
  return TURNS.map((script, turn) => sandbox.run(script, turn % 2 === 0 ? first : second)).join("");
}

comparisonTest("a shared repository with a journal and large files passes back and forth", () => {
  const expected = takeTurns("mercurial", "mercurial");
  expect(expected).toContain("oid sha256:");
  expect(takeTurns("mercurial", "amalgam")).toBe(expected);
  expect(takeTurns("amalgam", "mercurial")).toBe(expected);
});
