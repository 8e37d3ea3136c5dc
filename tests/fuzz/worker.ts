// Runs the cases FIRST to LAST of one target in this process, and reports each on a line of JSON.
import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Random } from "../support/random-edits.ts";
import { mutate } from "./mutate.ts";
import { serveForFuzzing } from "./served.ts";
import { TARGETS, type Target } from "./targets.ts";

const MOST_KILOBYTES = 700_000;
const UNTYPED_FAILURE = /\*\* unexpected error.*\n.*\n.*\n.*|extension '\w+' failed.*/;

const report = (event: object) => writeSync(1, `${JSON.stringify(event)}\n`);

async function prepare({ setUp, hgrc }: Target) {
  const { createTestRepository } = createRequire(__filename)("../../dist/amalgam.cjs").loadTesting();
  const repository = await createTestRepository({ extensions: ["rebase", "histedit"], hgrc });
  for (const step of setUp) {
    const [path, contents] = step.split(" < ");
    if (contents !== undefined) repository.write(path, contents);
    else {
      const { exitCode, stderr } = await repository.run(step.split(" "));
      // 1 is a stop at a conflict, which is how the state files come to exist.
      if (exitCode > 1) throw new Error(`hg ${step}: ${stderr}`);
    }
  }
  return repository;
}

async function fuzz(target: Target, first: number, last: number) {
  const repository = await prepare(target);
  const { root } = repository;
  const pristine = `${root}.pristine`;
  cpSync(root, pristine, { recursive: true });
  const files = readdirSync(root, { recursive: true, encoding: "utf8" })
    .map((name) => join(root, name))
    .filter((path) => target.files?.test(path) && statSync(path).isFile())
    .sort();
  if (target.files && files.length === 0) throw new Error(`${target.name} has no seed files`);
  const server = target.isServed ? await serveForFuzzing(repository) : undefined;
  for (let seed = first; seed <= last; seed++) {
    report({ started: seed });
    const random = new Random(seed);
    let subject = random.pick(target.texts ?? files);
    if (target.texts) subject = mutate(Buffer.from(subject), random).toString(server ? "latin1" : "utf8");
    else writeFileSync(subject, mutate(readFileSync(subject), random));
    const trouble = await server?.send(Buffer.from(subject, "latin1"));
    if (trouble) report({ failure: `${target.name} ${seed}: ${JSON.stringify(subject)}: ${trouble}` });
    for (const command of target.commands) {
      const args = command.split(" ").map((word) => (word === "@" ? subject : word));
      const { stdout, stderr } = await repository.run(args, { input: target.texts ? subject : "" });
      const isBloated = process.resourceUsage().maxRSS > MOST_KILOBYTES;
      const problem = isBloated ? "too much memory" : UNTYPED_FAILURE.exec(stderr + stdout)?.[0];
      if (problem) report({ failure: `${target.name} ${seed}: hg ${command} with ${subject}: ${problem}` });
      if (isBloated) process.exit(0);
    }
    if (target.texts) continue;
    rmSync(root, { recursive: true });
    cpSync(pristine, root, { recursive: true });
  }
  server?.close();
}

const [name, first, last] = process.argv.slice(2);
for (const target of TARGETS) if (target.name === name) fuzz(target, Number(first), Number(last));
