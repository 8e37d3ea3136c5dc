// `npm run bench -- --resident`: hgc against both Mercurials under chg, and what only a server has.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { TestPool } from "../support/clients.ts";
import { AMALGAM } from "../support/programs.ts";
import type { Bench } from "./bench.ts";
import { type Contender, quietly } from "./contenders.ts";
import type { Repositories } from "./repositories.ts";
import { timePagesDuringClones } from "./serving.ts";
import { WORKLOADS, type Workload } from "./workloads.ts";

const TARGETS: Readonly<Record<string, number>> = {
  rebase: 10,
  histedit: 25,
  transplant: 6,
  "log-one": 1,
  log: 15,
  "log-graph": 15,
  "log-patch": 15,
  revset: 10,
  annotate: 10,
  status: 8,
  "status-v2": 8,
  update: 3,
};
export const RESIDENT_NAMES = [...Object.keys(TARGETS), "memory", "serve"];

const CHG = "/usr/bin/chg";
/** V8 optimises over several runs, and a working copy is watched from its fourth status on. */
const WARM_UPS = { reading: 20, changing: 6 };
const MOST_IDLE_MEGABYTES = 400;
/** Longer than a worker waits before it gives up what exceeds its share. */
const IDLE_MILLISECONDS = 5000;
const MEMORY_SAMPLES = 5;
const MIXTURE = ["status", "log -l 3", "diff -c .", "bookmark -f mark", "bookmark -d mark"];

export interface ResidentBenchmark {
  readonly bench: Bench;
  readonly repositories: Repositories;
  readonly scratch: string;
  readonly names: readonly string[];
  /** How many commands the server's memory is followed over. */
  readonly commands: number;
  readonly alone: Contender;
  readonly mercurials: readonly Contender[];
  /** Gives a row of the usual table. */
  measure(workload: Workload, ours: Contender, peers: readonly Contender[]): string;
}

function underChg({ name, system, command, env }: Contender, scratch: string): Contender {
  if (!existsSync(CHG)) throw new Error("chg, which comes with Debian's Mercurial, is not installed");
  const server = { CHGHG: command[0], CHGSOCKNAME: join(scratch, `chg-${name}`) };
  return { name: `chg ${name}`, system, command: [CHG], env: { ...env, ...server } };
}

async function idleMegabytes(pool: TestPool): Promise<string> {
  await pause(IDLE_MILLISECONDS);
  const workers = pool.workers();
  if (workers.length === 0) return "0 MB (the workers have left)";
  const sizes = execFileSync("ps", ["-o", "rss=", "-p", workers.join()], { encoding: "utf8" });
  const megabytes = sizes.split("\n").reduce((sum, kilobytes) => sum + Number(kilobytes) * 1024, 0) / 1e6;
  return `${megabytes.toFixed(0)} MB${megabytes > MOST_IDLE_MEGABYTES ? " (missed)" : ""}`;
}

async function measureMemory(
  { repositories, scratch, commands }: ResidentBenchmark,
  ours: Contender,
  pool: TestPool,
) {
  const cwd = join(scratch, "mixture");
  execFileSync("cp", ["-Rp", repositories.of("history", ours), cwd]);
  const [first] = pool.workers();
  const samples = [await idleMegabytes(pool)];
  const each = Math.ceil(commands / MEMORY_SAMPLES);
  for (let count = 1; count <= each * MEMORY_SAMPLES; count++) {
    quietly(ours, MIXTURE[(count - 1) % MIXTURE.length].split(" "), cwd);
    if (count % each === 0) samples.push(await idleMegabytes(pool));
  }
  const replaced = first !== undefined && pool.workers()[0] !== first ? " (its worker was replaced)" : "";
  return `idle server: ${samples[0]} after the work above; after each ${each} further commands ${samples.slice(1).join(", ")}${replaced}`;
}

function compare(benchmark: ResidentBenchmark, ours: Contender, peers: readonly Contender[]): void {
  const headings = ["work", "hgc", ...peers.map(({ name }) => name), "ratio", "target", "beside"];
  console.log([headings, headings.map(() => "---")].map((cells) => `| ${cells.join(" | ")} |`).join("\n"));
  for (const workload of WORKLOADS.filter(({ name }) => TARGETS[name] && benchmark.names.includes(name))) {
    try {
      const warmUps = workload.changes ? WARM_UPS.changing : WARM_UPS.reading;
      for (let run = 0; run < warmUps; run++) benchmark.bench.run(ours, workload);
      const cells = benchmark
        .measure({ ...workload, target: TARGETS[workload.name] }, ours, peers)
        .split(" | ");
      // The CPU time and the memory are only the client's.
      console.log(cells.toSpliced(2, 2).join(" | "));
    } catch (error) {
      console.error(`${workload.name} failed: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
}

export async function measureResident(benchmark: ResidentBenchmark): Promise<void> {
  const { alone, names, scratch, repositories } = benchmark;
  const peers = benchmark.mercurials.map((mercurial) => underChg(mercurial, scratch));
  const pool = new TestPool();
  const ours = { ...alone, command: [`${AMALGAM}c`], env: { ...alone.env, ...pool.env("hgc") } };
  try {
    compare(benchmark, ours, peers);
    if (names.includes("memory")) console.log(`\n${await measureMemory(benchmark, ours, pool)}`);
  } finally {
    pool.close();
    for (const { env } of peers) spawnSync(CHG, ["--kill-chg-daemon"], { env });
  }
  if (!names.includes("serve")) return;
  console.log(`\n${await timePagesDuringClones(alone, repositories.of("history", alone), scratch)}`);
}
