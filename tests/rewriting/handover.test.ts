// What one program has stopped, the other summarises, continues and aborts.
import { describe, expect } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { EXTENSIONS, SHELL_FUNCTIONS } from "./support.ts";

const HISTORY = `${SHELL_FUNCTIONS}
hg init repo; cd repo
change shared base; change shared theirs; hg update -q 0
change first first; change shared ours; change shared again; change last last; hg bookmark work`;

const RESOLVE = `echo ours > shared; rm shared.orig; hg resolve --mark
if [ -f .hg/rebasestate ]; then hg rebase --continue; else hg histedit --continue; fi`;
const OPERATIONS = {
  rebase: "hg rebase -d 1",
  "collapsing rebase": "hg rebase -d 1 --collapse -m squashed",
  histedit: "printf 'pick 2\\nbase 1\\npick 5\\nfold 3\\nroll 4\\n' | hg histedit 2 --commands -",
};
const RESULT = `hg log -T '{node} {bookmarks} {activebookmark}\\n'; hg id; hg status; hg verify -q; hg summary`;

describe.each(Object.entries(OPERATIONS))("a stopped %s", (_name, command) => {
  comparisonTest.each([
    ["continued", RESOLVE],
    ["aborted", "hg abort"],
  ])("is summarised and %s by the other program", (_ending, ending) => {
    const history = new Sandbox(EXTENSIONS);
    history.run(HISTORY);
    const handOver = (starter, finisher) => {
      const sandbox = new Sandbox(EXTENSIONS);
      const stop = sandbox.attempt(`cp -a '${history.path}/repo' .; cd repo; ${command}`, starter);
      expect(stop.status).toBe(240);
      const finish = sandbox.run(`cd repo; hg summary; hg resolve -l; cat shared; ${ending}`, finisher);
      return stop.output + finish + sandbox.run(`cd repo; ${RESULT}`, "mercurial");
    };
    const expected = handOver("mercurial", "mercurial");
    expect(expected).toMatch(/remaining \((rebase|histedit) --continue\)/);
    expect(handOver("mercurial", "amalgam")).toBe(expected);
    expect(handOver("amalgam", "mercurial")).toBe(expected);
  });
});

comparisonTest("an abort puts back the files of a checkout that Mercurial's histedit left halfway", () => {
  const sandbox = new Sandbox(EXTENSIONS);
  sandbox.run(`${SHELL_FUNCTIONS}
    hg init; change z base; change b one; hg remove z; change c two; mkdir z; echo mine > z/inside`);
  const plan = "printf 'mess 1\\npick 2\\n' | hg histedit 1 --commands -";
  expect(sandbox.attempt(plan, "mercurial").output).toContain("Directory not empty");
  sandbox.run("hg histedit --abort");
  expect(sandbox.run("hg status; cat b c")).toBe("? z/inside\none\ntwo\n");
});
