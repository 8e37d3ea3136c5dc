import { expect, test } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

/** Revision 1 is a head, and revisions 2 and 3 are unrelated to it but come later. */
const FORK = `
  hg init repo && cd repo && echo base > a && hg commit -qAm base
  echo doomed > a && hg commit -qm doomed && hg bookmark -i moves
  hg update -q 0 && echo kept > a && hg commit -qm kept && hg bookmark stays
  touch b && hg commit -qAm secret --secret
`;
const STATE = "hg log -T '{rev} {node|short} {desc} {phase} {bookmarks} {activebookmark}\\n' && hg verify -q";

comparisonTest("a strip keeps later changesets with their phases and bookmarks", () => {
  expectSameAsMercurial(
    `${FORK}
    hg strip 1
    ${STATE}
    cat .hg/cache/branch2-served
    hg strip --keep . && hg status
    hg unbundle -q .hg/strip-backup/*
    hg strip -B stays --no-backup # refused
    hg bookmark -r "desc(doomed)" alone && hg strip -B alone --no-backup
    ${STATE}
  `,
    "[extensions]\nstrip =\n",
  );
});

test("recover puts back what a crashed strip had set aside", () => {
  const sandbox = new Sandbox();
  sandbox.run(FORK);
  // The hook's parent is the strip, which has cut the store and is about to add the rest back.
  const crash = sandbox.attempt("cd repo && hg debugstrip 1 --config 'hooks.prechangegroup=kill -9 $PPID'");
  expect(crash.status).not.toBe(0);
  expect(sandbox.attempt("cd repo && hg bookmark -r 0 new").output).toContain("abandoned transaction found");

  sandbox.run("cd repo && hg recover");
  const log = sandbox.run("cd repo && hg verify -q && hg log -T '{desc} {phase} {bookmarks}\\n'");
  expect(log).toBe("secret secret stays\nkept draft \nbase draft moves\n");
  expect(sandbox.run("ls repo/.hg/strip-backup")).toMatch(/^\S+-backup\.hg\n$/);
});

test("changing the branch of a merge keeps the files of both sides", () => {
  const output = new Sandbox().run(`
    hg init repo && cd repo && touch a && hg commit -qAm a && touch b && hg commit -qAm b
    hg update -q 0 && touch c && hg commit -qAm c && hg merge -q && hg commit -m merge
    hg branch -qr . other && hg branch && hg files && hg verify -q
  `);
  expect(output).toBe("other\na\nb\nc\n");
});
