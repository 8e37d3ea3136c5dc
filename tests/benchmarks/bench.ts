import { type ChildProcess, execFileSync, spawn, spawnSync } from "node:child_process";
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { GENERATION, generateHistory, generateWide, type Sizes } from "./generate.ts";
import type { Workload } from "./workloads.ts";

export type Program = "amalgam" | "mercurial";

export interface Measurement {
  readonly seconds: number;
  /** User and system time, and peak memory. Both need GNU time. */
  readonly cpuSeconds: number;
  readonly megabytes: number;
  /** Everything that the command and its checks printed. */
  readonly result: Buffer;
}

export const EXECUTABLES = {
  amalgam: resolve(__dirname, "../../bin/hg"),
  mercurial: process.env.AMALGAM_REFERENCE_HG ?? "/usr/bin/hg",
};

const GNU_TIME = "/usr/bin/time";

/** The last two settings are Mercurial's fastest. */
const HGRC = `[ui]
username = Test <test@example.com>
interactive = False
[extensions]
histedit =
rebase =
transplant =
keyword =
[rebase]
experimental.inmemory = True
[histedit]
singletransaction = True
`;

function everyExtension(): string {
  const names = readdirSync(resolve(__dirname, "../../extensions"));
  return `[extensions]\n${names.map((name) => `${name} =\n`).join("")}`;
}

export interface BenchOptions {
  readonly nodeOptions: readonly string[];
  /** Enables every bundled extension, for Amalgam alone. */
  readonly allExtensions: boolean;
}

/** Runs workloads in a folder that keeps the generated repositories from one benchmark to the next. */
export class Bench {
  /** Where runs that change a repository happen. It is the same for both programs, since output names it. */
  private readonly scratch: string;

  constructor(
    private readonly folder: string,
    private readonly sizes: Sizes,
    private readonly options: BenchOptions,
  ) {
    mkdirSync(folder, { recursive: true });
    this.scratch = join(folder, `run-${process.pid}`);
    mkdirSync(this.scratch);
    writeFileSync(join(this.scratch, "mercurial.hgrc"), HGRC);
    writeFileSync(join(this.scratch, "amalgam.hgrc"), HGRC + (options.allExtensions ? everyExtension() : ""));
  }

  run(program: Program, workload: Workload): Measurement {
    const cwd = this.placeFor(workload);
    const executable = program === "amalgam" ? [process.execPath, ...this.options.nodeOptions] : [];
    const { output, ...usage } = this.time([...executable, EXECUTABLES[program], ...workload.args], cwd, {
      ...this.env(program),
      ...workload.env,
    });
    // Mercurial inspects the outcome of both, where it is installed.
    const checked = (workload.checks ?? []).map((check) => this.quietly(this.inspector, check, cwd));
    return { ...usage, result: Buffer.concat([output, ...checked]) };
  }

  /** Leaves Amalgam running in a place for the workload. */
  start(workload: Workload, args: readonly string[]): ChildProcess {
    const options = { cwd: this.placeFor(workload), env: this.env("amalgam") };
    return spawn(process.execPath, [EXECUTABLES.amalgam, ...args], {
      ...options,
      stdio: ["ignore", "pipe", "inherit"],
    });
  }

  bareNode(): number {
    return this.time([process.execPath, "-e", "0"], this.scratch, this.env("amalgam")).seconds;
  }

  close(): void {
    rmSync(this.scratch, { recursive: true, force: true });
  }

  private get inspector(): Program {
    return existsSync(EXECUTABLES.mercurial) ? "mercurial" : "amalgam";
  }

  private env(program: Program) {
    const path = `${dirname(process.execPath)}:/usr/bin:/bin`;
    const { HGMODULEPOLICY } = process.env;
    return {
      PATH: path,
      HOME: this.folder,
      HGRCPATH: join(this.scratch, `${program}.hgrc`),
      LC_ALL: "C.UTF-8",
      TZ: "UTC",
      HGMODULEPOLICY,
    };
  }

  private quietly(program: Program, args: readonly string[], cwd: string): Buffer {
    return execFileSync(EXECUTABLES[program], args, {
      cwd,
      env: this.env(program),
      stdio: "pipe",
      maxBuffer: 1 << 30,
    });
  }

  private time(command: readonly string[], cwd: string, env: NodeJS.ProcessEnv) {
    const [outputFile, usageFile] = [join(this.scratch, "output"), join(this.scratch, "usage")];
    const hasTime = process.platform === "linux" && existsSync(GNU_TIME);
    const [executable, ...args] = hasTime
      ? [GNU_TIME, "-o", usageFile, "-f", "%U %S %M", ...command]
      : command;
    const descriptor = openSync(outputFile, "w");
    const started = performance.now();
    const { status, stderr } = spawnSync(executable, args, {
      cwd,
      env,
      stdio: ["ignore", descriptor, "pipe"],
    });
    const seconds = (performance.now() - started) / 1000;
    closeSync(descriptor);
    if (status !== 0) throw new Error(`${command.join(" ")} exited with ${status}\n${stderr}`);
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

  private placeFor({ repository, freshCopy }: Workload): string {
    const original = this.repository(repository);
    if (!freshCopy) return original;
    const copy = join(this.scratch, "repository");
    const source = freshCopy.before ? this.variant(original, freshCopy.before) : original;
    rmSync(copy, { recursive: true, force: true });
    execFileSync("cp", ["-Rp", source, copy]);
    return copy;
  }

  private repository(kind: Workload["repository"]): string {
    const { changesets, files, stack, wide } = this.sizes;
    const name = kind === "wide" ? `wide-${wide}` : `history-${changesets}-${files}-${stack}`;
    return this.cached(join(this.folder, `${name}.${GENERATION}`), (root) => {
      console.error(`generating ${name}`);
      (kind === "wide" ? generateWide : generateHistory)(root, this.sizes);
      this.quietly(this.inspector, ["update", kind === "wide" ? "tip" : "stack"], root);
    });
  }

  private variant(original: string, args: readonly string[]): string {
    return this.cached(`${original}-${args.join("-")}`, (root) => {
      execFileSync("cp", ["-Rp", original, root]);
      this.quietly(this.inspector, args, root);
    });
  }

  /** Builds a repository once, and leaves it at rest: caches written, and every file's time recorded. */
  private cached(path: string, build: (root: string) => void): string {
    if (existsSync(path)) return path;
    const root = join(this.scratch, "building");
    build(root);
    execFileSync("sleep", ["2"]);
    this.quietly(this.inspector, ["status"], root);
    this.quietly(this.inspector, ["debugupdatecaches"], root);
    renameSync(root, path);
    return path;
  }
}
