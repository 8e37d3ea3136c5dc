import { expect, test } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const HGRC = "[extensions]\nrebase =\ntransplant =\n";
const STATE =
  "hg log -T '{node}\\n'; hg summary; hg status -v; hg shelve -l; grep -r '' . --exclude-dir=.hg | sort";

/** The working copy is on 3. The branch 1 to 2 changes `a`, and adds `n` and `d/e/f`. */
function branches(hgrc = "") {
  const sandbox = new Sandbox(HGRC + hgrc);
  sandbox.run(`hg init; echo a > a; hg commit -qAm base; echo changed > a; hg commit -m changed
    mkdir -p d/e; echo f > d/e/f; echo n > n; echo more >> a; hg commit -qAm added; hg export --git 1 2 > .hg/series
    hg update -q 0; echo z > z; hg commit -qAm side`);
  return sandbox;
}

const COMMANDS = [
  "update 2",
  "update -C 2",
  "merge 2",
  "graft 1 2",
  "transplant -e 1 2",
  "import -e .hg/series",
];

test.each([
  ["a file where a folder must go", "echo precious > d", "Not a directory: '$ROOT/d/e/f'"],
  ["a link where a folder must go", "mkdir real; ln -s real d", "traverses symbolic link 'd'"],
  ["a nested repository", "hg init d", "is inside nested repo 'd'"],
])("%s stops every command before anything changes", (_, obstacle, message) => {
  const sandbox = branches();
  const before = sandbox.run(`${obstacle}; ${STATE}`);
  for (const command of [...COMMANDS, "revert -a -r 2"]) {
    const { output } = sandbox.attempt(`HGEDITOR='echo opened > editor; true' hg ${command}`);
    expect(output, command).toContain(command.startsWith("transplant") ? "in the way of d/e/f" : message);
  }
  expect(sandbox.run(STATE)).toBe(before);
});

test("a folder where a file must go stops a checkout, and a revert moves it aside", () => {
  const sandbox = branches();
  const before = sandbox.run(`mkdir n; echo precious > n/x; ${STATE}`);
  for (const command of ["update 2", "update -C 2", "merge 2", "graft 1 2", "revert -aC -r 2"])
    expect(sandbox.attempt(`hg ${command}`).output, command).toContain("Directory not empty: '$ROOT/n'");
  expect(sandbox.run(STATE)).toBe(before);
  expect(sandbox.run("echo older > n.orig; hg revert -qa -r 2; cat n n.orig n.orig.orig/x")).toBe(
    "n\nolder\nprecious\n",
  );
});

test("an import that cannot create a file leaves only the rejected hunk", () => {
  const sandbox = branches();
  const { output } = sandbox.attempt("echo precious > n; hg import .hg/series; hg status; cat n");
  expect(output).toMatch(
    /file n already exists\n.*abort: patch failed to apply\n\? n\n\? n\.rej\nprecious\n$/s,
  );
});

test("a name that is too long for the disk is refused before the files that sort first", () => {
  const sandbox = branches();
  const name = `y/${"x".repeat(300)}`;
  sandbox.run(`hg export --git 1 > .hg/long
    printf 'diff --git a/${name} b/${name}\\nnew file mode 100644\\n' >> .hg/long; hg import -q --bypass .hg/long`);
  for (const command of ["update 4", "revert -a -r 4", "import .hg/long"])
    expect(sandbox.attempt(`hg ${command}`).output, command).toContain("abort: File name too long: ");
  expect(sandbox.run("hg status -v; cat a")).toBe("a\n");
});

test("a backup takes neither an arriving file's name nor, where Mercurial makes none, an older backup's", () => {
  const sandbox = branches();
  sandbox.run(
    "hg update -q 2; echo tracked > n.orig; hg commit -qAm orig; hg update -q 3; echo precious > n",
  );
  expect(sandbox.run("hg update -q 4 --config merge.checkunknown=ignore; cat n.orig n.orig.orig")).toBe(
    "tracked\nprecious\n",
  );
  sandbox.run(
    "rm n.orig.orig; hg update -q 3; echo precious > n; echo older > n.orig; hg merge -qf -t :other 2",
  );
  expect(sandbox.run("cat n.orig n.orig.orig")).toBe("older\nprecious\n");
});

test.each([
  ["a tool that takes the other side", "hg unshelve -t :other"],
  ["a prompt", "echo o | hg unshelve -t :prompt --config ui.interactive=1"],
  [
    "an outside tool",
    "hg unshelve -t x --config merge-tools.x.executable=cp --config 'merge-tools.x.args=$other $local'",
  ],
  [
    "resolving twice",
    "hg unshelve; hg resolve -t :other n; hg resolve -u n; hg resolve -t :other n; hg continue",
  ],
  ["an abort", "hg unshelve -t :fail; hg unshelve --abort"],
])("an untracked file that is merged outlasts %s", (_, commands) => {
  const sandbox = new Sandbox();
  sandbox.attempt(`hg init; echo shelved > n; hg add n; hg shelve; echo b > b; hg commit -Am b
    echo precious > n; ${commands}`);
  expect(sandbox.run("cat n.orig")).toBe("precious\n");
});

test("only update --clean overwrites an untracked file without a backup", () => {
  const sandbox = branches();
  const output = sandbox.run(`hg update -q 2; hg remove n; hg commit -m gone; echo precious > n
    hg debugstrip -q .; cat n.orig; hg update -q 0; rm n.orig; echo unwanted > n; hg update -qC 2; hg status`);
  expect(output).toBe("n: replacing untracked file\nprecious\n");
});

test.each([
  ["a hook refuses to keep its conflict", "hg unshelve --config hooks.pretxnclose=false"],
  ["a folder is in its way", "mkdir new; touch new/x; hg unshelve; rm -r new"],
  [
    "a hook refuses the picked changes",
    "yes | hg unshelve -i -t :other --config ui.interactive=1 --config 'hooks.pretxncommit=test ! -e new'",
  ],
])("an unshelve changes nothing when %s", (_, commands) => {
  const sandbox = branches();
  const before = sandbox.run(`echo shelved > a; echo new > new; hg add new; hg remove z; hg shelve -q
    echo mine > a; ${STATE.replace("hg shelve -l", "hg shelve -ql")}`);
  expect(sandbox.attempt(commands).output).toContain("abort: ");
  expect(sandbox.run(`rm -f a.orig; ${STATE.replace("hg shelve -l", "hg shelve -ql")}`)).toBe(before);
});

comparisonTest("a renamed file makes way for a folder, and is merged from its own version", () => {
  const lines = `hg init; seq 5 > a; seq 5 > b; hg commit -qAm base
    hg rename a moved; mkdir a; echo x > a/x; hg copy b copy; echo 6 >> b; echo other >> copy; hg commit -qAm other
    hg update -q 0; echo z > z; hg commit -qAm side; hg merge; hg status; cat copy`;
  expect(new Sandbox().transcript(lines)).toBe(new Sandbox().transcript(lines, "mercurial7"));
});
