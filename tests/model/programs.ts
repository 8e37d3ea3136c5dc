// Runs commands cheaply: ours in this process, and Mercurial's in forks of a warm Python.
import { spawn, spawnSync } from "node:child_process";
import { readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import type { RunResult, TestRepository } from "../../packages/sdk/src/testing.ts";
import { chosenClient, TestPool } from "../support/clients.ts";
import { hasMercurial7, MERCURIAL, MERCURIAL_7, PROJECT_ROOT } from "../support/programs.ts";

export const FIXTURES = join(PROJECT_ROOT, "tests/model/fixtures");
export type Version = "hg6" | "hg7";

export interface Call {
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  readonly input: string;
}

const load = createRequire(`${FIXTURES}/`);

class WarmMercurial {
  private readonly child;
  private readonly answers;

  constructor(executable: string) {
    const [python, ...flags] = readFileSync(executable, "utf8").split("\n")[0].slice(2).trim().split(" ");
    this.child = spawn(python, [...flags, join(FIXTURES, "../warm_mercurial.py")], {
      env: { PATH: "/usr/bin:/bin", PYTHONHASHSEED: "0" },
      stdio: ["pipe", "pipe", "inherit"],
    });
    this.answers = createInterface(this.child.stdout)[Symbol.asyncIterator]();
  }

  async ask<Answer>(request: object): Promise<Answer> {
    this.child.stdin.write(`${JSON.stringify(request)}\n`);
    return JSON.parse((await this.answers.next()).value);
  }

  close(): void {
    this.child.stdin.end();
  }
}

export class Programs {
  readonly mercurial: Record<Version, WarmMercurial>;
  private readonly client = chosenClient();
  private readonly pool = this.client && new TestPool();

  private constructor(
    private readonly executable: string,
    private readonly runner: TestRepository,
    private readonly writes: { watch(top?: string, before?: (count: number) => void): void },
  ) {
    const hg6 = new WarmMercurial(MERCURIAL);
    this.mercurial = { hg6, hg7: hasMercurial7 ? new WarmMercurial(MERCURIAL_7) : hg6 };
  }

  /** @param executable The `bin/hg` of any build, which is used through its `amalgam-hg/testing`. */
  static async start(executable: string): Promise<Programs> {
    // The program keeps each function of `node:fs` that it has used, so the wrappers go in first.
    const writes = load("./writes.cjs");
    const testing = load(join(dirname(realpathSync(executable)), "../dist/amalgam.cjs")).loadTesting();
    return new Programs(executable, await testing.createTestRepository(), writes);
  }

  /** @param beforeWrite Is called with the number of each change to a repository, just before it is made. */
  async amalgam({ args, ...options }: Call, beforeWrite?: (count: number) => void): Promise<RunResult> {
    if (this.client && !beforeWrite) return this.amalgamProcess({ args, ...options });
    if (beforeWrite) this.writes.watch(options.env.T, beforeWrite);
    try {
      return await this.runner.run(args, options);
    } catch (error) {
      return { exitCode: 255, stdout: "", stderr: String((error as Error).stack) };
    } finally {
      this.writes.watch();
    }
  }

  /** In a process of its own, which a real signal can reach. One that is given code to preload uses no client. */
  amalgamProcess({ args, cwd, env: given, input }: Call): RunResult {
    const client = given.NODE_OPTIONS ? undefined : this.client;
    const env = { ...given, ...(client && this.pool?.env(client)) };
    const program = `${this.executable}${client === "hgc" ? "c" : ""}`;
    const words = ["-c", 'export HG_PID=$$; exec "$0" "$@"', program, ...args];
    const { status, stdout, stderr } = spawnSync("/bin/sh", words, { cwd, env, input, encoding: "utf8" });
    return { exitCode: status ?? -1, stdout, stderr };
  }

  close(): void {
    this.runner.close();
    this.pool?.close();
    for (const mercurial of Object.values(this.mercurial)) mercurial.close();
  }
}
