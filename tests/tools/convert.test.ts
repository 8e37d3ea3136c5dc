import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { SHORTHANDS } from "../support/shell.ts";

const HGRC = "[extensions]\nconvert =\n";

/** The changeset of the tags has the time of the run, so its manifest stands for its hash. */
const SHOW = `
  show() { hg log -R "$1" -G -T '{rev} {ifeq(user, "convert-repo", manifest, node|short)} {phase} {branch} {bookmarks} {tags} {file_copies} {desc|firstline}'; }
  quietly() { name=$1; shift; hg convert -q "$@" "$name"; show "$name"; }
`;

/** Merges with two and three parents, a rename, copies, modes, links, tags, submodules, zones and Latin-1. */
const GIT_HISTORY = String.raw`
  export GIT_AUTHOR_NAME=Author GIT_AUTHOR_EMAIL=a@example.com GIT_COMMITTER_NAME=Author GIT_COMMITTER_EMAIL=a@example.com; time=1000000000
  save() { time=$((time + 1000)); export GIT_AUTHOR_DATE="$time +0000" GIT_COMMITTER_DATE="$time $zone"; git "$@" >/dev/null 2>&1; }
  ci() { git add -A; save commit --allow-empty -m "$1"; }; zone=+0000
  module() { git update-index --add --cacheinfo "160000,$2,$1"; mkdir -p "$1"; }
  git init -q -b main g; cd g; mkdir lib doc; seq 30 > lib/a; seq 40 70 > lib/b; echo d > doc/d; ci start; git tag light
  git mv lib/a lib/moved; echo more >> lib/moved; cp lib/b doc/copy; echo edit >> lib/b; zone=+0530; ci "rename, after $(git rev-parse HEAD)"
  git checkout -qb side light; chmod +x lib/b; ln -s b lib/link; echo x > "lib/$(printf 'caf\351')"; echo y > 'doc/é ü'; zone=-0345; GIT_COMMITTER_NAME=Other ci modes
  git checkout -qb third light; echo t > doc/t; git rm -q doc/d; zone=-0700; ci third; git checkout -qb docs light; echo z > doc/z; ci docs
  git checkout -q main; save merge --no-commit side; echo evil > doc/d; ci merge; save tag -a -m note v1
  git checkout -qb other light; echo o > lib/o; ci other; git checkout -q main; save merge -m octopus other docs; ci empty
  printf '[submodule "s"]\n\tpath = lib/s\n\turl = ../s\n[submodule "r"]\n\tpath = r\n\turl = ../r\n' > .gitmodules; module lib/s $(git rev-parse light); module r $(git rev-parse side); ci submodules
  module r $(git rev-parse docs); ci 'move one'; git rm -q --cached r lib/s; rm .gitmodules; rmdir r lib/s; ci 'drop them'
  printf 'tree %s\nparent %s\nauthor <bare@example.com> 1 +0000\ncommitter Ren\351   Two <r@example.com> 1000000500 +0100\nencoding latin1\nextra one\n\n  d\351j\340 vu  \r\n\n' $(git rev-parse HEAD^{tree} HEAD) > ../raw
  git update-ref refs/remotes/origin/odd $(git hash-object -w -t commit ../raw); cd ..
`;

describe.skipIf(!existsSync("/usr/bin/git") && !process.env.CI)("from Git", () => {
  transcriptTest(
    "gives Mercurial's hashes, with each order, map and setting",
    String.raw`${SHOW}${GIT_HISTORY}
    hg convert g; show g-hg
    hg convert g
    echo 'Author <a@example.com> = New <n@example.com>' > authors; echo 'default trunk' > branches
    quietly dated g --datesort -A authors --branchmap branches --config convert.git.similarity=0 --config convert.git.skipsubmodules=1 --config convert.hg.tagsbranch=tags; cat dated/.hg/authormap
    quietly set g --config convert.git.committeractions='replaceauthor messagealways=by:' --config convert.git.extrakeys=extra --config convert.git.saverev=0 --config convert.git.remoteprefix=far --config convert.skiptags=1 --config convert.git.findcopiesharder=1
    printf 'include lib\nexclude "lib/link" # no links\nrename lib .\n' > map; quietly library g --filemap map
    printf 'exclude lib\nrename . top\n' > map2; quietly rest g-hg --filemap map2 --config convert.hg.revs='not tip'
    hg convert -q --config convert.skiptags=1 g steps --filemap map -r side -r third; quietly steps g --filemap map
    hg convert g none --sourcesort # refused
    hg convert g g-hg --config convert.git.extrakeys=tree,close # refused
    hg convert g g-hg --config convert.git.committeractions=dropcommitter,replaceauthor # refused`,
    HGRC,
  );

  test("loses no file where Mercurial does, and refuses what a repository cannot hold", () => {
    const output = new Sandbox(HGRC).attempt(String.raw`
      ci() { git -c user.name=n -c user.email=e commit -qm "$1"; }
      git init -q -b 7 g; cd g; mkdir d; echo > d/a; git add d; git update-index --add --cacheinfo 160000,$(printf %040d 1),d/s; ci one
      echo > d/é; git add d/é; ci accent; git rm -q --cached d/s; echo > d/s; git add d/s; ci file; cd ..
      echo 'include d' > map; hg convert -q g h --filemap map; hg log -R h -r 0: -T '{files}\n'
      cd g; mkdir .hg; echo > .hg/hgrc; git add -f .hg; ci bad; cd ..; hg convert -q -s git g h2; hg verify -q -R h2`).output;
    expect(output).toContain(
      "skipping bookmark '7': cannot use an integer as a name\nd/a\nd/\xc3\xa9\nd/s\n",
    );
    expect(output).toMatch(/abort: path contains illegal component: .hg\/hgrc\n$/);
  });
});

