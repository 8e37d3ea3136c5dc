import { rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { AMALGAM, MERCURIAL_7_VERSION } from "../support/programs.ts";
import { Bench, type Measurement } from "./bench.ts";
import { type Contender, Contenders } from "./contenders.ts";
import { GIT_NAMES, measureGit } from "./git.ts";
import { measureLargefile } from "./largefile.ts";
import { measureNodemap } from "./nodemap.ts";
import { timePreviews } from "./preview.ts";
import { Repositories } from "./repositories.ts";
import { measureResident, RESIDENT_NAMES } from "./resident.ts";
import { WORKLOADS, type Workload } from "./workloads.ts";

const NAMES = [
  ...WORKLOADS.map((workload) => workload.name),
  ...GIT_NAMES,
  "preview",
  "nodemap",
  "largefile",
];

const USAGE = `npm run bench -- [OPTION]... [WORKLOAD]...

Times Amalgam and both versions of Mercurial in turns, and reports medians once their results agree.

workloads: ${NAMES.join(" ")}

  --runs N         timed runs of each program (3)
  --once           time each Mercurial only in the run that checks its result, and no other system
  --alone          time only Amalgam, and compare nothing
  --resident       time hgc against Mercurial under chg; "memory" and "serve" are workloads too
  --commands N     how many commands "memory" runs (10000)
  --against PATH   compare with another build's bin/hg, instead of Mercurial
  --real PATH      convert this Git repository, and use it in place of the generated history
  --all-extensions enable every bundled extension in Amalgam
  --profile DIR    write a V8 CPU profile of each of Amalgam's runs
  --changesets N   (20000)
  --files N        (3000)
  --stack N        draft changesets (50)
  --wide N         files in the repository for status (50000)
  --folder DIR     where the repositories are kept (amalgam-bench in the temporary folder)`;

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
      against: { type: "string" },
      real: { type: "string" },
      once: { type: "boolean" },
      alone: { type: "boolean" },
      resident: { type: "boolean" },
      commands: text("10000"),
      "all-extensions": { type: "boolean", default: false },
      help: { type: "boolean" },
    },
  });
  const count = (name: "runs" | "commands" | "changesets" | "files" | "stack" | "wide") => {
    if (!/^[1-9]\d*$/.test(values[name])) throw new Error(`--${name} needs a positive number`);
    return Number(values[name]);
  };
  const known = values.resident ? RESIDENT_NAMES : NAMES;
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown) throw new Error(`no workload is called ${unknown}\n\n${USAGE}`);
  const sizes = {
    changesets: count("changesets"),
    files: count("files"),
    stack: count("stack"),
    wide: count("wide"),
  };
  return {
    ...values,
    runs: count("runs"),
    commands: count("commands"),
    sizes,
    names: positionals.length > 0 ? positionals : known,
  };
}

interface Field {
  readonly ours: Contender;
  /** The ratio is to the fastest of these. */
  readonly peers: readonly Contender[];
  readonly otherSystems: readonly Contender[];
  /** Looks at the outcome of everyone's work. */
  readonly inspector: Contender;
  readonly showsTargets: boolean;
  readonly timesPeersOnce?: boolean;
}

