import { expect, test } from "vitest";
import { comparisonTest, expectSameAsMercurial, transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

/** A shelf, and an uncommitted change that conflicts with it. */
const CONFLICT = `hg init; echo 0 > a; echo 0 > b; hg commit -qAm base
  echo shelved > a; hg rename b c; hg shelve -q; echo pending > a; echo 1 > d; hg add d; hg bookmark mark`;

comparisonTest("shelves are Mercurial's", () => {
  expectSameAsMercurial(`hg init; seq 9 > a; hg commit -qAm base; hg branch -q line
    sed -i s/1/x/ a; hg copy a b; printf '\\0' > binary
    hg shelve --unknown -n first -m text; cat .hg/shelved/first.patch .hg/shelved/first.shelve
    hg shelve --stat | tail -n +2; hg branch
    sed -i s/9/y/ a; hg unshelve; hg status --copies; hg branch; cat a; ls .hg/shelve-backup
    hg shelve --keep --addremove; hg status --copies; hg log -T '{rev} '`);
});

comparisonTest.each([
  ["amalgam", "mercurial"],
  ["mercurial", "amalgam"],
] as const)("an unshelve that %s stopped is continued by %s", (starter, finisher) => {
  const sandbox = new Sandbox();
  sandbox.run(`${CONFLICT}\nhg unshelve || true`, starter);
  const finish =
    "echo both > a; hg resolve -qm 2> /dev/null; hg unshelve -qc; hg status -C; hg log -T '{activebookmark}'";
  expect(sandbox.run(finish, finisher)).toBe("M a\nA c\n  b\nA d\nR b\n? a.orig\nmark");
});

test("an aborted unshelve gives back the uncommitted changes", () => {
  const sandbox = new Sandbox();
  sandbox.run(`${CONFLICT}\nhg unshelve || true; hg unshelve --abort`);
  expect(sandbox.run("hg status -mar; cat a; hg shelve -lq; hg log -T '{rev}'")).toBe(
    "M a\nA d\npending\ndefault\n0",
  );
});

test("an unshelve that fails halfway loses neither the shelf nor the uncommitted changes", () => {
  const sandbox = new Sandbox("[merge-tools]\ntrue.premerge = nonsense\n");
  const { output } = sandbox.attempt(`${CONFLICT}\nhg unshelve -q --tool true`);
  expect(output).toContain("premerge not valid");
  expect(sandbox.run("hg status -mard; cat a; hg shelve -lq; hg log -T '{rev}'")).toBe(
    "M a\nA d\npending\ndefault\n0",
  );
});

const BASE = "hg init; seq 9 > a; echo b > b; hg commit -qAm base";
/** Hides the ages of shelves, and the padding that depends on them. */
const AGELESS = "sed 's/([^)]* ago) */(AGE) /'";

transcriptTest(
  "shelves are named, listed, shown and deleted",
  `${BASE}
  hg shelve; hg shelve -l
  hg shelve -p # refused
  echo 1 >> a; hg shelve; echo 2 >> a; hg shelve -m 'a message that is far too long to fit on one line of the list of shelves'
  hg bookmark x/y; echo 3 >> a; HGEDITOR='sed -i 1s/^/edited-/' hg shelve -e --date '9 0'; hg bookmarks
  touch -d 2001-01-01 .hg/shelved/default.*; touch -d 2002-01-01 .hg/shelved/default-01.*
  hg shelve -l | ${AGELESS}
  hg shelve -p | ${AGELESS}; hg shelve --stat default default-01 | ${AGELESS}
  hg shelve -p nothing # refused
  echo 4 >> a; hg shelve -n default # refused
  hg shelve -n a/b # refused
  hg shelve -n .hidden # refused
  hg shelve -l -m text # refused
  hg shelve -d # refused
  hg shelve -d nothing # refused
  hg shelve --cleanup default # refused
  hg shelve -d default; hg shelve -lq; hg shelve --cleanup; hg shelve -l; ls .hg/shelve-backup`,
);

transcriptTest(
  "shelve takes some files, unknown and missing files, or some hunks",
  `${BASE}
  echo more >> a; echo more >> b; hg shelve a; hg status; hg unshelve -k; hg shelve -X a -n second; hg status
  hg revert -qa --no-backup; rm b; hg shelve
  echo new > new; hg shelve -A -n all; hg status; hg unshelve -n all; hg status
  hg revert -qa; hg shelve -u -n unknown; ls; hg unshelve unknown; hg status; rm new
  sed -i 's/1/one/; s/9/nine/' a; answer 'y y n' shelve -i -n hunk | grep -v ^@@; hg diff --nodates
  hg unshelve hunk; hg shelve -qn both; answer 'y n y' unshelve -i both | grep -v ^@@; hg diff --nodates
  hg shelve -p both | tail -n +2`,
);

transcriptTest(
  "unshelve moves changes to another changeset, and stops at a conflict",
  `${BASE}
  hg unshelve # refused
  hg unshelve -c # refused
  hg unshelve -a # refused
  sed -i s/5/shelved/ a; hg rename b c; hg shelve -q; sed -i s/5/committed/ a; hg commit -m clash
  hg unshelve one two # refused
  hg unshelve nothing # refused
  hg unshelve -ik # refused
  echo pending > d; hg add d; hg unshelve; hg status -v; cat a
  hg commit -m no # refused
  hg shelve # refused
  hg unshelve -c # refused
  hg unshelve -ca # refused
  hg unshelve -c default # refused
  hg abort; hg status; graph
  hg unshelve -qk; hg resolve -t :other a; hg continue; hg status -C; hg shelve -lq
  hg update -qC .; rm c d; hg unshelve -t :local; hg status -C; graph`,
);

transcriptTest(
  "unshelve refuses missing files, and knows when there is nothing left to apply",
  `${BASE}
  echo more >> a; hg shelve -q; rm a; hg unshelve # refused
  hg revert -q a; echo more >> a; hg commit -m same; hg unshelve; hg status; hg shelve -l
  hg update -q 0; change b other; hg merge -q; hg shelve # refused
  hg update -qC .; echo damaged > .hg/shelvedstate; hg unshelve -c # refused
  hg unshelve -a # refused
  for n in 1 2 3; do echo $n >> a; hg shelve -q; hg unshelve -q --config shelve.maxbackups=9; done; ls .hg/shelve-backup`,
);
