import { expect } from "vitest";
import { comparisonTest, transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const HGRC = `[extensions]\nmq =\nrebase =\nrecord =\n[diff]\nnodates = yes
[defaults]\nqnew = -d "0 0"\nqrefresh = -d "0 0"\n`;
const UNDO = `${HGRC}[extensions]\nundo =\n`;

const TWO_PATCHES = `hg init r; cd r; echo a > a; hg commit -qAm a
  echo one >> a; hg qnew -m first one; hg copy a b; hg qnew two`;
const STATE = `hg log -T '{rev}:{node|short} {phase} {tags}\\n'; hg id -i; hg status -C; tail -n +1 .hg/patches/*`;

transcriptTest(
  "patches are made, moved, guarded, folded and finished as in Mercurial",
  `${TWO_PATCHES}
  hg rename b c; echo more >> a; hg qrefresh -X a -u ann -m second; hg status
  hg qpop # refused
  hg qnew three; hg qpop -a; hg qguard two +new; hg qpush -a; hg qseries -vs
  hg qselect new; hg qgoto one; hg qpush --move three; hg qpop; hg qfold two
  hg qrename sub/all; cat .hg/patches/series .hg/patches/sub/all; hg qdiff --stat
  hg init --mq; hg commit --mq -m queue; hg qfinish -a; hg qimport -r . -n back; hg status --mq
  hg qpop; echo other > a; hg commit -m other; hg qpush; hg status; hg log -T '{desc} {tags}\\n'`,
  HGRC,
);

transcriptTest(
  "rebase and strip update the queue, and qrefresh -i and qrecord ask",
  `${TWO_PATCHES}; hg qrefresh -m second
  hg update -q 0; change side side; hg rebase -q -s qbase -d 3; ${STATE}
  hg update -q qtip; echo x >> side; echo y >> b; answer 'y y n' qrefresh -qi > /dev/null; hg status; hg qdiff --stat
  answer 'y y' qrecord -d '0 0' three > /dev/null; hg strip -q qtip; hg qseries -v; cat .hg/patches/three`,
  HGRC,
);

comparisonTest("both programs take turns on one queue", () => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(TWO_PATCHES);
  const before = sandbox.run(`cd r; hg qpop -qa; hg qpush -qa; ${STATE}`);
  expect(sandbox.run(`cd r; hg qpop -qa; hg qpush -qa; ${STATE}; hg verify -q`, "mercurial")).toBe(before);
  sandbox.run("cd r; echo more >> b; hg qrefresh; hg qpop", "mercurial7");
  expect(sandbox.run("cd r; hg qpush -q; cat b")).toBe("now at: two\na\none\nmore\n");
});

comparisonTest("undo takes back a refresh, a pop and a push with their files, also with evolution", () => {
  const sandbox = new Sandbox(`${UNDO}[experimental]\nevolution = all\n`);
  sandbox.run(`${TWO_PATCHES}; echo edit >> b`);
  const states = ["hg qrefresh -m new", "hg qpop -a", "hg qpush -a"].map((command) =>
    sandbox.run(`cd r; ${STATE}; ${command} > /dev/null`),
  );
  expect(new Set(states).size).toBe(3);
  for (const state of states.reverse())
    expect(sandbox.run(`cd r; hg undo > /dev/null; ${STATE}`)).toBe(state);
  expect(sandbox.run("cd r; hg debugobsolete; cat b")).toBe("a\none\nedit\n");
});

comparisonTest("a refresh that is refused or killed loses nothing", () => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(`${TWO_PATCHES}; echo edit >> b; echo new > new; hg add new`);
  const before = sandbox.run(`cd r; ${STATE}`);
  sandbox.attempt("cd r; hg qrefresh --config hooks.pretxnclose=false");
  expect(sandbox.run(`cd r; ${STATE}`)).toBe(before);
  const kill = (hook: string) =>
    `cd r; hg qrefresh --config 'hooks.${hook}=kill -9 $PPID' 2> /dev/null; hg recover`;
  for (const hook of ["pretxncommit", "pretxnclose"]) {
    sandbox.attempt(kill(hook));
    expect(sandbox.run(`cd r; ${STATE}`), hook).toBe(before);
  }
  // This one is in the strip, when the refresh is permanent.
  sandbox.attempt(kill("prechangegroup"));
  const again = "cd r; hg status; hg qpop -q; hg qpush -q; cat b new; hg verify -q";
  expect(sandbox.run(again)).toBe("now at: one\nnow at: two\na\none\nedit\nnew\n");
});

comparisonTest("a push that a hook refuses puts the files back, and bad names change nothing", () => {
  const sandbox = new Sandbox(HGRC);
  const before = sandbox.run(`${TWO_PATCHES}; hg qpop -qa > /dev/null; ${STATE}`);
  for (const [command, refusal] of [
    ["qpush --config hooks.pretxncommit=false", "hook exited"],
    ["qnew ../outside", "cannot be used as the name"],
    ["qnew one/inside", 'cannot write patch "one/inside"'],
    ["qrename one two", 'patch "two" already exists'],
    ["qguard one '+a b'", "invalid character in guard"],
  ])
    expect(sandbox.attempt(`cd r; hg ${command}`).output, command).toContain(refusal);
  expect(sandbox.run(`cd r; ${STATE}`)).toBe(before);
});

