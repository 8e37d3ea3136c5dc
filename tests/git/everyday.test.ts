import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { AMALGAM } from "../support/programs.ts";
import { generateHistory } from "./generated.ts";
import { expectTranscript, gitSandbox, gitTest } from "./support.ts";

gitTest("a forced push replaces only what we have seen, and secrets stay", () => {
  expectTranscript(
    gitSandbox(),
    String.raw`
    $ upstream old x old; hg clone origin.git work; cd work
    importing 2 git commits
    new changesets d3b8d0b1e6b9:ac5f697cda71 (1 drafts)
    updating to bookmark main
    1 files updated, 0 files merged, 0 files removed, 0 files unresolved
    $ hg bookmark fix; change b one; hg outgoing -q; hg push
    2:9d96ab6957f6
    pushing to $ROOT/origin.git
    searching for changes
    adding objects
    added 1 commits with 1 trees and 1 blobs
    adding reference refs/heads/fix
    $ hg commit -q --amend -m two; hg push
    pushing to $ROOT/origin.git
    searching for changes
    abort: pushing refs/heads/fix overwrites def88cd6685c
    (merge or rebase, or use --force to replace it)
    [255]
    $ upstream old x newer; hg push --force; heads
    pushing to $ROOT/origin.git
    searching for changes
    adding objects
    added 1 commits with 1 trees and 1 blobs
    updating reference refs/heads/fix
    fix two
    main first
    old newer
    $ upstream fix c theirs; hg commit -q --amend -m three; hg incoming -T '{desc} {gitnode|short}\n'
    comparing with $ROOT/origin.git
    newer 02f73feb5ed1
    two fcbe7c376aab
    theirs 9b5387a62d78
    $ hg push --force
    pushing to $ROOT/origin.git
    searching for changes
    abort: branch 'refs/heads/fix' changed on the server, please pull and merge before pushing
    [255]
    $ hg pull; hg push -q --force -B fix; heads
    pulling from $ROOT/origin.git
    importing 3 git commits
    not updating diverged bookmark fix
    updating bookmark old
    new changesets a6e88c652f25:31e7be1266d3 (3 drafts)
    (run 'hg heads .' to see heads, 'hg merge' to merge)
    fix three
    main first
    old newer
    $ hg update -q main; hg bookmark private; change s secret; hg phase -fs .; hg push
    pushing to $ROOT/origin.git
    searching for changes
    warning: not exporting secret bookmark 'private'
    no changes found (ignoring 2 changesets without bookmarks or tags)
    [1]
    $ hg update -q 0; change n nameless; hg push -r .
    pushing to $ROOT/origin.git
    searching for changes
    abort: revision 539ceb218c3f cannot be pushed since it doesn't have a bookmark
    [255]
    $ hg bookmark -d old; upstream old x newest; hg push -B old
    pushing to $ROOT/origin.git
    searching for changes
    abort: branch 'refs/heads/old' changed on the server, please pull and merge before pushing
    [255]
    $ hg pull -q; hg bookmark -d old; hg push -B old; hg push -B absent
    pushing to $ROOT/origin.git
    searching for changes
    deleting reference refs/heads/old
    pushing to $ROOT/origin.git
    searching for changes
    abort: bookmark absent does not exist on the local or remote repository!
    [10]
    $ printf '#!/bin/sh\necho "no, $GIT_PUSH_OPTION_0"; exit 1' > ../origin.git/hooks/pre-receive; chmod +x ../origin.git/hooks/pre-receive
    $ git -C ../origin.git config receive.advertisePushOptions true; hg bookmark last; hg push -B last --pushvars a=b
    pushing to $ROOT/origin.git
    searching for changes
    adding objects
    remote: no, a=b
    abort: failed to update refs/heads/last (pre-receive hook declined)
    [100]
    $ hg push -B last --config hooks.preoutgoing=false
    pushing to $ROOT/origin.git
    searching for changes
    abort: preoutgoing hook exited with status 1
    [40]
    $ heads
    fix three
    main first`,
  );
});

