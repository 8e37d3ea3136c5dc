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
if [ -f .hg/histedit-state ]; then hg histedit --continue; elif [ -f .hg/graftstate ]; then hg graft --continue; else hg continue; fi`;
const OPERATIONS = {
  rebase: "hg rebase -d 1",
  "collapsing rebase": "hg rebase -d 1 --collapse -m squashed",
  histedit: "printf 'pick 2\\nbase 1\\npick 5\\nfold 3\\nroll 4\\n' | hg histedit 2 --commands -",
  graft: "hg update -q 1; hg graft --log -u other -r 2:5",
  unshelve: "echo shelved > shared; hg shelve -q; hg update -q 1; echo mine > new; hg add new; hg unshelve",
};
const RESULT = `hg log -T '{node} {bookmarks} {activebookmark}\\n'; hg id; hg status; hg verify -q; hg summary`;

describe.each(Object.entries(OPERATIONS))("a stopped %s", (name, command) => {
  comparisonTest.each([
    ["continued", RESOLVE],
    ["aborted", "hg abort"],
  ])("is summarised and %s by the other program", (_ending, ending) => {
    const history = new Sandbox(EXTENSIONS);
    history.run(HISTORY);
    const handOver = (starter, finisher) => {
      const sandbox = new Sandbox(EXTENSIONS);
      const stop = sandbox.attempt(`cp -a '${history.path}/repo' .; cd repo; ${command}`, starter);
      expect(stop.status).toBe(name === "graft" ? 1 : 240);
      const finish = sandbox.transcript(
        `cd repo; hg summary; hg resolve -l; cat shared; ${ending}`,
        finisher,
      );
      return stop.output + finish + sandbox.transcript(`cd repo; ${RESULT}`, "mercurial7");
    };
    const expected = handOver("mercurial7", "mercurial7");
    expect(expected).toMatch(/^commit: .*1 unresolved/m);
    expect(handOver("mercurial7", "amalgam")).toBe(expected);
    expect(handOver("amalgam", "mercurial7")).toBe(expected);
    if (ending === RESOLVE) expect(handOver("amalgam", "mercurial")).toBe(expected);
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
