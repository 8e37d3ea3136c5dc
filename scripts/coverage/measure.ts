// Runs the tests in a temporary copy of the project whose sources have probes. The build and the test runner
// need not know of it, and nothing with a probe can be left in the real `dist`.
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { instrument, recorder } from "./probes.ts";
import type { SourceFile } from "./sources.ts";

/** `node_modules` is copied, since a library outside the copy would be taken for an extension's code. */
const LEFT_OUT = new Set([".cache", ".git", "dist", "release"]);

function copyWithProbes(root: string, copy: string, sources: readonly SourceFile[]): void {
  const filter = (path: string) => !LEFT_OUT.has(relative(root, path));
  // The links between the workspace's packages are relative, so they lead to the copies.
  fs.cpSync(root, copy, { recursive: true, verbatimSymlinks: true, filter });
  fs.symlinkSync(join(root, ".cache"), join(copy, ".cache"));
  let first = 0;
  for (const { path, text, probes } of sources) {
    fs.writeFileSync(join(copy, path), instrument(text, probes, first));
    first += probes.length;
  }
}

/** Tests clear the environment of the programs that they start, so the recorder is built in. */
function build(root: string, copy: string, recording: string): void {
  const dist = join(copy, "dist");
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build/main.ts"], {
    cwd: copy,
    stdio: "inherit",
  });
  for (const name of fs.readdirSync(dist).filter((other) => other.endsWith(".cjs"))) {
    const code = fs.readFileSync(join(dist, name), "utf8");
    fs.writeFileSync(
      join(dist, name),
      code.replace(/^("use strict";)?/, (directive) => directive + recording),
    );
  }
  // The declarations and the library's entry points are the same with probes as without.
  fs.cpSync(join(root, "dist"), dist, { recursive: true, force: false });
}

/** Gives a byte for each probe of `sources`, which is 1 if it ran. */
export function measure(root: string, sources: readonly SourceFile[], testArguments: readonly string[]) {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "amalgam-coverage-")));
  const [copy, record, preload] = ["project", "record", "recorder.cjs"].map((name) => join(folder, name));
  try {
    fs.writeFileSync(record, Buffer.alloc(sources.flatMap(({ probes }) => probes).length));
    fs.writeFileSync(preload, recorder(record));
    copyWithProbes(root, copy, sources);
    build(root, copy, recorder(record));
    const { status } = spawnSync(process.execPath, ["--import", "tsx", "scripts/test.ts", ...testArguments], {
      cwd: copy,
      env: { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(preload)}` },
      stdio: "inherit",
    });
    return { ran: fs.readFileSync(record), passed: status === 0 };
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
