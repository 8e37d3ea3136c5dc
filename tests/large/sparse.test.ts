import { expect, test } from "vitest";
import { transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { EXTENSIONS, FUNCTIONS, history } from "./support.ts";

transcriptTest(
  "rules and profiles choose the files of a sparse checkout",
  `${FUNCTIONS} ${history("r", false)} cd r
  printf '[include]\\nin\\n*.sparse\\n' > a.sparse; hg ci -qAm profile; echo wide >> a.sparse; hg ci -m wider
  hg debugsparse -v --enable-profile a.sparse -X in/sub; files; hg debugsparse; cat .hg/requires
  hg up '.^'; files; hg up; files; hg log --sparse -T '{rev} '
  put out/d unknown in/unknown; hg status
  hg add unknown # refused
  hg debugsparse -I out # refused
  hg debugsparse -f -I out -Tjson; hg status; hg revert -q --no-backup out/d; hg debugsparse -d out; files
  put other/new; hg add -s other/new; hg ci -qm new; hg up -q 3 2>&1 | wc -l; hg up -q tip 2>&1 | uniq; files
  hg status --config 'extensions.sparse=!' # refused
  hg merge -q --config ui.merge=:fail theirs; hg status; hg ci -m merge; files; hg log -r . -T '{node}\\n'
  hg debugsparse --reset; files; cat .hg/requires; hg clone -q . ../c --include in --exclude in/a; cd ../c; files`,
  EXTENSIONS,
);

test("no command loses a change to a file that is left out", () => {
  const sandbox = new Sandbox(`${EXTENSIONS}[extensions]\nuncommit =\nundo =\n`);
  const run = (script: string) => sandbox.attempt(`${FUNCTIONS} cd r; ${script}`).output;
  sandbox.run(
    `${FUNCTIONS} ${history("r", false)} cd r; hg debugsparse -I wide; hg export -g -o ../mine.patch`,
  );
  const [before, sparse] = [run("hashes"), "./.hgignore ./wide/f\n"];
  const changes = "M in.txt\nM out/deep/e\nA in/copy\n  out/d\n";
  expect(run("hg diff -r '.^' --stat | tail -1")).toContain("3 files changed, 4 insertions(+), 0 deletions");
  expect(run("hg uncommit -q; hg status -C")).toBe(changes);
  expect(run("hg shelve -q; files; hg unshelve -q; hg status -C")).toBe(sparse + changes);
  expect(run("hg ci -qm mine; files; hashes")).toBe(sparse + before);
  expect(run("hg undo -q; hg status -C; hg redo -q; files")).toBe(changes + sparse);
  expect(run("hg ci -q --amend -m other; hg status -C --change .")).toBe(changes);
  expect(run("hg backout -q -m back .; hg diff -r . -r 2; files")).toBe(sparse);
  expect(run("hg import -q --no-commit ../mine.patch; hg status -C; hg up -qC .; rm in/copy")).toBe(changes);
  // An untracked file has the name of one that is left out.
  expect(run("hg up -q theirs; mkdir -p out; echo own > out/d; hg merge -q 2; hg up -q 2; cat out/d")).toBe(
    "out/d: untracked file differs\nabort: untracked files in working directory differ from files in requested revision\nown\n",
  );
});

test("a profile that changes keeps an edited file, and Mercurial's record says so", () => {
  const sandbox = new Sandbox(EXTENSIONS);
  const output =
    sandbox.run(`${FUNCTIONS} hg init r; cd r; put a b c; printf '[include]\\na\\n' > .hgsparse; hg ci -qAm one
    printf 'b\\nc\\n' >> .hgsparse; hg ci -m two; hg debugsparse --enable-profile .hgsparse
    put b; hg up -q 0; hg status; files; cat .hg/tempsparse`);
  expect(output).toBe("M b\n./.hgsparse ./a ./b\nb");
});

test("odd names can be added, and a refused rename or change of rules touches nothing", () => {
  const { output } = new Sandbox(EXTENSIONS).attempt(`${FUNCTIONS}
    hg init r; cd r; put a/f b/f; hg ci -qAm one; hg debugsparse -I a
    put '[id]/p' 'x{y/p'; hg add -s '[id]/p' 'x{y/p'; hg mv a/f b/g 2>&1 | grep -c 'outside the sparse'
    put b; hg debugsparse -I b; hg status; files; cat .hg/sparse`);
  expect(output).toBe(
    "1\nabort: cannot change sparseness, since 'b' is in the way of a folder\nA [id]/p\nA x{y/p\n" +
      "./[id]/p ./a/f ./b ./x{y/p\n[include]\na\npath:[id]\npath:x{y\n",
  );
});
