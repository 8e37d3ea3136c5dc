import { expect, test } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const NESTED = `hg init outer; cd outer; hg init lib; echo 1 > lib/code; hg -R lib commit -qAm inner
echo 'lib = lib' > .hgsub; hg commit -qAm outer; echo a > a; hg commit -qAm second`;

comparisonTest("a subrepository's revision is recorded, and its changes are seen", () => {
  const transcript = expectSameAsMercurial(`${NESTED}
    hg log -T '{node} {files}\\n'
    echo 2 > lib/code; hg status -S; hg update --check 0 # refused
    hg update -q --clean 0; cat lib/code`);
  expect(transcript).toContain('uncommitted changes in subrepository "lib"');
});

test("a command that would have to move or commit a subrepository changes nothing", () => {
  const sandbox = new Sandbox();
  sandbox.run(
    `${NESTED}; echo 2 > lib/code; hg -R lib commit -m newer; hg commit -m moved; echo 3 > lib/code`,
  );
  const state = () => sandbox.run("cd outer; hg id; hg status -S; cat .hgsubstate lib/code");
  const before = state();
  for (const command of ["update 0", "update --clean 0", "commit -m dirty", "commit -S -m dirty"]) {
    expect(sandbox.attempt(`cd outer; hg ${command}`).output, command).toMatch(/^abort: .*subrepositor/);
    expect(state()).toBe(before);
  }
});

test("an update may cross a change to .hgsubstate if neither side records a subrepository", () => {
  const output = new Sandbox().run(`hg init; touch a; hg commit -qAm a; touch .hgsub; hg commit -qAm empty
    hg files; hg update -q 0; hg files`);
  expect(output).toBe(".hgsub\n.hgsubstate\na\na\n");
});