function median(values: readonly number[]): number {
  const sorted = [...values].sort((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const secondsOf = (runs: readonly Measurement[]) => median(runs.map((run) => run.seconds));
const shown = (seconds: number) => `${seconds.toFixed(3)} s`;
const row = (cells: readonly string[]) => `| ${cells.join(" | ")} |`;

function requireSame(ours: Buffer, other: Buffer): void {
  if (ours.equals(other)) return;
  const [left, right] = [ours, other].map((result) => result.toString("latin1").split("\n"));
  const found = left.findIndex((text, line) => text !== right[line]);
  const line = found < 0 ? left.length : found;
  throw new Error(
    `the results differ at line ${line + 1}:\n  Amalgam: ${left[line]}\n  other:   ${right[line]}`,
  );
}

/** A first run of each, which also writes their caches. The two Mercurials word a few messages differently. */
function requireAgreement(
  bench: Bench,
  workload: Workload,
  { ours, peers, inspector }: Field,
): Measurement[] {
  const [own, ...theirs] = [ours, ...peers].map((contender) => ({
    ...bench.run(contender, workload),
    outcome: bench.inspect(inspector, workload),
  }));
  for (const { outcome } of theirs) requireSame(own.outcome, outcome);
  if (theirs.length > 0 && !theirs.some(({ output }) => output.equals(own.output)))
    requireSame(own.output, theirs[0].output);
  return [own, ...theirs];
}

function ownCells(name: string, runs: readonly Measurement[]): string[] {
  return [
    name,
    shown(secondsOf(runs)),
    `${median(runs.map((run) => run.cpuSeconds)).toFixed(2)} s`,
    `${Math.max(...runs.map((run) => run.megabytes)).toFixed(0)} MB`,
  ];
}

/** How Amalgam's time compares with its own on the repository without the workload's variant. */
function besidePlain(bench: Bench, workload: Workload, ours: Contender, count: number): string[] {
  if (!workload.plain) return [];
  const both = [workload, { ...workload, variant: undefined }];
  const turns = Array.from({ length: count + 1 }, () => both.map((each) => bench.run(ours, each))).slice(1);
  const [varied, plain] = both.map((_, side) => secondsOf(turns.map((turn) => turn[side])));
  const { name, slowdown } = workload.plain;
  const verdict = `at most ${slowdown}×${varied / plain > slowdown ? ", missed" : ""}`;
  return [`${(varied / plain).toFixed(2)}× the ${shown(plain)} ${name} (${verdict})`];
}

function measure(bench: Bench, workload: Workload, wholeField: Field, count: number): string {
  const able = wholeField.peers.filter(
    ({ name }) => !workload.needsPythonExtension || name !== MERCURIAL_7_VERSION,
  );
  const field = { ...wholeField, peers: able };
  const [{ output }, ...peersFirst] = requireAgreement(bench, workload, field);
  const others = workload.elsewhere ? field.otherSystems : [];
  const all = field.timesPeersOnce ? [field.ours] : [field.ours, ...field.peers, ...others];
  // The second run of a command completes its code cache, as it would on any installation.
  for (const contender of all.filter(({ command }) => command[0] === process.execPath))
    bench.run(contender, workload);
  const turns = Array.from({ length: count }, () => all.map((contender) => bench.run(contender, workload)));
  const runsOf = (contender: Contender) => turns.map((turn) => turn[all.indexOf(contender)]);
  const ours = runsOf(field.ours);
  for (const run of ours) requireSame(output, run.output);
  const cells = ownCells(workload.name, ours);
  if (field.peers.length === 0) return row(cells);
  const peers = field.peers.map((peer, at) =>
    secondsOf(all.includes(peer) ? runsOf(peer) : [peersFirst[at]]),
  );
  const ratio = Math.min(...peers) / secondsOf(ours);
  if (!field.showsTargets) return row([...cells, ...peers.map(shown), `${ratio.toFixed(2)}×`]);
  const target = workload.target ? `${workload.target}×${ratio < workload.target ? " (missed)" : ""}` : "";
  const beside = [
    ...others.map((other) => `${other.name} ${shown(secondsOf(runsOf(other)))}`),
    ...besidePlain(bench, workload, field.ours, count),
  ];
  const times = wholeField.peers.map((peer) => (able.includes(peer) ? shown(peers[able.indexOf(peer)]) : ""));
  return row([...cells, ...times, `${ratio.toFixed(1)}×`, target, beside.join(", ")]);
}

/** hg-git runs only in the older Mercurial. */
function gitRow(name: string, target: number, [ours, theirs]: readonly (readonly Measurement[])[]): string {
  if (!theirs) return row(ownCells(name, ours));
  const ratio = secondsOf(theirs) / secondsOf(ours);
  const verdict = `${target}×${ratio < target ? " (missed)" : ""}`;
  const cpu = `hg-git's CPU ${median(theirs.map((run) => run.cpuSeconds)).toFixed(2)} s`;
  return row([...ownCells(name, ours), shown(secondsOf(theirs)), "", `${ratio.toFixed(1)}×`, verdict, cpu]);
}

/** The preview of the plan that the histedit workload runs. */
async function measurePreview(bench: Bench, ours: Contender, count: number): Promise<string> {
  const [histedit] = WORKLOADS.filter(({ name }) => name === "histedit");
  const preview = () => timePreviews(bench.start(ours, histedit, [...histedit.args, "--web"]));
  await preview();
  await preview();
  const [first, later]: number[][] = [[], []];
  for (let turn = 0; turn < count; turn++) {
    const { firstSeconds, laterSeconds } = await preview();
    first.push(firstSeconds);
    later.push(...laterSeconds);
  }
  return `conflict preview: ${shown(median(first))} at first, then ${shown(median(later))}`;
}

function fieldOf(contenders: Contenders, options: ReturnType<typeof readArguments>): Field {
  const { alone, once, against, real, profile, names, "all-extensions": allExtensions } = options;
  const nodeOptions = profile ? ["--cpu-prof", `--cpu-prof-dir=${resolve(profile)}`] : [];
  const mercurials = contenders.mercurials();
  const showsTargets = !alone && !against;
  const hasOthers = WORKLOADS.some(({ name, elsewhere }) => elsewhere && names.includes(name));
  const builds = against ? [contenders.amalgam("other", resolve(against))] : [];
  return {
    ours: contenders.amalgam("Amalgam", AMALGAM, { nodeOptions, allExtensions }),
    peers: showsTargets ? mercurials : builds,
    otherSystems: showsTargets && hasOthers && !real && !once ? contenders.otherSystems() : [],
    inspector: mercurials[mercurials.length - 1],
    showsTargets,
    timesPeersOnce: once,
  };
}

function printHeading(bench: Bench, { peers, showsTargets }: Field): void {
  const bareNode = median(Array.from({ length: 9 }, () => bench.bareNode())) * 1000;
  console.log(
    `${cpus()[0]?.model}, ${availableParallelism()} cores; Node ${process.version} starts in ${bareNode.toFixed(0)} ms\n`,
  );
  const headings = ["work", "Amalgam", "CPU", "memory", ...peers.map(({ name }) => name)];
  if (peers.length > 0) headings.push("ratio");
  if (showsTargets) headings.push("target", "beside");
  console.log(`${row(headings)}\n${row(headings.map(() => "---"))}`);
}

async function main(): Promise<void> {
  const options = readArguments();
  const { names, runs, real } = options;
  if (options.help) {
    console.log(USAGE);
    return;
  }
  const folder = resolve(options.folder);
  const scratch = join(folder, `run-${process.pid}`);
  try {
    const contenders = new Contenders(scratch);
    const field = fieldOf(contenders, options);
    const repositories = new Repositories(
      folder,
      options.sizes,
      contenders.mercurials(),
      real && resolve(real),
    );
    const bench = new Bench(scratch, repositories);
    if (options.resident) {
      const setting = { bench, repositories, scratch, names, commands: options.commands };
      return await measureResident({
        ...setting,
        alone: field.ours,
        mercurials: options.alone ? [] : contenders.mercurials(),
        measure: (workload, ours, peers) => measure(bench, workload, { ...field, ours, peers }, runs),
      });
    }
    printHeading(bench, field);
    const chosen = WORKLOADS.filter(
      ({ name, repository }) => names.includes(name) && !(real && repository === "wide"),
    );
    for (const workload of chosen) {
      try {
        console.log(measure(bench, workload, field, runs));
      } catch (error) {
        console.error(`${workload.name} failed: ${(error as Error).message}`);
        process.exitCode = 1;
      }
    }
    const againstHgGit = field.showsTargets ? field.peers.slice(0, 1) : field.peers;
    if (names.some((name) => GIT_NAMES.includes(name))) {
      const report = (...given: Parameters<typeof gitRow>) => console.log(gitRow(...given));
      const setting = { bench, scratch, names, runs, real: real && resolve(real), report };
      measureGit({ ...setting, contenders: [field.ours, ...againstHgGit] });
    }
    if (names.includes("preview")) console.log(`\n${await measurePreview(bench, field.ours, runs)}`);
    if (names.includes("largefile"))
      console.log(`\n${await measureLargefile(scratch, [field.ours, ...field.peers])}`);
    if (names.includes("nodemap")) console.log(`\n${measureNodemap()}`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
