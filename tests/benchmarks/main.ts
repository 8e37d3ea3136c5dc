import { existsSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { Bench, EXECUTABLES, type Measurement } from "./bench.ts";
import { measureNodemap } from "./nodemap.ts";
import { timePreviews } from "./preview.ts";
import { WORKLOADS, type Workload } from "./workloads.ts";

const NAMES = [...WORKLOADS.map((workload) => workload.name), "preview", "nodemap"];

const USAGE = `npm run bench -- [OPTION]... [WORKLOAD]...

Times Amalgam and Mercurial in turns, and reports medians once their results agree.

workloads: ${NAMES.join(" ")}

  --runs N         timed runs of each program (3)
  --alone          time only Amalgam, and compare nothing
  --all-extensions enable every bundled extension in Amalgam
  --profile DIR    write a V8 CPU profile of each of Amalgam's runs
  --changesets N   (20000)
  --files N        (3000)
  --stack N        draft changesets (50)
  --wide N         files in the repository for status (50000)
  --folder DIR     where the generated repositories are kept (amalgam-bench in the temporary folder)`;

function readArguments() {
  const text = (fallback: string) => ({ type: "string", default: fallback }) as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      runs: text("3"),
      changesets: text("20000"),
      files: text("3000"),
      stack: text("50"),
      wide: text("50000"),
      folder: text(join(tmpdir(), "amalgam-bench")),
      profile: { type: "string" },
      alone: { type: "boolean" },
      "all-extensions": { type: "boolean", default: false },
      help: { type: "boolean" },
    },
  });
  const count = (name: "runs" | "changesets" | "files" | "stack" | "wide") => {
    if (!/^[1-9]\d*$/.test(values[name])) throw new Error(`--${name} needs a positive number`);
    return Number(values[name]);
  };
  const unknown = positionals.find((name) => !NAMES.includes(name));
  if (unknown) throw new Error(`no workload is called ${unknown}\n\n${USAGE}`);
  const sizes = {
    changesets: count("changesets"),
    files: count("files"),
    stack: count("stack"),
    wide: count("wide"),
  };
  return { ...values, runs: count("runs"), sizes, names: positionals.length > 0 ? positionals : NAMES };
}

function median(values: readonly number[]): number {
  const sorted = [...values].sort((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function summarise(runs: readonly Measurement[]) {
  const seconds = median(runs.map((run) => run.seconds));
  const cpu = median(runs.map((run) => run.cpuSeconds));
  const memory = Math.max(...runs.map((run) => run.megabytes));
  return { seconds, cells: [`${seconds.toFixed(3)} s`, `${cpu.toFixed(2)} s`, `${memory.toFixed(0)} MB`] };
}

function row(cells: readonly string[]): string {
  return `| ${cells.join(" | ")} |`;
}

function requireSame(first: Buffer, other: Buffer): void {
  if (first.equals(other)) return;
  const [left, right] = [first, other].map((result) => result.toString("latin1").split("\n"));
  const found = left.findIndex((text, line) => text !== right[line]);
  const line = found < 0 ? left.length : found;
  throw new Error(
    `the results differ at line ${line + 1}:\n  Amalgam: ${left[line]}\n  other:   ${right[line]}`,
  );
}

function measure(bench: Bench, workload: Workload, runs: number, alone: boolean): string {
  // The first two runs of a command write its code cache, as they would on any installation.
  bench.run("amalgam", { ...workload, checks: [] });
  const { result } = bench.run("amalgam", workload);
  const [ours, theirs]: Measurement[][] = [[], []];
  for (let turn = 0; turn < runs; turn++) {
    if (!alone) theirs.push(bench.run("mercurial", workload));
    ours.push(bench.run("amalgam", workload));
    for (const run of [...ours, ...theirs]) requireSame(result, run.result);
  }
  const amalgam = summarise(ours);
  if (alone) return row([workload.name, ...amalgam.cells]);
  const mercurial = summarise(theirs);
  const ratio = mercurial.seconds / amalgam.seconds;
  const target = workload.target ? `${workload.target}×${ratio < workload.target ? " (missed)" : ""}` : "";
  return row([workload.name, ...amalgam.cells, ...mercurial.cells, `${ratio.toFixed(1)}×`, target]);
}

/** The preview of the plan that the histedit workload runs. */
async function measurePreview(bench: Bench, runs: number, alone: boolean): Promise<string> {
  const [histedit] = WORKLOADS.filter(({ name }) => name === "histedit");
  const preview = () => timePreviews(bench.start(histedit, [...histedit.args, "--web"]));
  await preview();
  await preview();
  const [first, later, theirs]: number[][] = [[], [], []];
  for (let turn = 0; turn < runs; turn++) {
    if (!alone) theirs.push(bench.run("mercurial", { ...histedit, checks: [] }).seconds);
    const { firstSeconds, laterSeconds } = await preview();
    first.push(firstSeconds);
    later.push(...laterSeconds);
  }
  const show = (seconds: readonly number[]) => `${median(seconds).toFixed(3)} s`;
  const compared = alone ? "" : `; Mercurial runs the plan in ${show(theirs)}`;
  return `conflict preview: ${show(first)} at first, then ${show(later)}${compared}`;
}

async function main(): Promise<void> {
  const {
    help,
    alone = false,
    profile,
    folder,
    sizes,
    runs,
    names,
    "all-extensions": allExtensions,
  } = readArguments();
  if (help) {
    console.log(USAGE);
    return;
  }
  if (!alone && !existsSync(EXECUTABLES.mercurial))
    throw new Error("Mercurial is not installed; try --alone");
  const nodeOptions = profile ? ["--cpu-prof", `--cpu-prof-dir=${resolve(profile)}`] : [];
  const bench = new Bench(resolve(folder), sizes, { nodeOptions, allExtensions });
  try {
    const bareNode = median(Array.from({ length: 9 }, () => bench.bareNode())) * 1000;
    console.log(
      `${cpus()[0]?.model}, ${availableParallelism()} cores; Node ${process.version} starts in ${bareNode.toFixed(0)} ms\n`,
    );
    const headings = [
      "work",
      "Amalgam",
      "CPU",
      "memory",
      ...(alone ? [] : ["Mercurial", "CPU", "memory", "ratio", "target"]),
    ];
    console.log(`${row(headings)}\n${row(headings.map(() => "---"))}`);
    for (const workload of WORKLOADS.filter(({ name }) => names.includes(name))) {
      try {
        console.log(measure(bench, workload, runs, alone));
      } catch (error) {
        console.error(`${workload.name} failed: ${(error as Error).message}`);
        process.exitCode = 1;
      }
    }
    if (names.includes("preview")) console.log(`\n${await measurePreview(bench, runs, alone)}`);
    if (names.includes("nodemap")) console.log(`\n${measureNodemap()}`);
  } finally {
    bench.close();
  }
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
