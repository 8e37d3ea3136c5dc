import { expect, test } from "vitest";
import { transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const NESTED = `hg init outer; cd outer; hg init lib; echo 1 > lib/code; hg -R lib commit -qAm inner
echo 'lib = lib' > .hgsub; hg commit -qAm outer`;
const REWRITING = "[extensions]\nrebase=\nhistedit=\n";

transcriptTest(
  "commits, merges and rebases record the same revisions, with the same hashes",
  `${NESTED}
  echo 2 > lib/code; echo new > lib/new; hg add lib/new; hg status -S; hg diff -S --git
  hg commit -m dirty # refused
  hg commit -S -m moved; hg update 0; cat lib/code
  hg init more; echo 'more = more' >> .hgsub; rm .hgsubstate
  HGEDITOR=cat hg commit # refused
  HGEDITOR=cat hg commit --config committemplate.changeset='HG: {subrepos}\\n' # refused
  hg commit -m more
  hg merge 1; hg commit -m merged; hg debugsub
  hg update -q 0; echo a > a; hg commit -qAm a; hg rebase -q -r 1 -d . --keep; hg update -q tip; hg cat lib/code
  hg rm .hgsub; hg commit -q --amend -m without; hg log -T '{node} {files}\\n'`,
  REWRITING,
);

transcriptTest(
  "clone, push, pull and archive go through them",
  `${NESTED}; cd ..; hg clone -q outer copy; cd copy
  echo 2 > lib/code; hg commit -qSm moved; hg outgoing -qS; hg push -q
  cd ../outer; hg update -q; echo 3 > lib/code; hg commit -qSm again
  cd ../copy; hg pull -qu; hg archive -S ../files; cat ../files/lib/code`,
);

test("aborting a rebase and undoing keep the edits in a subrepository", () => {
  const sandbox = new Sandbox();
  const hg = "hg --config extensions.rebase= --config extensions.undo=";
  sandbox.run(`${NESTED}; echo a > a; echo 2 > lib/code; hg commit -qSAm one; hg update -q 0
    echo b > a; hg commit -qAm two`);
  const stopped = sandbox.attempt(`cd outer; ${hg} rebase -r 2 -d 1 --tool :merge`);
  expect(stopped.output).toContain("unresolved conflicts");
  const aborted = sandbox.attempt(`cd outer; echo mine > lib/code; ${hg} rebase --abort; cat lib/code`);
  expect(aborted.output).toMatch(/not updating subrepository "lib".*mine\n$/s);
  const undone = sandbox.attempt(`cd outer; hg update -qC 2; ${hg} update -q 1; ${hg} undo -q; cat lib/code
    ${hg} update -q 1; echo mine > lib/code; ${hg} undo -q > /dev/null 2>&1; cat lib/code`);
  expect(undone.output).toBe("1\nmine\n");
});

test("an abort takes back the merge in a subrepository, with copies of what was edited there", () => {
  const output =
    new Sandbox().run(`${NESTED}; echo a > a; echo new > lib/new; hg commit -qSAm one; hg update -q 0
    echo b > a; echo 2 > lib/code; hg commit -qSAm two
    hg graft -q 1 --tool :fail > /dev/null 2>&1 || hg -R lib parents -T '{rev} '
    hg graft -q --abort --config hooks.preupdate=false > /dev/null 2>&1 || hg -R lib parents -T '{rev} '
    echo mine > lib/code; hg graft -q --abort; hg -R lib parents -T '{rev}\\n'; hg status -S; cat lib/code.orig`);
  expect(output).toBe("2 1 2 1 2\n? lib/code.orig\nmine\n");
});

test("a collapse takes the last revision of a subrepository, and a redo leaves one where it is", () => {
  const output = new Sandbox().run(`${NESTED}; printf '[extensions]\\nrebase=\\nundo=\\n' >> .hg/hgrc
    for n in 2 3 4; do echo $n > lib/code; hg commit -qSm $n; done
    hg undo -q; hg undo -q; hg redo -q; cat lib/code; hg redo -q
    hg rebase -q -s 2 -d 0 --collapse -m all > /dev/null; hg update -qC tip; cat lib/code`);
  expect(output).toBe("4\n4\n");
});

test("an entry that is unsafe or not allowed is refused by its cause", () => {
  const sandbox = new Sandbox();
  sandbox.run("hg init outer; cd outer; mkdir real; ln -s real link; touch .hgsub; hg add .hgsub");
  for (const [line, cause] of [
    ["../out = a", "illegal component"],
    [".hg/in = a", "illegal component"],
    ["link = a", "traverses symbolic link"],
    ["s = [svn]a", "Subversion"],
    ["s = [git]a", "git subrepos not allowed"],
  ])
    expect(sandbox.attempt(`cd outer; echo '${line}' > .hgsub; hg commit -m bad`).output).toContain(cause);
  expect(sandbox.run("ls; hg -R outer log")).not.toMatch(/^out$|changeset/m);
});

const NESTED_GIT = `export GIT_CONFIG_GLOBAL=$PWD/gitconfig
    git config --global user.name Tester; git config --global user.email tester@example.org
    hg() { command hg --config subrepos.git:allowed=true "$@"; }
    hg init outer; cd outer; touch a; hg commit -qAm a
    git init -q -b main lib; echo 1 > lib/code; git -C lib add code; git -C lib commit -qm inner
    echo 'lib = [git]lib' > .hgsub; hg add .hgsub; hg commit -qm outer`;

test("an abort takes back the merge in a Git subrepository too, and overwrites no earlier copy", () => {
  const output = new Sandbox().run(`${NESTED_GIT}; export HGUSER='Tester <tester@example.org>'
    echo a > a; echo new > lib/new; git -C lib add new; hg commit -qSm one > /dev/null; hg update -q 1
    echo b > a; echo 2 > lib/code; hg commit -qSm two > /dev/null
    hg graft -q 2 --tool :fail > /dev/null 2>&1 || ls lib/.git/MERGE_HEAD
    echo mine > lib/code; echo older > lib/code.orig; hg graft -q --abort; hg status -S; cat lib/code*`);
  expect(output).toBe("lib/.git/MERGE_HEAD\n? lib/code.orig\n? lib/code.orig.1\n2\nolder\nmine\n");
});

test("a Git subrepository is committed, cloned and moved, and keeps its untracked files", () => {
  const output = new Sandbox().run(`${NESTED_GIT}
    echo 2 > lib/code; touch lib/notes; hg status -S; hg -q commit -S -m moved -u 'Tester <tester@example.org>'
    hg update -q 0; ls lib; hg update -q 1; cat lib/code; hg update -q 2
    hg clone -q . ../copy; cat ../copy/lib/code`);
  expect(output).toBe("M lib/code\n? lib/notes\nnotes\n1\n2\n");
});

transcriptTest(
  "included definitions, revert, extdiff, graft and shelve go through them",
  `${NESTED}; mkdir parts; echo '%include parts/second' > parts/first; mv .hgsub parts/second; touch .hgsub
  hg add -q parts; echo '%include parts/first' > .hgsub; hg commit -m included; hg debugsub
  echo 2 > lib/code; hg extdiff -S -p cat; touch lib/new; hg commit -qSAm moved
  hg extdiff -S -c . -p ls; hg revert -r 1 lib; hg status -S; hg update -qC 1
  echo a > a; hg commit -qAm a; hg graft 2; echo b > a; hg shelve -q; hg status -S
  hg unshelve -q; hg status -S; hg log -T '{node} {files}\\n'; hg files -r . lib/nothing
  echo '%include ../secret' > .hgsub; hg debugsub 2>&1 | grep -c 'spec file .* not found'`,
  "[extensions]\nextdiff=\n",
);

test("transplant and import --exact carry a recorded revision, and a plain import says that it does not", () => {
  const sandbox = new Sandbox("[extensions]\ntransplant=\nundo=\n");
  sandbox.run(`${NESTED}; echo 2 > lib/code; echo a > a; hg commit -qSAm moved; hg export > ../patch`);
  const after = (command) =>
    sandbox.attempt(`cd outer; hg update -qC 0; hg ${command} > /dev/null; hg cat lib/code; hg status -S`)
      .output;
  expect(sandbox.run("cd outer; hg undo > /dev/null; cat lib/code; hg update -qC .; rm -f a")).toBe("2\n");
  expect(after("import --exact ../patch")).toBe("2\n");
  expect(after("branch -q side; hg commit -qm side; hg transplant 1")).toBe("2\n");
  expect(after("import ../patch")).toContain("change to .hgsubstate is not committed");
});

test("web.archivesubrepos puts their files into an archive, but none of a secret revision", () => {
  const sandbox = new Sandbox("[web]\nallow-archive = gz\narchivesubrepos = yes\n");
  const { output } =
    sandbox.attempt(`${NESTED}; hg serve -a 127.0.0.1 -p 0 -d --pid-file ../pid -E ../log > ../said
    get() { node -e 'http.get(process.argv[1], (reply) => reply.pipe(process.stdout))' "http://127.0.0.1:$(sed -E 's/.*:([0-9]+).*/\\1/' ../said)/archive/0.tar.gz" | tar tz 2> /dev/null; }
    get; hg -R lib phase -fs 0; get || echo refused; kill $(cat ../pid)`);
  expect(output).toMatch(/\/lib\/code\nrefused\n$/);
});