gitTest("pulls follow branches and tags", () => {
  expectTranscript(
    gitSandbox("undo =\n"),
    String.raw`
    $ upstream gone x gone; upstream kept y kept; upstream 12 z number; git -C origin.git tag -a v1 -m one main
    $ hg clone -b gone origin.git part; hg -R part bookmarks
    importing 2 git commits
    new changesets d3b8d0b1e6b9:08cc2ed0a6fe (1 drafts)
    updating to bookmark gone
    2 files updated, 0 files merged, 0 files removed, 0 files unresolved
     * gone                      1:08cc2ed0a6fe
       main                      0:d3b8d0b1e6b9
    $ hg clone -q origin.git work; cd work; hg update -q kept; change y mine; hg update -q main
    warning: no bookmark for the branch '12': cannot use an integer as a name
    $ git -C ../origin.git branch -qD gone kept 12; (cd ../other; git checkout -q main; git branch -qD gone); upstream gone/again x again; upstream main a second
    $ hg summary --remote | tail -1; hg incoming -B; hg incoming -q --bundle ../in.hg; hg debugbundle ../in.hg | wc -l
    remote: 1 or more incoming, 3 outgoing, 1 incoming bookmarks, 2 outgoing bookmarks
    comparing with $ROOT/origin.git
    searching for changed bookmarks
       gone/again                bcb788af2a11
       main                      879cc1b2ba1b
    5:ef43864e5daa
    6:767c0b921cd1
    4
    $ hg pull --config hooks.pretxnchangegroup=false; hg pull -u --config hooks.changegroup='echo $HG_SOURCE' --config hooks.pretxncommit=false
    pulling from $ROOT/origin.git
    importing 2 git commits
    adding bookmark gone/again
    updating bookmark main
    deleting bookmark gone
    transaction abort!
    rollback completed
    abort: pretxnchangegroup hook exited with status 1
    pulling from $ROOT/origin.git
    importing 2 git commits
    adding bookmark gone/again
    updating bookmark main
    deleting bookmark gone
    new changesets ef43864e5daa:767c0b921cd1 (1 drafts)
    updating to active bookmark main
    1 files updated, 0 files merged, 0 files removed, 0 files unresolved
    pull
    $ graph; hg undo; hg bookmarks; hg push -q -B kept; hg push -f; hg pull -q; hg pull -r absent
    o  again draft [gone/again] default/gone/again tip
    |
    | @  second public [main] default/main
    |/
    | o  mine draft [kept]
    | |
    | | o  number draft []
    | |/
    | o  kept draft []
    | |
    | o  gone draft []
    |/
    o  first public [] v1

    undid: pull -u --config 'hooks.changegroup=echo $HG_SOURCE' --config hooks.pretxncommit=false
       gone                      1:08cc2ed0a6fe
       kept                      4:395402502ba4
     * main                      0:d3b8d0b1e6b9
    pushing to $ROOT/origin.git
    searching for changes
    no changes found (ignoring 1 changesets without bookmarks or tags)
    pulling from $ROOT/origin.git
    abort: unknown revision 'absent'
    [10]
    $ hg tag --git -r kept v2; hg tag --git -r . v1; hg tag --git v3; hg push -r v2; heads
    abort: the name 'v1' already exists
    abort: git tags require an explicit revision
    (please specify -r/--rev)
    pushing to $ROOT/origin.git
    searching for changes
    adding reference refs/tags/v2
    gone/again again
    kept mine
    main second
    v1 one
    v2 mine
    $ hg log -r 'gittag("re:1") + gittag(v2)' -T '{desc}\n'; hg log -r "gitnode($(git -C ../origin.git rev-parse --short main)) & fromgit()" -T '{desc}\n'
    first
    mine
    second
    $ hg update -q main; change q mine; hg log -r 'outgoing()' -T '{desc}\n'; hg gverify; hg push -q; hg phase .; hg gverify --fsck
    mine
    abort: no git commit found for rev fd1ca6ab033b
    (run 'hg gexport' to make one)
    7: public
    verifying rev fd1ca6ab033b against git commit a61c04bde070ab122c19471423cb0dbea0c024c2`,
  );
});

gitTest("the mirror's commands, shares and hidden changesets", () => {
  expectTranscript(
    gitSandbox("share =\n[experimental]\nevolution = all\n"),
    String.raw`
    $ hg clone -q origin.git work --config git.intree=yes; cd work; printf '[git]\nintree = yes\n' >> .hg/hgrc; hg debuggitdir
    $ROOT/work/.git
    $ change b mine; hg gexport; git log --format=%s main; hg status
    mine
    first
    $ git reset -q; git commit -q --allow-empty -m direct; change b more; hg gexport; hg gimport; graph
    not moving refs/heads/main, which has commits that gimport has not seen
    importing 1 git commits
    not updating diverged bookmark main
    new changesets c8599d0dc2fd (1 drafts)
    o  direct draft [] tip
    |
    | @  more draft [main]
    |/
    o  mine draft []
    |
    o  first public [] default/main

    $ cd ..; hg clone -q origin.git source; hg share -q -B source shared; cd shared; hg bookmark fix; change c one; hg push -q
    $ hg commit -q --amend -m two; hg unshare -q; rm -rf ../source; graph
    @  two draft [fix] tip
    |
    | x  one draft [] default/fix
    |/
    o  first public [main] default/main

    $ hg debugstrip -q --hidden -r 'desc(one)'; hg git-cleanup; wc -l < .hg/git-mapfile
    git commit map cleaned
    1
    $ printf 0123 >> .hg/git-mapfile; hg gexport; wc -c < .hg/git-mapfile; hg gclear; hg log -r 'fromgit()'
    164
    clearing out the git cache data
    $ HGRCPATH= hg id -B ../origin.git --config extensions.hgext.git=
    main`,
  );
});

