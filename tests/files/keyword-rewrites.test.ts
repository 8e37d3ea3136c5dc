import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

const HGRC = `[extensions]
keyword =
rebase =
histedit =
strip =
uncommit =
undo =
[keyword]
*.c =
[keywordmaps]
Rev = {rev}:{node|short}
`;

/** 1 is a side branch. 2 adds `b.c`, and 3, the working copy's parent, changes `a.c`. */
const HISTORY = `hg init; add() { (echo '$Rev$'; seq 5) > $1; hg commit -qAm $1; }
  add a.c; add side.c; hg update -q 0; add b.c; echo 6 >> a.c; hg commit -m six`;

const SHELVE = "sed -i s/^1/one/ a.c; echo '$Rev$' > new.c; hg add new.c; hg shelve";
const CONFLICT = `${SHELVE}; echo x >> b.c; sed -i s/^1/uno/ a.c; hg unshelve || true`;

test.each([
  ["amend", "echo 7 >> a.c; hg commit --amend -m again"],
  ["rebase", "hg rebase -s 2 -d 1"],
  ["histedit", `hg log -r 3 -r 2 -T 'pick {node}\\n' | hg histedit 2 --commands -`],
  ["a strip of another branch", "hg strip 1"],
  ["strip --keep", "hg strip --keep 2"],
  ["uncommit", "add c.c; hg uncommit"],
  ["undo", "echo 7 >> a.c; hg commit --amend -m again; hg undo"],
  ["undo of a strip", "hg strip 1; hg undo"],
  ["graft", "hg update 1; hg graft 2 3"],
  ["graft --no-commit", "hg update 1; echo 0 >> side.c; hg commit -m 0; hg graft --no-commit 3"],
  ["the rollback of two commits", "hg update 1; hg graft 2 3; hg rollback"],
  ["unshelve", `${SHELVE}; hg unshelve`],
  ["an unshelve that merges", `${SHELVE}; echo 7 >> a.c; hg commit -m seven; hg unshelve`],
  ["unshelve --continue", `${CONFLICT}; hg resolve -t :other a.c; hg unshelve --continue`],
  ["unshelve --abort", `${CONFLICT}; hg unshelve --abort`],
])("keywords show each file's last change after %s", (_, commands) => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(`${HISTORY}; ${commands}`);
  const expected = sandbox.run(`for file in *.c; do
    if hg cat -r . $file > .hg/stored 2>/dev/null; then head -1 .hg/stored; else echo '$Rev$'; fi; done`);
  expect(expected).toMatch(/^\$Rev: \d/);
  expect(sandbox.run("for file in *.c; do head -1 $file; done")).toBe(expected);
});
