import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

/** Runs a command with 256 MB of heap and 20 seconds of processor time. */
function capped(sandbox: Sandbox, command: string) {
  return sandbox.attempt(`ulimit -t 20; export NODE_OPTIONS=--max-old-space-size=256; ${command}`).output;
}

test("past a limit, the refusal is clear and cheap", () => {
  const sandbox = new Sandbox();
  sandbox.run("hg init; touch a; hg commit -qAm 0");
  for (const command of [
    `log -r '${"(".repeat(9000)}'`,
    `files 'set:${"(".repeat(9000)}'`,
    `log -T '{${"(".repeat(9000)}'`,
  ]) {
    expect(capped(sandbox, `hg ${command}`)).toContain("nested more than 400 levels deep");
  }
  expect(capped(sandbox, "printf 'lookup\\nkey 9999999999\\n' | hg -R . serve --stdio")).toContain(
    "is too large",
  );
});

test("a chain of includes may be long, but not endless", () => {
  const sandbox = new Sandbox();
  for (let depth = 0; depth < 300; depth++)
    writeFileSync(join(sandbox.path, `${depth}.rc`), `%include ${depth + 1}.rc\n`);
  writeFileSync(join(sandbox.path, "300.rc"), "[a]\nb = c\n");
  expect(capped(sandbox, "HGRCPATH=200.rc hg config a.b")).toBe("c\n");
  expect(capped(sandbox, "HGRCPATH=0.rc hg config a.b")).toContain("includes are nested more than");
});
