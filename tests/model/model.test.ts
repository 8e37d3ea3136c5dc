import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { hasMercurial, PROJECT_ROOT } from "../support/programs.ts";

// In a process of its own, since the model wraps `node:fs`.
test.skipIf(!hasMercurial)(
  "random rewrites, troubles and undos lose nothing",
  () => {
    const args = [
      "--import",
      "tsx",
      "tests/model/main.ts",
      "--seeds",
      "1-67,71-77,81-87,91-97,246,635,713,792,991,1094,1096,1144,1596,1827,2333,2579,3393",
      "--shrink",
      "^$",
    ];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: PROJECT_ROOT,
      encoding: "utf8",
    });
    expect(status, stdout + stderr).toBe(0);
    // A model whose steps were all refused would pass too.
    const signs = [
      /^histedit .*\d+ stopped/m,
      /^rebase --continue .*\d+ done/m,
      /^undo .*\d+ done, exactly/m,
      /^evolve .*\d+ done/m,
      /^qrefresh .*\d+ done/m,
      /^qimport .*\d+ rejects/m,
      /^by hg6 .*\d+ done/m,
      /^by hg7 .*\d+ done/m,
      /\d+ killed/,
      /\d+ Ctrl-C/,
      /\d+ editor quit/,
    ];
    for (const sign of signs) expect(stdout).toMatch(sign);
  },
  600_000,
);
