import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect } from "vitest";
import { AMALGAM } from "../support/programs.ts";
import { generateHistory } from "./generated.ts";
import { gitSandbox, gitTest, play } from "./support.ts";

gitTest("a forced push replaces only what we have seen, and secrets stay", () => {
  const lines = `
    upstream old x old; hg clone origin.git work; cd work
    hg bookmark fix; change b one; hg outgoing -q; hg push
    hg commit -q --amend -m two; hg push
    upstream old x newer; hg push --force; heads
    upstream fix c theirs; hg commit -q --amend -m three; hg incoming -T '{desc} {gitnode|short}\\n'
    hg push --force
    hg pull; hg push -q --force -B fix; heads
    hg update -q main; hg bookmark private; change s secret; hg phase -fs .; hg push
    hg update -q --inactive 0; change n nameless; hg push -r .
    hg bookmark -d old; upstream old x newest; hg push -B old
    hg pull -q; hg bookmark -d old; hg push -B old; hg push -B absent
    printf '#!/bin/sh\\necho "no, $GIT_PUSH_OPTION_0"; exit 1' > ../origin.git/hooks/pre-receive; chmod +x ../origin.git/hooks/pre-receive
    git -C ../origin.git config receive.advertisePushOptions true; hg bookmark last; hg push -B last --pushvars a=b
    hg push -B last --config hooks.preoutgoing=false
    heads`;
  expect(play(gitSandbox(), lines)).toMatchSnapshot();
});

gitTest("pulls follow branches and tags", () => {
  const lines = `
    upstream gone x gone; upstream kept y kept; upstream 12 z number; git -C origin.git tag -a v1 -m one main
    hg clone -b gone origin.git part; hg -R part bookmarks
    hg clone -q origin.git work; cd work; hg update -q kept; change y mine; hg update -q main
    git -C ../origin.git branch -qD gone kept 12; (cd ../other; git checkout -q main); upstream gone/again x again; upstream main a second
    hg summary --remote | tail -1; hg incoming -B; hg incoming -q --bundle ../in.hg; hg debugbundle ../in.hg | wc -l
    hg pull --config hooks.pretxnchangegroup=false; hg pull -u --config hooks.changegroup='echo $HG_SOURCE' --config hooks.pretxncommit=false
    graph; hg undo; hg bookmarks; hg pull -q; hg pull -r absent
    hg tag --git -r kept v2; hg tag --git -r . v1; hg tag --git v3; hg push -q -r v2; heads
    hg log -r 'gittag("re:1") + gittag(v2)' -T '{desc}\\n'; hg log -r "gitnode($(git -C ../origin.git rev-parse --short main)) & fromgit()" -T '{desc}\\n'
    hg update -q main; change q mine; hg log -r 'outgoing()' -T '{desc}\\n'; hg gverify; hg push -q; hg phase .; hg gverify --fsck`;
  expect(play(gitSandbox("undo =\n"), lines)).toMatchSnapshot();
});

gitTest("the mirror's commands, shares and hidden changesets", () => {
  const lines = `
    hg clone -q origin.git work --config git.intree=yes; cd work; printf '[git]\\nintree = yes\\n' >> .hg/hgrc; hg debuggitdir
    change b mine; hg gexport; git log --format=%s main; hg status
    git reset -q; git commit -q --allow-empty -m direct; change b more; hg gexport; hg gimport; graph
    cd ..; hg clone -q origin.git source; hg share -q -B source shared; cd shared; hg bookmark fix; change c one; hg push -q
    hg commit -q --amend -m two --config experimental.evolution=all; hg unshare -q; rm -rf ../source; graph --config experimental.evolution=all
    hg strip -q --hidden -r 'desc(one)' --config experimental.evolution=all; hg git-cleanup; wc -l < .hg/git-mapfile
    printf 0123 >> .hg/git-mapfile; hg gexport; wc -c < .hg/git-mapfile; hg gclear; hg log -r 'fromgit()'
    HGRCPATH= hg id -B ../origin.git --config extensions.hgext.git=`;
  expect(play(gitSandbox("share =\n"), lines)).toMatchSnapshot();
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
  const lines = String.raw`
    g() { git -C $ROOT/origin.git "$@"; }; blob=$(echo x | g hash-object -w --stdin); inner=$(printf "100644 blob $blob\thgrc\n" | g mktree)
    branch() { g branch $1 $(g commit-tree -m $1 -p main $(printf "040000 tree $inner\t$2\n" | g mktree)); }; branch dots ..; branch own .hg; branch upper .HG
    hg clone -q origin.git refused --config hggit.invalidpaths=abort; ls -d refused
    hg clone -q origin.git work --config hggit.invalidpaths=keep; cd work; hg update -q dots; hg update -q own; hg update -q upper; ls ../hgrc
    hg update -q main; mkdir -p d/.Git; change d/.Git/config mine; hg push -q -B main; g ls-tree -r --name-only main; hg gverify -q`;
  expect(play(gitSandbox(), lines)).toMatchSnapshot();
});

gitTest.each(["SIGINT", "SIGKILL"] as const)(
  "a clone that %s has cut short goes on from there",
  async (signal) => {
    const sandbox = gitSandbox("[hggit]\nmapsavefrequency = 20\n");
    generateHistory(join(sandbox.path, "made.git"), 100, 10);
    const hook = `hooks.pretxnchangegroup=if test -e .hg/git-mapfile; then echo waiting; sleep 20; fi`;
    const options = { cwd: sandbox.path, env: sandbox.env(), detached: true };
    const clone = spawn(AMALGAM, ["clone", "-q", "made.git", "--config", hook], options);
    await once(clone.stdout, "data");
    process.kill(-Number(clone.pid), signal);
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