gitTest(".gitignore means what it does to Git, unless there is a .hgignore", () => {
  const sandbox = gitSandbox();
  const [ours, theirs, all] = sandbox
    .run(String.raw`
      hg clone -q origin.git work
      for each in work other; do (cd $each; mkdir -p build sub/build sub/deep/logs doc/a
        printf '*.o\n!keep.o\nbuild/\n/top\nlogs/\ndoc/**/*.pdf\n\\#x\n' > .gitignore; printf '!build/\n!b.o\n/only\n' > sub/.gitignore
        touch a.o keep.o top '#x' logs build/keep.o sub/top sub/b.o sub/c.o sub/only sub/build/x sub/build/x.o sub/deep/only sub/deep/logs/x doc/a/b.pdf A.O)
      done
      hg status -un --cwd work; echo =; git -C other ls-files -o --exclude-standard; echo =; touch work/.hgignore; hg status -i --cwd work`)
    .split("=\n");
  expect(ours).toBe(theirs);
  expect(ours).toContain("sub/build/x\n");
  expect(all).toBe("");
});

gitTest("names from Git cannot reach outside the working copy, nor ours into .git", () => {
  expectTranscript(
    gitSandbox(),
    String.raw`
    $ g() { git -C $ROOT/origin.git "$@"; }; blob=$(echo x | g hash-object -w --stdin); inner=$(printf "100644 blob $blob\thgrc\n" | g mktree)
    $ branch() { g branch $1 $(g commit-tree -m $1 -p main $(printf "040000 tree $inner\t$2\n" | g mktree)); }; branch dots ..; branch own .hg; branch upper .HG
    $ hg clone -q origin.git refused --config hggit.invalidpaths=abort; ls -d refused
    transaction abort!
    rollback completed
    abort: invalid path '.hg/hgrc' rejected by configuration
    (see 'hg help -e hggit')
    ls: cannot access 'refused': No such file or directory
    [2]
    $ hg clone -q origin.git work --config hggit.invalidpaths=keep; cd work; hg update -q dots; hg update -q own; hg update -q upper; ls ../hgrc
    warning: path '.hg/hgrc' contains an invalid path component
    warning: skipping invalid path '../hgrc'
    abort: path contains illegal component: .hg/hgrc
    abort: path contains illegal component: .HG/hgrc
    ls: cannot access '../hgrc': No such file or directory
    [2]
    $ hg update -q main; mkdir -p d/.Git; change d/.Git/config mine; hg push -q -B main; g ls-tree -r --name-only main; hg gverify -q
    warning: skipping invalid path 'd/.Git/config'
    a
    file found in hg but not git: d/.Git/config
    [1]`,
  );
});

gitTest.each(["SIGINT", "SIGKILL"] as const)(
  "a clone that %s has cut short goes on from there",
  async (signal) => {
    const sandbox = gitSandbox("[hggit]\nmapsavefrequency = 20\n");
    generateHistory(join(sandbox.path, "made.git"), 100, 10);
    const hook = `hooks.pretxnchangegroup=if test -e .hg/git-mapfile; then echo waiting; until test -e ../signalled; do sleep 0.1; done; fi`;
    const options = { cwd: sandbox.path, env: sandbox.env(), detached: true };
    const clone = spawn(AMALGAM, ["clone", "-q", "made.git", "--config", hook], options);
    await once(clone.stdout, "data");
    process.kill(-Number(clone.pid), signal);
    writeFileSync(join(sandbox.path, "signalled"), "");
    await once(clone, "exit");
    expect(sandbox.attempt("hg clone origin.git made").output).toContain("destination 'made' is not empty");
    expect(sandbox.run("hg clone made.git")).toMatch(
      /resuming an unfinished clone\n.*importing 80 git commits\n.*updating to bookmark main/s,
    );
    const state = (folder: string) =>
      sandbox.run(`cd ${folder}; hg verify -q; hg log -T '{node} {gitnode} {phase} {tags} {bookmarks}\\n'`);
    sandbox.run("hg clone -q made.git whole");
    expect(state("made")).toBe(state("whole"));
    expect(sandbox.attempt("hg clone made.git").output).toContain("destination 'made' is not empty");
  },
);
