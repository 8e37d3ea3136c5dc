// `tsx tests/reliability/main.ts [WORD]... [N]`: every fault at every write point, then the races, and the tables of
// docs/testing.md. A word picks a fault, `race`, or the operations whose names start with it (or equal it, with a
// final `$`). A number N takes only every Nth point.
import { existsSync } from "node:fs";
import { AMALGAM, MERCURIAL } from "../support/programs.ts";
import { canRun, FAULTS, FaultTrial, type Outcome } from "./faults.ts";
import { OPERATIONS, type Operation } from "./operations.ts";
import { race } from "./race.ts";

const words = process.argv.slice(2);
const step = Number(words.find((word) => /^\d+$/.test(word)) ?? 1);
const faultWords = FAULTS.filter((fault) => words.includes(fault));
const jobWords = words.filter((word) => !/^\d+$/.test(word) && !FAULTS.some((fault) => fault === word));

function isPicked(name: string): boolean {
  return jobWords.length === 0 || jobWords.some((word) => `${name}$`.startsWith(word));
}

function report(problems: readonly string[]): void {
  for (const problem of problems) console.error(`  ${problem.trim().replaceAll("\n", " | ")}`);
  if (problems.length > 0) process.exitCode = 1;
}

function printRow(name: string, cells: readonly (number | string)[]): void {
  console.log(`| ${name.padEnd(19)} | ${cells.map((cell) => String(cell).padStart(12)).join(" | ")} |`);
}

function printHeading(name: string, columns: readonly string[]): void {
  printRow(name, columns);
  printRow(
    "-".repeat(19),
    columns.map(() => `${"-".repeat(11)}:`),
  );
}

async function sweep(operation: Operation): Promise<void> {
  const trial = await FaultTrial.prepare(operation);
  const outcomes: (Outcome | undefined)[] = [];
  for (const fault of FAULTS)
    outcomes.push(
      faultWords.length === 0 || faultWords.includes(fault) ? await trial.run(fault, step) : undefined,
    );
  trial.close();
  const problems = outcomes.flatMap((outcome) => outcome?.problems ?? []);
  const byMercurial = outcomes.reduce((sum, outcome) => sum + (outcome?.byMercurial ?? 0), 0);
  printRow(operation.name, [
    ...outcomes.map((outcome) => outcome?.tried || "-"),
    byMercurial,
    problems.length,
  ]);
  report(problems);
}

async function runRaces(): Promise<void> {
  const races = {
    "both programs": { programs: [AMALGAM, MERCURIAL, AMALGAM, MERCURIAL], operations: 1000 },
    "dead locks": { programs: [AMALGAM, AMALGAM, AMALGAM], operations: 300, staleLocks: true },
  };
  printHeading("race", ["operations", "handovers", "reads", "failures"]);
  for (const [name, options] of Object.entries(races)) {
    const { problems, reads, handovers } = await race(options);
    printRow(name, [options.operations, handovers, reads, problems.length]);
    report(problems);
  }
}

async function main(): Promise<void> {
  const operations = OPERATIONS.filter(({ name }) => isPicked(name));
  if (operations.length === 0 && !isPicked("race"))
    throw new Error(`choose among: ${OPERATIONS.map(({ name }) => `'${name}'`).join(" ")} race`);
  if (operations.length > 0)
    printHeading("operation", ["kills", "full disk", "denied", "by Mercurial", "failures"]);
  const usualFolder = process.env.TMPDIR;
  // The sweep takes its images in memory, so a real disk would only slow it down.
  if (!usualFolder && existsSync("/dev/shm")) process.env.TMPDIR = "/dev/shm";
  for (const operation of operations) {
    if (canRun(operation)) await sweep(operation);
    else console.error(`SKIPPED: ${operation.name}, which needs a Mercurial that is not installed.`);
  }
  if (!usualFolder) delete process.env.TMPDIR;
  if (isPicked("race")) await runRaces();
}

void main();
