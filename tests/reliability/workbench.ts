// A temporary repository in which any of the three programs runs quickly, and can be watched as it writes.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import type { RunResult, TestRepository } from "../../packages/sdk/src/testing.ts";
import { AMALGAM, PROGRAMS, PROJECT_ROOT, type Program } from "../support/programs.ts";
import { WarmMercurial, type Watch } from "../support/warm-mercurial.ts";
import { type Image, restoreImage, takeImage } from "./image.ts";
import { atWritePoints } from "./write-points.ts";

const ALL = Object.keys(PROGRAMS) as Program[];
export const INSTALLED = ALL.filter((program) => existsSync(PROGRAMS[program]));

/** Every order of two programs of which one or both are ours. */
export const PAIRS = ALL.flatMap((first) =>
  ALL.filter((second) => first === "amalgam" || second === "amalgam").map((second) => ({ first, second })),
);

/** What a process would leave if it died just before one of its writes. */
export interface Crash {
  readonly call: string;
  readonly path: string;
  readonly needsSpace?: boolean;
  readonly image: Image;
}

const SETTINGS = `[phases]
publish = no
[ui]
timeout = 0
[storage]
dirstate-v2.slow-path = allow
revlog.persistent-nodemap.slow-path = allow
`;

/** A copy of the built program that has seen only the wrapped `node:fs`. */
function loadProgram(): typeof import("../../packages/sdk/src/testing.ts") {
  const load = createRequire(AMALGAM);
  const file = resolve(PROJECT_ROOT, "dist/amalgam.cjs");
  delete load.cache[file];
  return load(file).loadTesting();
}

const testing = loadProgram();
const mercurials = new Map<Program, WarmMercurial>();

export async function createEmptyRepository(hgrc = ""): Promise<TestRepository> {
  const extensions = ["rebase", "histedit", "transplant", "strip", "share", "undo"];
  const repo = await testing.createTestRepository({ extensions, hgrc: SETTINGS + hgrc });
  repo.write("../mercurial.rc", "%include .hgrc\n[extensions]\nundo = !\n");
  return repo;
}

export class Workbench {
  constructor(readonly repo: TestRepository) {}

  /** @param cwd Relative to the root. */
  run(program: Program, args: readonly string[], cwd = ""): Promise<RunResult> {
    return program === "amalgam" ? this.repo.run(args, { cwd }) : this.runMercurial(program, args, cwd);
  }

  /** Gives both streams of a command that must succeed. */
  async hg(program: Program, args: readonly string[], cwd = ""): Promise<string> {
    const { exitCode, stdout, stderr } = await this.run(program, args, cwd);
    if (exitCode !== 0)
      throw new Error(`${program} ${args.join(" ")} exited with ${exitCode}\n${stdout}${stderr}`);
    return stdout + stderr;
  }

  /** Runs a command to its end, and keeps the files as they were before each write. */
  async crashes(program: Program, args: readonly string[], cwd = "", exitCode = 0): Promise<Crash[]> {
    const { root } = this.repo;
    const crashes: Crash[] = [];
    const before = (point: Omit<Crash, "image">) => void crashes.push({ ...point, image: takeImage(root) });
    const result = await (program === "amalgam"
      ? atWritePoints(root, before, () => this.run(program, args, cwd))
      : this.runMercurial(program, args, cwd, { folder: root, before }));
    if (result.exitCode !== exitCode)
      throw new Error(`${program} ${args.join(" ")} exited with ${result.exitCode}\n${result.stderr}`);
    return crashes;
  }

  /** Leaves the files of a command that died at the last moment before its transaction was final. */
  async killLate(program: Program, args: readonly string[], cwd = ""): Promise<void> {
    const last = (await this.crashes(program, args, cwd)).findLast(({ image }) =>
      image.has(".hg/store/journal"),
    );
    if (!last) throw new Error(`${args.join(" ")} opened no transaction`);
    this.restore(last.image);
  }

  save(): Image {
    return takeImage(this.repo.root);
  }

  restore(image: Image): void {
    restoreImage(image, this.repo.root);
  }

  private runMercurial(
    program: Program,
    args: readonly string[],
    cwd: string,
    watch?: Watch,
  ): Promise<RunResult> {
    const { root } = this.repo;
    const mercurial = mercurials.get(program) ?? new WarmMercurial(PROGRAMS[program]);
    mercurials.set(program, mercurial);
    const env = {
      PATH: process.env.PATH ?? "",
      HGRCPATH: join(dirname(root), "mercurial.rc"),
      HGEDITOR: "true",
    };
    return mercurial.run(args, { cwd: resolve(root, cwd), env, watch });
  }
}
