import { type ChildProcess, execFileSync, spawn, spawnSync } from "node:child_process";
import { closeSync, existsSync, openSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Contender, quietly } from "./contenders.ts";
import type { Repositories } from "./repositories.ts";
import { BUSIEST_FILE, type Workload } from "./workloads.ts";

export interface Measurement {
  readonly seconds: number;
  /** User and system time, and peak memory. Both need GNU time. */
  readonly cpuSeconds: number;
  readonly megabytes: number;
  readonly output: Buffer;
}

const GNU_TIME = "/usr/bin/time";
/** Writes microseconds to descriptor 3. Starting a program from this large process would add several milliseconds. */
const STOPWATCH = `from=$EPOCHREALTIME; "$@" 3>&- || exit; to=$EPOCHREALTIME; echo $((\${to/[.,]} - \${from/[.,]})) >&3`;

/** Times whole processes. */
export class Bench {
  /** Where runs that change a repository happen. It is the same for all programs, since output names it. */
  private readonly copy: string;

  constructor(
    private readonly scratch: string,
    private readonly repositories: Repositories,
  ) {
    this.copy = join(scratch, "repository");
  }

  run(contender: Contender, workload: Workload): Measurement {
    const given = contender.system === "hg" ? workload.args : (workload.elsewhere?.[contender.system] ?? []);
    const args = given.map((word) => (word === BUSIEST_FILE ? this.repositories.busiestFile() : word));
    const env = { ...contender.env, ...workload.env };
    return this.time([...contender.command, ...args], this.placeFor(contender, workload), env);
  }

  /** What the workload's checks print about the last run. */
  inspect(inspector: Contender, { checks = [] }: Workload): Buffer {
    return Buffer.concat(checks.map((check) => quietly(inspector, check, this.copy)));
  }

  /** Leaves a program running in a place for the workload. */
  start(contender: Contender, workload: Workload, args: readonly string[]): ChildProcess {
    const [executable, ...words] = [...contender.command, ...args];
    const cwd = this.placeFor(contender, workload);
    return spawn(executable, words, { cwd, env: contender.env, stdio: ["ignore", "pipe", "inherit"] });
  }

  bareNode(): number {
    return this.time([process.execPath, "-e", "0"], this.scratch, {}).seconds;
  }

  time(command: readonly string[], cwd: string, env: NodeJS.ProcessEnv): Measurement {
    const [outputFile, usageFile] = [join(this.scratch, "output"), join(this.scratch, "usage")];
    const hasTime = process.platform === "linux" && existsSync(GNU_TIME);
    const measured = hasTime ? [GNU_TIME, "-o", usageFile, "-f", "%U %S %M", ...command] : command;
    const descriptor = openSync(outputFile, "w");
    const { status, stderr, output } = spawnSync("/bin/bash", ["-c", STOPWATCH, "bash", ...measured], {
      cwd,
      env,
      stdio: ["ignore", descriptor, "pipe", "pipe"],
    });
    closeSync(descriptor);
    if (status !== 0) throw new Error(`${command.join(" ")} exited with ${status}\n${stderr}`);
    const seconds = Number(output[3]) / 1e6;
    if (!(seconds > 0)) throw new Error("the benchmark needs bash 5 or later");
    const [user, system, kilobytes] = hasTime
      ? readFileSync(usageFile, "utf8").split(" ").map(Number)
      : [NaN, NaN, NaN];
    return {
      seconds,
      cpuSeconds: user + system,
      megabytes: kilobytes / 1024,
      output: readFileSync(outputFile),
    };
  }

  private placeFor(contender: Contender, { repository, before, variant, changes }: Workload): string {
    const plain = this.repositories.of(repository, contender, before);
    const original = variant ? this.repositories.varied(plain, variant) : plain;
    if (!changes) return original;
    rmSync(this.copy, { recursive: true, force: true });
    execFileSync("cp", ["-Rp", original, this.copy]);
    // git records inode numbers, and would first have to read every file of a copy.
    if (contender.system !== "hg") quietly(contender, ["status"], this.copy);
    // Otherwise a run that flushes a file would pay for writing the copy.
    execFileSync("sync", []);
    return this.copy;
  }
}
