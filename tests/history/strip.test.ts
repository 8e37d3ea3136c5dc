import { expect, test } from "vitest";
import { comparisonTest, expectSameAsMercurial, transcriptTest } from "../support/compare.ts";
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

const STRIP = "[extensions]\nstrip =\n";

transcriptTest(
  "strip moves the working copy away, and refuses to lose its changes",
  `hg init; change a base; change a one; hg branch -q side; change b two; change b three
  hg strip # refused
  hg strip nothing # refused
  echo dirty > a; hg strip . # refused
  hg strip -f .; hg status; hg branch
  hg strip -r 2 --no-backup; hg branch; ls .hg/strip-backup
  hg update -q 0; change c other; hg merge -q; hg strip 1 # refused
  hg strip -f 1; graph; hg status
  change d four; hg rename d e; hg commit -m five; echo new > new; hg add new
  hg strip -k 2; hg status -C; graph; hg verify -q`,
  STRIP,
);

transcriptTest(
  "strip takes bookmarks and what only they lead to",
  `hg init; hg debugbuilddag '+2:fork +2 <fork +2 <fork +1'
  hg bookmark -r 3 left; hg bookmark -r 5 right twin; hg bookmark -r 6 last
  hg strip -B nothing -B left # refused
  hg strip -B left; graph
  hg strip -B right -B twin; graph
  hg update -q last; hg strip .; hg bookmarks
  for bundle in .hg/strip-backup/*; do hg debugbundle $bundle | grep -v version; done`,
  STRIP,
);

transcriptTest(
  "strip takes the markers of what it removes into the backup",
  `hg init; change a base; change a one; hg commit --amend -m two; hg commit --amend -m three
  hg strip .; hg debugobsolete; graph --hidden
  hg debugbundle .hg/strip-backup/* --part-type obsmarkers; hg unbundle .hg/strip-backup/*; hg debugobsolete; graph`,
  `${STRIP}[experimental]\nevolution = all\n`,
);