comparisonTest("qclone gets a served queue, which has a URL only where mq is enabled", () => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(`${TWO_PATCHES}; hg init --mq; hg commit --mq -m queue; printf '[paths]\\n/ = *\\n' > ../site`);
  const cloning = (flags: string) =>
    sandbox.attempt(`hg serve -a 127.0.0.1 -p 0 -d --pid-file pid --web-conf site ${flags} > said
      hg qclone -q "http://127.0.0.1:$(sed -E 's/.*:([0-9]+).*/\\1/' said)/r" copy; kill $(cat pid)`).output;
  expect(cloning("--config extensions.mq=!")).toContain("versioned patch repository not found");
  expect(cloning("")).toBe("");
  expect(sandbox.run("cd copy; hg log -T '{desc}\\n'; hg qunapplied")).toBe("a\none\ntwo\n");
});

comparisonTest(
  "text that never reached a changeset is kept when its patch file is replaced or deleted",
  () => {
    const sandbox = new Sandbox(HGRC);
    sandbox.run("hg init r; cd r; echo a > a; hg commit -qAm a; echo b > b; hg commit -qAm b");
    const hunk = (path, range) => `--- a/${path}\\n+++ b/${path}\\n@@ ${range} @@\\n-old\\n+precious\\n`;
    const cases = {
      rejected: [hunk("a", "-1,1 +1,1"), "qrefresh"],
      missing: [hunk("gone", "-1,1 +1,1"), "qfinish -a"],
      malformed: [hunk("a", "-1,8 +1,9"), "qfold empty"],
      exists: ["--- /dev/null\\n+++ b/a\\n@@ -0,0 +1,1 @@\\n+precious\\n", "rebase -s qbase -d 0"],
      copy: ["diff --git a/precious b/c\\ncopy from precious\\ncopy to c\\n", "qrefresh"],
    };
    for (const [name, [text, command]] of Object.entries(cases)) {
      const { output } = sandbox.attempt(`cp -a r ${name}; cd ${name}; hg qnew empty; hg qpop -q
      printf -- '${text}' > ../patch; hg qimport -n ${name} ../patch; hg qpush || rm -f *.rej
      hg ${command}; cmp ../patch .hg/patch-backups/${name}.1 && echo kept`);
      expect(output, name).toContain(`saved as .hg/patch-backups/${name}.1\n`);
      expect(output, name).toMatch(/kept\n$/);
    }
  },
);

comparisonTest("a patch that applied whole leaves no copy, and a pop keeps what its format left out", () => {
  const sandbox = new Sandbox(HGRC);
  const output =
    sandbox.run(`${TWO_PATCHES}; printf 'x\\0' > data; hg add data; hg qrefresh; hg qpop -qa; hg qpush -qa
    echo other > b; hg qrefresh -m second; hg qfinish -a; ls .hg
    printf 'y\\0' > data; hg qnew lossy --config mq.git=no; hg qpop --config mq.git=no; ls .hg/strip-backup`);
  expect(output).not.toContain("patch-backups");
  expect(output).toMatch(/-qpop.hg\n$/);
});

const NESTED = `hg init r; cd r; echo x > x; hg commit -qAm x; hg init sub; echo a > sub/a; hg -R sub commit -qAm a
  echo 'sub = sub' > .hgsub; hg add .hgsub; hg qnew -X path:x one; echo b >> sub/a`;

transcriptTest(
  "patches record subrepositories, and changes in them stop a push or a pop",
  `${NESTED}
  hg qnew two # refused
  hg qpop # refused
  hg -R sub commit -m b
  hg qpop # refused
  echo y >> x; hg qnew two x; hg qpop; cat sub/a; hg -R sub update -q 1
  hg qpush # refused
  hg revert sub; hg -R sub update -q 1; hg qrefresh -s; ${STATE}`,
  HGRC,
);

comparisonTest("subrepositories follow a patch that is pushed, in memory or not, or folded", () => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(`${NESTED}; hg -R sub commit -m b; hg qnew two; hg qpop -qa`);
  for (const command of ["qpush -a", "qpush -a --config hooks.precommit=true", "qpush; hg qfold two"]) {
    const script = `cd r; (hg ${command}) > /dev/null; hg status -S; hg cat sub/a; cat sub/a; hg qpop -a > /dev/null`;
    expect(sandbox.run(script), command).toBe("a\nb\na\nb\n");
  }
});

comparisonTest("an emptied message is kept, and a refresh brings back no earlier version", () => {
  const sandbox = new Sandbox(`${HGRC}[experimental]\nevolution = all\n`);
  const output = sandbox.run(`hg init r; cd r; echo a > a; hg commit -qAm first; hg commit --amend -m second
    hg qimport -r . -n one; HGEDITOR='cp /dev/null' hg qrefresh -e 2> /dev/null
    hg log -T '{desc}\\n'; grep second .hg/patch-backups/one.1`);
  expect(output).toBe("[mq]: one\nsecond\n");
});
