// The table of extensions in docs/compatibility.md, against Mercurial's list and against what we do.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { program } from "../../packages/sdk/src/host.ts";
import { createTestRepository } from "../../packages/sdk/src/testing.ts";
import { comparisonTest } from "../support/compare.ts";
import { PROJECT_ROOT, Sandbox } from "../support/sandbox.ts";

const page = readFileSync(join(PROJECT_ROOT, "docs/compatibility.md"), "utf8");
const rows = Array.from(
  page
    .split("\n## Extensions\n")[1]
    .split("\n## ")[0]
    .matchAll(/^\| ([\w.]+)( †)? +\| (\w+) +\|/gm),
  ([, name, dagger, outcome]) => ({ name, isShipped: !dagger, outcome }),
);

comparisonTest("the table has just the extensions that Mercurial's help lists", () => {
  const listed = new Sandbox()
    .run("hg help -v extensions", "mercurial7")
    .split("disabled extensions:")[1]
    .match(/(?<=^ {5})\w+/gm);
  expect(rows.filter(({ isShipped }) => isShipped).map(({ name }) => name)).toEqual(listed);
});

test("each extension does what the table says when it is enabled, and no bundled one is left out", async () => {
  const repo = await createTestRepository();
  onTestFinished(() => repo.close());
  const bundled = program.bundled.map(({ name }) => name);
  expect(
    rows
      .filter(({ outcome }) => outcome === "works")
      .map(({ name }) => name)
      .sort(),
  ).toEqual(bundled);
  for (const { name, isShipped, outcome } of rows) {
    const { exitCode, stderr } = await repo.run(["status", "--config", `extensions.${name}=`]);
    const reason = isShipped ? "this extension of Mercurial's is not part of Amalgam" : ".*";
    expect(["works", "accepted", "warns"]).toContain(outcome);
    expect(stderr, name).toMatch(outcome === "warns" ? new RegExp(`^.*"${name}": ${reason}\n$`) : /^$/);
    expect(exitCode, name).toBe(0);
  }
});
