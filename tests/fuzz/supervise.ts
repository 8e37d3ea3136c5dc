import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

/** A case takes some tens of milliseconds. */
const PATIENCE_MILLISECONDS = 20_000;

/** Runs a target's cases in a process that can be killed, and gives the failures. It goes on after a crash. */
export async function fuzzTarget(projectRoot: string, name: string, first: number, last: number) {
  const failures: string[] = [];
  const folder = mkdtempSync(join(tmpdir(), "amalgam-fuzz-"));
  try {
    for (let next = first; next <= last; ) {
      const args = [
        "--max-old-space-size=512",
        "--import=tsx",
        "tests/fuzz/worker.ts",
        name,
        `${next}`,
        `${last}`,
      ];
      const env = { PATH: process.env.PATH, TMPDIR: folder };
      const worker = spawn(process.execPath, args, {
        cwd: projectRoot,
        env,
        stdio: ["ignore", "pipe", "inherit"],
      });
      const closed = once(worker, "close");
      const watchdog = setTimeout(() => worker.kill("SIGKILL"), PATIENCE_MILLISECONDS);
      let current: number | undefined;
      for await (const line of createInterface(worker.stdout)) {
        const { started = current, failure } = JSON.parse(line);
        current = started;
        if (failure) failures.push(failure);
        watchdog.refresh();
      }
      const [status, signal] = await closed;
      clearTimeout(watchdog);
      if (current === undefined) throw new Error(`the seeds of ${name} could not be made`);
      if (status !== 0) failures.push(`${name} ${current}: ${signal === "SIGKILL" ? "hung" : "crashed"}`);
      next = current + 1;
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return failures;
}
