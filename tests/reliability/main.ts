// `tsx tests/reliability/main.ts [NAME]... [N]`: every fault at every write point, then the race. A name picks an
// operation, a fault or `race`; a number N takes only every Nth point.

import { AMALGAM, MERCURIAL } from "../support/programs.ts";
import { FAULTS, FaultTrial } from "./faults.ts";
import { OPERATIONS } from "./operations.ts";
import { race } from "./race.ts";

const words = process.argv.slice(2);
const step = Number(words.find((word) => /^\d+$/.test(word)) ?? 1);

function picked(names: readonly string[]): string[] {
  const named = names.filter((name) => words.includes(name));
  return named.length > 0 ? named : [...names];
}

function report(heading: string, problems: readonly string[]): void {
  console.log(`${heading}: ${problems.length} problems`);
  for (const problem of problems) console.log(`  ${problem.trim().replaceAll("\n", " | ")}`);
  if (problems.length > 0) process.exitCode = 1;
}

async function main(): Promise<void> {
  const jobs = picked([...OPERATIONS.map(({ name }) => name), "race"]);
  for (const operation of OPERATIONS.filter(({ name }) => jobs.includes(name))) {
    const trial = await FaultTrial.prepare(operation);
    for (const fault of FAULTS.filter((name) => picked(FAULTS).includes(name))) {
      const { points, tried, problems } = await trial.run(fault, step);
      report(`${operation.name}, ${fault}, ${tried} of ${points} points`, problems);
    }
    report(`${operation.name}, verified by Mercurial`, trial.finish());
  }
  if (!jobs.includes("race")) return;
  const races = {
    "both programs": { programs: [AMALGAM, MERCURIAL, AMALGAM, MERCURIAL], operations: 1000 },
    "stale locks": { programs: [AMALGAM, AMALGAM, AMALGAM], operations: 300, staleLocks: true },
  };
  for (const [name, options] of Object.entries(races)) {
    const { problems, reads, handovers } = await race(options);
    report(
      `race, ${name}, ${options.operations} operations, ${handovers} handovers, ${reads} reads`,
      problems,
    );
  }
}

void main();