const HISTORY = `
  hg init a; cd a; change in/a 1; change out/b 2; hg branch -q feature; hg cp in/a in/c; hg commit -m "copy, after $(hg log -r 0 -T '{node|short}')" -d '5 -19830'
  hg tag v1; hg update -q default; change out/b 3; hg graft -q --log 2; hg merge -q feature; hg commit -m merge; hg bookmark mark
  hg update -q feature; hg commit --close-branch -m close; hg update -q 1; change out/x side; hg update -q mark; hg merge -q tip; hg commit -m 'merge side'
  hg commit --config ui.allowemptycommit=1 -m empty; hg rm in/a; hg commit --secret -m remove; hg phase -p 1; hg tag -l local; cd ..
`;

transcriptTest(
  "from Mercurial, with each order and setting",
  `${SHOW}${HISTORY}
  hg convert a b; show b; hg -R b cat -r tip b/.hgtags; cmp a/.hg/shamap b/.hg/shamap
  quietly closed a --closesort --config convert.hg.saverev=1 --config convert.hg.sourcename=a --config convert.skiptags=1
  quietly branched a --branchsort --config convert.hg.preserve-hash=1 -r 6
  hg log -R closed -l1 -T '{svnrev} {svnpath} {svnuuid}\\n'; quietly late a --config convert.hg.startrev=4
  hg convert -q a clones --config convert.hg.clonebranches=1; show clones/default; show clones/feature
  hg convert a b --branchsort --datesort # refused
  hg convert a b --config convert.hg.startrev=nope # refused
  hg convert a b --config convert.hg.revs=0 -r 0 # refused
  hg convert -s hg nothing # refused`,
  HGRC,
);

transcriptTest(
  "file and splice maps, in one run and in several",
  String.raw`${SHOW}${HISTORY}
  printf 'include in\nrename in lib\n' > map; quietly in a --filemap map; sed '$d' in/.hg/shamap
  echo 'source map2' > map1; echo 'exclude in' > map2; quietly out a --filemap map1; quietly all a --filemap map1 --config convert.ignoreancestorcheck=1
  hg convert -q a steps --filemap map -r 4; hg convert -q a steps --filemap map -r 5; quietly steps a --filemap map1 --full
  id() { hg log -R $1 -r $2 -T '{node}'; }
  hg init big; cd big; change own 1; change own 2; hg update -q 0; change more 3; cd ..; echo 'rename . sub' > map
  { echo "$(id a 0) $(id big 0)"; echo "$(id a 4) $(id a 1), $(id big 1)"; echo "$(id a 8) $(id a 1),$(id big 2)"; } > splices
  hg convert a big --filemap map --splicemap splices --config convert.skiptags=1 | grep -v 'rolled back'; show big; hg manifest -R big -r tip
  echo "$(id a 1) $(id big 2)" > splices; hg convert a c --splicemap splices # refused
  echo "$(id a 1) 12" > splices; hg convert -q a c --splicemap splices # refused
  echo lonely > splices; hg convert -q a c --splicemap splices # refused`,
  HGRC,
);

test("convert says where Mercurial's hash costs a merge its choice of a file", () => {
  const sandbox = new Sandbox(HGRC);
  const output = sandbox.run(`${SHORTHANDS}
    hg init a; cd a; change in 1; change in 2; hg update -q 0; change out 3; hg debugsetparents . 1; hg commit -m ours
    cd ..; try() { printf "$1" > map; shift; rm -rf b; hg convert -q a b --filemap map "$@"; hg cat --cwd b -r tip in; }
    try 'exclude out'; try 'exclude out' --full; try 'rename out moved'; try 'rename out moved\\nrename . .'`);
  expect(output).toMatchInlineSnapshot(`
    "warning: merge 24ddd044b662 gets its second parent's in, not its own (--full avoids this)
    2
    1
    warning: merge 24ddd044b662 gets its second parent's in, not its own ('rename . .' in the file map avoids this)
    2
    1
    "
  `);
});

test("convert goes on after a failure or a strip, and refuses by name what it cannot read", () => {
  const sandbox = new Sandbox(`${HGRC}strip =\n`);
  sandbox.run(`hg init a; cd a; for n in 1 2 3; do echo $n > f$n; hg commit -qAm $n; done; cd ..
    hg convert -q a b -r 0; mkdir -p s/.svn full/file; printf 'frob x\ninclude /x\n' > map`);
  const { output } = sandbox.attempt(`
    hg convert -q a b --config hooks.pretxncommit='test $(hg log -r $HG_NODE -T {desc}) != 3'
    hg convert -q a b --config hooks.commit='echo heard'; hg strip -q -R b 2; hg convert a b
    test $(hg id -R a -ir tip) = $(hg id -R b -ir tip) && echo same
    hg convert -q s x; hg convert -q -s bzr a x; hg convert -q -d svn a x; hg convert a full; hg convert -q a x --filemap map; ls`);
  expect(output).toMatchInlineSnapshot(`
    "abort: pretxncommit hook exited with status 1
    scanning source...
    sorting...
    converting...
    0 3
    same
    abort: converting from svn is not supported
    (the source types are git and hg)
    abort: converting from bzr is not supported
    (the source types are git and hg)
    abort: converting to svn is not supported
    abort: full: unknown repository type
    (the destination must be a repository, or new)
    map:1: unknown directive 'frob'
    map:1: unknown directive 'x'
    map:2: superfluous / in include '/x'
    abort: errors in filemap
    a
    b
    full
    map
    s
    "
  `);
});
