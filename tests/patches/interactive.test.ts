import { expect, test } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const INTERACTIVE = "[ui]\ninteractive = True\n[extensions]\nrecord =\n";
const CHANGES = "hg init .; seq 20 > f; hg commit -qAm base; sed -i 's/^2$/two/; /^4$/d; s/^18$/&\\nnew/' f";

comparisonTest("some hunks are committed and some are discarded", () => {
  expectSameAsMercurial(
    String.raw`${CHANGES}; hg mv f g; echo new > h; hg add h
    printf 'y\nn\ny\nn\ns\n' | hg record -m part; hg export --git; hg status
    printf 'n\ny\n' | hg revert -i g; hg diff --git`,
    INTERACTIVE,
  );
});

test("the whole file comes back when the commit fails", () => {
  const sandbox = new Sandbox(`${INTERACTIVE}[hooks]\npretxncommit = test ! -e .hg/refuse\n`);
  const before = sandbox.run(`${CHANGES}; touch .hg/refuse; cat f`);
  expect(sandbox.attempt("printf 'y\\nn\\nn\\n' | hg commit -im part f").status).toBe(40);
  expect(sandbox.run("cat f; test ! -e .hg/record-backups")).toBe(before);
});

test("a discarded hunk is found in its own place among equal lines", () => {
  const sandbox = new Sandbox(`${INTERACTIVE}[commands]\nrevert.interactive.unified = 0\n`);
  sandbox.run(
    "hg init .; printf 'a\\nb\\nc\\n' > f; hg commit -qAm base; printf 'x\\nx\\na\\nx\\nb\\nc\\n' > f",
  );
  expect(sandbox.run("printf 'n\\ny\\n' | hg revert -iC f > /dev/null; cat f")).toBe("x\nx\na\nb\nc\n");
});
