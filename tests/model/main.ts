// `npm run model -- --seeds A-B [--hg PATH] [--jobs N] [--out FOLDER] [--shrink PATTERN]`
//
// Plays every seed, groups the failures by kind, and writes a shrunk script for each kind. `--shrink` limits the
// shrinking, which is slow, to the kinds that match.
import { type ChildProcess, fork } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { AMALGAM, hasMercurial7, PROJECT_ROOT } from "../support/programs.ts";
import type { Failure } from "./scenario.ts";
import type { Job, Report } from "./worker.ts";

const PATIENCE_MILLISECONDS = 300_000;

const { values: options } = parseArgs({
  options: {
    seeds: { type: "string", default: "1-100" },
    hg: { type: "string", default: AMALGAM },
    jobs: { type: "string", default: "1" },
    out: { type: "string", default: join(PROJECT_ROOT, ".cache/model") },
    shrink: { type: "string", default: "." },
  },
});

class Worker {
  private child: ChildProcess | undefined;

  /** Gives nothing if the process hangs or dies. The next job then gets a new one. */
  ask(job: Job): Promise<Report | undefined> {
    this.child ??= fork(join(PROJECT_ROOT, "tests/model/worker.ts"), [resolve(options.hg)]);
    const { child } = this;
    return new Promise((done) => {
      const timer = setTimeout(() => child.kill("SIGKILL"), PATIENCE_MILLISECONDS);
      const finish = (report?: Report) => {
        clearTimeout(timer);
        child.removeAllListeners("exit").removeAllListeners("message");
        if (!report) this.child = undefined;
        done(report);
      };
      child.on("exit", () => finish()).on("message", finish);
      child.send(job);
    });
  }

  close(): void {
    this.child?.disconnect();
  }
}

async function shareOut<Item>(
  workers: Worker[],
  items: Item[],
  work: (worker: Worker, item: Item) => Promise<void>,
) {
  const waiting = items.values();
  await Promise.all(
    workers.map(async (worker) => {
      for (const item of waiting) await work(worker, item);
    }),
  );
}

function printCounts(counts: Map<string, Map<string, number>>): void {
  for (const [row, outcomes] of [...counts].sort()) {
    const cells = [...outcomes]
      .sort(([, left], [, right]) => right - left)
      .map(([name, count]) => `${count} ${name}`);
    console.log(`${row.padEnd(22)} ${cells.join("; ")}`);
  }
}

async function main(): Promise<void> {
  if (!/^\d+(-\d+)?(,\d+(-\d+)?)*$/.test(options.seeds) || !(Number(options.jobs) >= 1)) {
    throw new Error("give --seeds as 1-100 or 3,7,20-30, and --jobs as a number");
  }
  const seeds = options.seeds.split(",").flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, at) => first + at);
  });
  if (!hasMercurial7) console.log("SKIPPED: Mercurial 7, which is not installed. 6.3 takes its steps.");
  const workers = Array.from({ length: Number(options.jobs) }, () => new Worker());
  const counts = new Map<string, Map<string, number>>();
  const failures = new Map<string, Failure[]>();
  const hung: number[] = [];
  const started = Date.now();

  await shareOut(workers, seeds, async (worker, seed) => {
    const report = await worker.ask({ seed });
    if (!report) hung.push(seed);
    for (const [row, outcome] of report?.counts ?? []) {
      const outcomes = counts.get(row) ?? new Map();
      counts.set(row, outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1));
    }
    const failure = report?.failure;
    if (!failure) return;
    if (!failures.has(failure.kind)) console.log(`seed ${seed}: ${failure.kind}`);
    failures.set(failure.kind, [...(failures.get(failure.kind) ?? []), failure]);
  });
  printCounts(counts);
  const failed = [...failures.values()].flat().length + hung.length;
  console.log(`\n${seeds.length} seeds in ${Math.round((Date.now() - started) / 1000)} s: ${failed} failed`);
  if (hung.length > 0) console.log(`hung or died: seeds ${hung.join(" ")}`);

  await shareOut(workers, [...failures].sort(), async (worker, [kind, found]) => {
    const [shortest] = [...found].sort((left, right) => left.script.length - right.script.length);
    const shrunk = new RegExp(options.shrink).test(kind) ? await worker.ask({ shrink: shortest }) : undefined;
    const { script, detail, scenario } = shrunk?.failure ?? shortest;
    const path = join(options.out, `${scenario.seed}-${kind.replace(/\W+/g, "-").replace(/-$/, "")}.sh`);
    mkdirSync(options.out, { recursive: true });
    writeFileSync(path, script, { mode: 0o755 });
    const examples = found.slice(0, 8).map((each) => each.scenario.seed);
    console.log(
      `\n${found.length} × ${kind} (seeds ${examples.join(" ")})\n  ${detail.trim().slice(0, 400)}\n  ${path}`,
    );
  });
  for (const worker of workers) worker.close();
  process.exitCode = failed > 0 ? 1 : 0;
}

main();
