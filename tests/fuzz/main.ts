// The long round: `tsx tests/fuzz/main.ts FIRST-LAST [TARGET]...`, after a build.
import { resolve } from "node:path";
import { fuzzTarget } from "./supervise.ts";
import { TARGETS } from "./targets.ts";

async function main([range = "1-1000", ...chosen]: string[]) {
  const [first, last = first] = range.split("-").map(Number);
  for (const { name } of TARGETS.filter((target) => chosen.length === 0 || chosen.includes(target.name))) {
    const failures = await fuzzTarget(resolve(__dirname, "../.."), name, first, last);
    console.log([`${name}: ${last - first + 1} cases, ${failures.length} failures`, ...failures].join("\n"));
    if (failures.length > 0) process.exitCode = 1;
  }
}

main(process.argv.slice(2));
