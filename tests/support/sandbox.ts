import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { sharedPoolEnvironment } from "./clients.ts";
import { forkedMercurial } from "./forked-mercurial.ts";
import { PROGRAMS, type Program } from "./programs.ts";

export * from "./programs.ts";

const BASE_HGRC = `[ui]
username = Test <test@example.com>
interactive = False
detailed-exit-code = True
merge = :merge
[devel]
default-date = 0 0
`;

/** A temporary folder with a fixed environment, in which shell scripts run any of the programs as `hg`. */
export class Sandbox {
  private readonly home = realpathSync(mkdtempSync(join(tmpdir(), "amalgam-test-")));
  /** Where scripts start. */
  readonly path = join(this.home, "work");

  /** Must be called inside a test, whose end removes the folder. */
  constructor(hgrc = "") {
    onTestFinished(() => rmSync(this.home, { recursive: true, force: true }));
    mkdirSync(this.path);
    writeFileSync(join(this.home, "hgrc"), BASE_HGRC + hgrc);
    for (const [program, executable] of Object.entries(PROGRAMS)) {
      mkdirSync(join(this.home, program));
      symlinkSync(executable, join(this.home, program, "hg"));
    }
  }

  env(program: Program = "amalgam") {
    return {
      PATH: `${join(this.home, program)}:${dirname(process.execPath)}:/usr/bin:/bin`,
      HOME: this.home,
      HGRCPATH: join(this.home, "hgrc"),
      HGEDITOR: "true",
      HGENCODING: "utf-8",
      LC_ALL: "C.UTF-8",
      // Some of Mercurial's output follows the order of a Python set.
      PYTHONHASHSEED: "0",
      TZ: "UTC",
      COLUMNS: "80",
      ...sharedPoolEnvironment(),
    };
  }

  /** Runs a script. Its output has both streams, one character for each byte, and `$ROOT` for the folder. */
  attempt(script: string, program: Program = "amalgam") {
    const { stdout, status } = spawnSync("sh", ["-c", `exec 2>&1\n${script}`], {
      cwd: this.path,
      env: this.env(program),
      encoding: "latin1",
      maxBuffer: 1 << 28,
      timeout: 150_000,
    });
    return { output: stdout.replaceAll(this.path, "$ROOT"), status };
  }

  /** Runs a script whose every command must succeed, and gives its output. */
  run(script: string, program: Program = "amalgam") {
    const { output, status } = this.attempt(`set -e\n${script}`, program);
    if (status !== 0) throw new Error(`${program} failed with ${status}:\n${script}\n--- output\n${output}`);
    return output;
  }

  /** Runs each line in one shell, and gives the commands with their output and non-zero exit codes. */
  transcript(lines: string, program: Program = "amalgam") {
    const steps = lines
      .split("\n")
      .map((line) => line.trim())
      .filter((line) => line !== "")
      .map((line) => `printf '$ %s\\n' '${line.replaceAll("'", "'\\''")}'\n{ ${line}\n} || echo "[$?]"`);
    if (program !== "amalgam")
      steps.unshift(`PATH='${forkedMercurial(PROGRAMS[program], this.env(program))}':$PATH`);
    return this.attempt(steps.join("\n"), program).output;
  }
}
