// Interrupts one operation at its write points, and checks what each program's recovery leaves.
import { relative } from "node:path";
import type { Program } from "../support/programs.ts";
import {
  cleanUp,
  findDamage,
  finishStrip,
  hasResolution,
  readState,
  STATE_FILES,
  type State,
  type Way,
} from "./aftermath.ts";
import { fingerprint, type Image } from "./image.ts";
import { createRepository, type Operation } from "./operations.ts";
import { type Crash, INSTALLED, Workbench } from "./workbench.ts";
import { atWritePoints, type WritePoint } from "./write-points.ts";

export const FAULTS = ["kill", "ENOSPC", "EACCES"] as const;
export type Fault = (typeof FAULTS)[number];

export interface Outcome {
  /** How many write points the fault can strike at. For kills, those that leave different files. */
  readonly points: number;
  readonly tried: number;
  /** How many times a Mercurial recovered. */
  readonly byMercurial: number;
  readonly problems: readonly string[];
}

const REASONS = { ENOSPC: "No space left on device", EACCES: "Permission denied" };
/** The undo log looks at the working copy's parent first, which may be set aside, or behind half an index entry. */
const HARMLESS =
  /^(\(verify step skipped|warning: (ignoring unknown working parent|index 00changelog is)).*\n/gm;
const JOURNAL = ".hg/store/journal";
const isHistory = (name: string) =>
  /^\.hg\/store\/(.*\.[id]|fncache)$/.test(name) && !name.includes(".backup.");
/** Without a journal, nothing but a rollback reads the records of transactions. */
const isRead = (name: string) => !/^\.hg\/(store\/(data\/)?)?((journal|undo)(\.|$)|w?lock$)/.test(name);

export function canRun({ program, needs }: Operation): boolean {
  return [program, needs].every((one) => one === undefined || INSTALLED.includes(one));
}

export class FaultTrial {
  private readonly seen = new Set<string>();
  private readonly known: State[] = [];
  private byMercurial = 0;

  private constructor(
    private readonly bench: Workbench,
    private readonly operation: Operation,
    private readonly start: Image,
    private readonly crashes: readonly Crash[],
  ) {}

  /** Runs the operation once, undisturbed, and keeps the files as they were before each write. */
  static async prepare(operation: Operation): Promise<FaultTrial> {
    const bench = new Workbench(await createRepository(operation.hgrc));
    await operation.prepare?.(bench);
    const start = bench.save();
    bench.restore(start);
    const crashes = await bench.crashes(
      operation.program ?? "amalgam",
      operation.args,
      "",
      operation.exitCode,
    );
    const trial = new FaultTrial(bench, operation, start, crashes);
    for (const image of [start, bench.save()]) await trial.learnFrom(image);
    return trial;
  }

  /** Strikes at every `step`th point, starting from `offset`. */
  async run(fault: Fault, step = 1, offset = 0): Promise<Outcome> {
    const indices = this.indicesFor(fault);
    const first = offset % Math.min(step, indices.length);
    const chosen = indices.filter((_, position) => position % step === first);
    const problems: string[] = [];
    this.byMercurial = 0;
    for (const index of chosen) {
      const { call, path, image } = this.crashes[index];
      const file = relative(this.bench.repo.root, path).slice(0, 80);
      const { left, complaints } =
        fault === "kill" ? { left: image, complaints: [] } : await this.fail(fault, index);
      for (const complaint of [...complaints, ...(await this.recoverFrom(left))])
        problems.push(`${this.operation.name}, ${fault} at ${index} (${call} ${file}): ${complaint}`);
    }
    return { points: indices.length, tried: chosen.length, byMercurial: this.byMercurial, problems };
  }

  close(): void {
    this.bench.repo.close();
  }

  /** Notes an undisturbed state as a right one, and what each way to end it gives. */
  private async learnFrom(image: Image): Promise<void> {
    const { repo } = this.bench;
    for (const way of waysToEnd(image)) {
      this.bench.restore(image);
      await repo.run(["recover"]);
      this.known.push(await readState(repo));
      await cleanUp(repo, this.operation, way);
      this.known.push(await readState(repo));
    }
  }

  private indicesFor(fault: Fault): number[] {
    const indices = [...this.crashes.keys()];
    if (fault === "kill")
      return [...new Map(indices.map((index) => [fingerprint(this.crashes[index].image), index])).values()];
    if (this.operation.program) return [];
    return indices.filter((index) => canStrike(fault, this.crashes[index]));
  }

  /** A denied call fails once. A disk that fills up takes half of a write, and then stays full. */
  private async fail(
    code: "ENOSPC" | "EACCES",
    index: number,
  ): Promise<{ left: Image; complaints: string[] }> {
    const { bench, operation } = this;
    bench.restore(this.start);
    let count = 0;
    const strike = ({ path, needsSpace, writeHalf }: WritePoint) => {
      const position = count++;
      if (position < index || (position > index && (code === "EACCES" || !needsSpace))) return;
      if (position === index && code === "ENOSPC") writeHalf();
      throw Object.assign(new Error(`${code}: ${REASONS[code]}`), { code, path });
    };
    const { exitCode, stdout, stderr } = await atWritePoints(bench.repo.root, strike, () =>
      bench.repo.run(operation.args),
    );
    const namesCause = (stdout + stderr).includes(REASONS[code]) && !/^\s+at /m.test(stderr);
    const isClear = exitCode === (operation.exitCode ?? 0) || namesCause;
    return { left: bench.save(), complaints: isClear ? [] : [`unclear failure: ${stdout}${stderr}`] };
  }

  private isNew(kind: string, image: Image, isChosen?: (name: string) => boolean): boolean {
    const key = `${kind} ${fingerprint(image, isChosen)}`;
    return !this.seen.has(key) && Boolean(this.seen.add(key));
  }

  private async recoverFrom(left: Image): Promise<string[]> {
    const { bench, operation } = this;
    if (!left.has(JOURNAL)) return this.examine(left);
    const complaints: string[] = [];
    for (const program of operation.recoverers ?? INSTALLED) {
      // Mercurial's recover reads only the journal and the files that it names.
      if (
        program !== "amalgam" &&
        !this.isNew(program, left, (name) => isRead(name) || name.startsWith(JOURNAL))
      )
        continue;
      bench.restore(left);
      const found = await this.recoverWith(program);
      complaints.push(...found.map((complaint) => `recovered by ${program}: ${complaint}`));
    }
    return complaints;
  }

  private async recoverWith(program: Program): Promise<string[]> {
    if (program !== "amalgam") this.byMercurial++;
    const { exitCode, stderr } = await this.bench.run(program, ["recover"]);
    if (exitCode !== 0 || stderr.replace(HARMLESS, "") !== "") return [`recover said ${stderr}`];
    return this.examine(this.bench.save());
  }

  private async examine(recovered: Image): Promise<string[]> {
    const { bench, operation } = this;
    const { repo } = bench;
    if (!this.isNew("recovered", recovered, isRead)) return [];
    const complaints: string[] = [];
    for (const way of waysToEnd(recovered)) {
      bench.restore(recovered);
      const found: string[] = [];
      try {
        await finishStrip(repo);
        if (operation.hasResolution && !(await hasResolution(repo))) found.push("lost the resolution");
        await cleanUp(repo, operation, way);
        found.push(
          ...(await findDamage(repo, operation, this.known)),
          ...(await this.verifyWithMercurials()),
        );
      } catch (error) {
        found.push((error as Error).message);
      }
      complaints.push(
        ...found.map((complaint) => (way === "abort" ? `after --abort: ${complaint}` : complaint)),
      );
    }
    return complaints;
  }

  private async verifyWithMercurials(): Promise<string[]> {
    if (!this.isNew("verified", this.bench.save(), isHistory)) return [];
    const complaints: string[] = [];
    for (const program of INSTALLED.filter((one) => one !== "amalgam")) {
      const { exitCode, stdout, stderr } = await this.bench.run(program, ["verify", "--quiet"]);
      if (exitCode !== 0 || stderr !== "") complaints.push(`${program} verify: ${stdout}${stderr}`);
    }
    return complaints;
  }
}

function canStrike(code: "ENOSPC" | "EACCES", { call, path, needsSpace }: Crash): boolean {
  // Only a call that takes a name can be denied.
  if (code === "EACCES") return call !== "write" && call !== "fsync";
  // A temporary file that cannot be made leaves the same as one that cannot be written, which is the next point.
  return needsSpace === true && !(call === "open" && path.endsWith("~"));
}

function waysToEnd(image: Image): Way[] {
  return Object.values(STATE_FILES).some((file) => image.has(file)) ? ["continue", "abort"] : ["continue"];
}
