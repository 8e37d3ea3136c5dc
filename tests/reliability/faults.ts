// Interrupts one operation at its write points, and checks what is left each time.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { relative, resolve } from "node:path";
import type { TestRepository } from "@amalgam/sdk/testing";
import { AMALGAM, MERCURIAL, PROJECT_ROOT } from "../support/programs.ts";
import { cleanUp, findDamage, readState, type State } from "./aftermath.ts";
import { fingerprint, type Image, restoreImage, takeImage } from "./image.ts";
import { verifyWithMercurial } from "./mercurial-batch.ts";
import { buildHistory, type Operation } from "./operations.ts";
import { atWritePoints, type WritePoint } from "./write-points.ts";

export const FAULTS = ["kill", "ENOSPC", "EACCES"] as const;
export type Fault = (typeof FAULTS)[number];

export interface Outcome {
  /** How many write points the fault can strike at. For kills, those that leave different files. */
  readonly points: number;
  readonly tried: number;
  readonly problems: readonly string[];
}

const REASONS = { ENOSPC: "No space left on device", EACCES: "Permission denied" };
const REVLOGS = /^\.hg\/store\/(.*\.[id]|fncache)$/;

/** A copy of the built program that has seen only the wrapped `node:fs`. */
function loadProgram(): typeof import("@amalgam/sdk/testing") {
  const load = createRequire(AMALGAM);
  const file = resolve(PROJECT_ROOT, "dist/amalgam.cjs");
  delete load.cache[file];
  return load(file).loadTesting();
}

const testing = loadProgram();

export async function createRepository(): Promise<TestRepository> {
  const extensions = ["rebase", "histedit", "transplant", "strip", "undo"];
  const repo = await testing.createTestRepository({
    extensions,
    hgrc: "[phases]\npublish = no\n[ui]\ntimeout = 0",
  });
  await buildHistory(repo);
  return repo;
}

export class FaultTrial {
  /** One recovered repository for each distinct store, for Mercurial to verify. */
  private readonly stores = new Map<string, Image>();
  private readonly checked = new Set<string>();

  private constructor(
    private readonly repo: TestRepository,
    private readonly operation: Operation,
    private readonly states: { readonly before: State; readonly after: State },
    private readonly points: readonly (WritePoint & { readonly image: Image })[],
  ) {}

  /** Runs the operation once, undisturbed, and keeps the files as they were before each write. */
  static async prepare(operation: Operation): Promise<FaultTrial> {
    const repo = await createRepository();
    await operation.prepare?.(repo);
    const before = await readState(repo);
    // Every run starts from restored files, so that all of them make the same writes.
    restoreImage(takeImage(repo.root), repo.root);
    const points: (WritePoint & { image: Image })[] = [];
    const note = (point: WritePoint) => points.push({ ...point, image: takeImage(repo.root) });
    await atWritePoints(repo.root, note, () => repo.hg(...operation.args));
    return new FaultTrial(repo, operation, { before, after: await readState(repo) }, points);
  }

  /** Strikes at every `step`th point, starting from `offset`. */
  async run(fault: Fault, step = 1, offset = 0): Promise<Outcome> {
    const indices = this.indicesFor(fault);
    const chosen = indices.filter((_, position) => position % step === offset % step);
    const problems: string[] = [];
    for (const index of chosen) {
      const { call, path, image } = this.points[index];
      const place = `${this.operation.name}, ${fault} at ${index} (${call} ${relative(this.repo.root, path)})`;
      const { left, complaints } =
        fault === "kill" ? { left: image, complaints: [] } : await this.fail(fault, index);
      for (const complaint of [...complaints, ...(await this.examine(left))])
        problems.push(`${place}: ${complaint}`);
    }
    return { points: indices.length, tried: chosen.length, problems };
  }

  /** Has Mercurial, if it is installed, verify what the runs left. Then removes the files. */
  finish(): string[] {
    const roots = [...this.stores].map(([name, image]) => {
      const root = resolve(this.repo.root, "..", name);
      restoreImage(image, root);
      return root;
    });
    const problems = existsSync(MERCURIAL) ? verifyWithMercurial(roots) : [];
    this.repo.close();
    return problems;
  }

  private indicesFor(fault: Fault): number[] {
    const indices = [...this.points.keys()];
    if (fault !== "kill")
      return indices.filter((index) => fault === "EACCES" || this.points[index].needsSpace);
    return [...new Map(indices.map((index) => [fingerprint(this.points[index].image), index])).values()];
  }

  /** A denied call fails once. A disk that fills up takes half of a write, and then stays full. */
  private async fail(
    code: "ENOSPC" | "EACCES",
    index: number,
  ): Promise<{ left: Image; complaints: string[] }> {
    const { repo } = this;
    restoreImage(this.points[0].image, repo.root);
    let count = 0;
    const strike = ({ path, needsSpace, writeHalf }: WritePoint) => {
      const position = count++;
      if (position < index || (position > index && (code === "EACCES" || !needsSpace))) return;
      if (position === index && code === "ENOSPC") writeHalf();
      throw Object.assign(new Error(`${code}: ${REASONS[code]}`), { code, path });
    };
    const { exitCode, stdout, stderr } = await atWritePoints(repo.root, strike, () =>
      repo.run(this.operation.args),
    );
    const isClear = exitCode === 0 || ((stdout + stderr).includes(REASONS[code]) && !/^\s+at /m.test(stderr));
    return { left: takeImage(repo.root), complaints: isClear ? [] : [`unclear failure: ${stdout}${stderr}`] };
  }

  private async examine(left: Image): Promise<string[]> {
    const { repo, operation, states } = this;
    const key = fingerprint(left);
    if (this.checked.has(key)) return [];
    this.checked.add(key);
    const isUnfinished = [...left.keys()].some((name) =>
      /(rebasestate|histedit-state|transplant\/journal)$/.test(name),
    );
    const complaints: string[] = [];
    for (const way of isUnfinished ? (["continue", "abort"] as const) : (["continue"] as const)) {
      restoreImage(left, repo.root);
      try {
        await cleanUp(repo, operation, way);
        complaints.push(...(await findDamage(repo, operation, states.before, states.after)));
      } catch (error) {
        complaints.push((error as Error).message);
      }
      const image = takeImage(repo.root);
      this.stores.set(fingerprint(image, REVLOGS), image);
    }
    return complaints;
  }
}
