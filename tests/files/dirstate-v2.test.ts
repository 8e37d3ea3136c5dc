import { expect, test } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const HGRC = "[format]\nuse-dirstate-v2 = yes\n[storage]\ndirstate-v2.slow-path = allow\n";

comparisonTest("each program reads the dirstate-v2 that the other wrote", () => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(
    "hg init; mkdir -p d/e; echo a > d/a; echo b > d/e/b; hg commit -qAm a; hg mv d/a d.x",
    "mercurial",
  );
  const status = "A d.x\n  d/a\nR d/a\nC d/e/b\n";
  expect(sandbox.run("touch -d 2001-01-01 d/e d/e/b; hg status -AC; hg status -u")).toBe(status);
  expect(sandbox.run("hg status -AC", "mercurial")).toBe(status);
  sandbox.run("hg commit -m b; hg rollback -q");
  expect(sandbox.run("hg status -AC", "mercurial")).toBe(status);
});

test("a directory's recorded time is used, and dropped when it no longer proves anything", () => {
  const sandbox = new Sandbox(HGRC);
  const age = "touch -d 2001-01-01 d";
  sandbox.run(
    `hg init; mkdir d; touch d/a d/b d/c.o; echo 'o$' > .hgignore; hg commit -qAm a; ${age}; hg status`,
  );
  expect(sandbox.run(`touch d/hidden; ${age}; hg status; rm d/hidden; ${age}`)).toBe("");
  expect(sandbox.run("hg forget d/b; hg commit -m b; hg status")).toBe("? d/b\n");
  expect(sandbox.run(`rm d/b; ${age}; hg status; : > .hgignore; hg status -u`)).toBe("? d/c.o\n");
  expect(sandbox.run("ls .hg | grep -c '^dirstate\\.'")).toBe("1\n");
});
