import { join } from "node:path";
import { expect } from "vitest";
import type { Program } from "../support/sandbox.ts";
import { generateHistory } from "./generated.ts";
import { checkRoundTrip } from "./round-trip.ts";
import { gitSandbox, gitTest, PRELUDE } from "./support.ts";

const ODD = join(import.meta.dirname, "fixtures/odd.sh");

function placesIn({ path }: { path: string }, name: string) {
  return { source: join(path, name), scratch: path, reference: join(path, "reference") };
}

gitTest("odd commits get hg-git's hashes, and go back as they were or not at all", () => {
  const sandbox = gitSandbox();
  sandbox.run(`bash ${ODD}`);
  expect(checkRoundTrip(placesIn(sandbox, "odd.git")).commits).toBe(55);
  const { output } = sandbox.attempt(`
    git init -q --bare new.git; rm -rf ours/.hg/git
    hg -R ours push -q new.git; git -C new.git for-each-ref
    hg -R ours pull -q; hg -R ours push -q -B main new.git; git -C new.git rev-parse main; git -C odd.git rev-parse main`);
  expect(output).toMatch(
    /abort: changeset cda7a4f6d171 would not become Git commit \w+ again\n\(.*\)\n(\w{40}\n)\1$/,
  );
});

gitTest("a changeset alone is enough to make most commits again", () => {
  const sandbox = gitSandbox();
  // Each is given parents of its own, so that one which cannot come back does not change the others.
  const output = sandbox.run(`
    bash ${ODD}; export GIT_DIR=odd.git; roots=$(git rev-list --no-merges main); git update-ref -d refs/heads/main
    for id in $roots; do git cat-file commit $id | sed '/^parent /d' | git hash-object -w -t commit --literally --stdin; done > ids
    git for-each-ref --format='delete %(refname)' | git update-ref --stdin
    sed 's|.*|create refs/heads/b& &|' ids | git update-ref --stdin; unset GIT_DIR
    hg clone -qU odd.git copy; hg -R copy gclear -q; hg -R copy gexport 2> warnings; grep -c 'not known here' warnings
    hg -R copy log -r 'sort(all(), desc)' -T '{gitnode} {desc|firstline}\\n' | grep -vFf ids | cut -c42-`);
  expect(output).toBe(
    "1\nhgheaders\nmergetag\nminus zero\nminus zero committer\nodd trailer\nodd zone\nspaces\ntrailer\n",
  );
});

gitTest.each([[[]], [["git.similarity=60", "git.findcopiesharder=yes", "hggit.mapsavefrequency=40"]]])(
  "a history with merges and renames gets hg-git's hashes with %j",
  (settings) => {
    const sandbox = gitSandbox();
    generateHistory(join(sandbox.path, "made.git"), 120, 12);
    const { commits, refs, fsck } = checkRoundTrip({ ...placesIn(sandbox, "made.git"), settings });
    expect([commits, refs, fsck()]).toEqual([120, 5, []]);
    const copies = sandbox.run("hg -R ours log -T '{file_copies}'");
    expect(copies !== "").toBe(settings.length > 0);
  },
);

gitTest("changesets that were born here get hg-git's commits, and come back with their hashes", () => {
  const sandbox = gitSandbox(
    "[git]\nauthors = ../authors\nbranch_bookmark_suffix = _git\n[subrepos]\ngit:allowed = yes\n",
  );
  sandbox.run(String.raw`${PRELUDE}
    printf '# people\njo = Jo Bloggs <jo@example.org>\n' > authors
    hg init born; cd born; echo a > a; mkdir d; echo b > 'd/"b\'; ln -s a link; hg commit -qAm first -d '5 12600'
    hg mv -q a 'b c:é'; chmod +x b*; hg commit -m rename -u 'Name <a@b> (work)' -d '7 -20700'
    hg branch -q stable; hg cp b* e; hg rm d; echo f > d; hg commit -qAm 'named branch' -u nobody
    hg commit -q --close-branch -m close; hg bookmark -i stable_git
    hg update -q 0; change g side; hg merge -q 1; hg commit -m merge; hg update -q 0; hg graft -q 4; hg tag -r 1 'v 1'
    hg bookmark -r 5 merged; hg bookmark -r . sound
    git clone -q ../origin.git sub; echo 'sub = [git]../origin.git' > .hgsub; hg add -q .hgsub; hg commit -qm subrepository -u jo -d '9 30'
    hg rm .hgsub; hg commit -qm 'no subrepository' -u '<a> <b'; hg commit -m empty -u 'é > x' --config ui.allowemptycommit=yes
    hg commit -qAm 'its files, and a leftover .hgsubstate' -u x@y; hg bookmark odd; cd ..; cp -R born twin`);
  const pushed = (program: Program, folder: string) =>
    sandbox.run(
      `git init -q --bare ${folder}.git; hg -R ${folder} push -q ${folder}.git 2>/dev/null; git -C ${folder}.git for-each-ref`,
      program,
    );
  sandbox.run("for each in born twin; do hg -R $each update -q null; rm -rf $each/sub; done");
  const refs = pushed("amalgam", "born");
  expect(refs).toBe(pushed("mercurial", "twin"));
  expect(refs).toMatch(/heads\/stable\n.*tags\/v_1\n/s);
  const hashes = (folder: string) =>
    sandbox.run(`hg -R ${folder} log -r '::(sound + merged + stable_git)' -T '{node}\\n' | sort`);
  sandbox.run("hg clone -qU born.git again");
  expect(hashes("again")).toBe(hashes("born"));
});

gitTest("hg-git and we take turns in one clone", () => {
  const sandbox = gitSandbox();
  const turn = (name: string) =>
    `${PRELUDE} upstream main a ${name}; cd work; hg pull -qu; change b ${name}; hg push -q; hg gverify -q`;
  sandbox.run("hg clone -q origin.git work", "mercurial");
  for (const [index, program] of (["amalgam", "mercurial", "amalgam"] as const).entries())
    sandbox.run(turn(`${program}${index}`), program);
  const log = "hg -R work log -T '{node} {gitnode} {tags} {bookmarks}\\n'";
  expect(sandbox.run(log)).toBe(sandbox.run(log, "mercurial"));
  expect(sandbox.run("git -C origin.git rev-list --count main")).toBe("7\n");
});
