// Measures how much of the product the tests run. CONTRIBUTING.md has the options.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { measure } from "./measure.ts";
import { missedLines, packageTable, totals } from "./report.ts";
import { readSources } from "./sources.ts";

const REQUIRED_PERCENT = 90;

const root = resolve(__dirname, "../..");
/** The keys of the probes that ran, one a line. */
const saved = join(root, ".cache/coverage");

function earlierKeys(): Set<string> {
  if (!existsSync(saved)) throw new Error("there is no earlier run: start with `npm run coverage`");
  return new Set(readFileSync(saved, "utf8").split("\n"));
}

function main(): void {
  const { values, positionals } = parseArgs({
    options: { add: { type: "boolean" }, missed: { type: "boolean" } },
    allowPositionals: true,
  });
  const sources = readSources(root);
  const probes = sources.flatMap((source) => source.probes);
  const earlier = values.add || values.missed ? earlierKeys() : new Set();
  const ran = new Set(probes.filter(({ key }) => earlier.has(key)));
  if (values.missed) {
    const isAsked = (path: string) =>
      positionals.length === 0 || positionals.some((part) => path.includes(part));
    const asked = sources.filter(({ path }) => isAsked(path));
    if (asked.length === 0) throw new Error(`no source file matches ${positionals.join(" or ")}`);
    console.log(`${missedLines(asked, ran)}\n\n${packageTable(asked, ran)}`);
    return;
  }

  mkdirSync(dirname(saved), { recursive: true });
  const outcome = measure(root, sources, positionals);
  for (const [index, probe] of probes.entries()) if (outcome.ran[index]) ran.add(probe);
  writeFileSync(saved, [...ran].map(({ key }) => key).join("\n"));
  console.log(packageTable(sources, ran));
  if (!outcome.passed) throw new Error("some tests failed");
  if (totals(sources, ran).linePercent < REQUIRED_PERCENT)
    throw new Error(`the tests cover less than ${REQUIRED_PERCENT}% of the lines`);
}

try {
  main();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
