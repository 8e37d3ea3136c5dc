import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, onTestFinished, test } from "vitest";
import { Random } from "../support/random-edits.ts";
import { ResidentSandbox } from "./support.ts";

const { createTestRepository } = createRequire(import.meta.url)("../../dist/amalgam.cjs").loadTesting();
const linuxTest = test.skipIf(process.platform !== "linux");
const WATCHING = "[cmdserver]\nwatch-threshold = 0\n";
const ROUNDS = Number(process.env.AMALGAM_WATCH_ROUNDS ?? 50);

function randomStep(random) {
  const name = () => random.pick(["a", "b", "c", "skip", "$(printf '\\351')"]);
  const path = () => Array.from({ length: 1 + random.below(3) }, name).join("/");
  const [first, second] = [path(), path()];
  const write = `mkdir -p $(dirname ${first}); echo ${random.below(20)} > ${first}; touch -d @${random.below(1e6)} ${first}`;
  return random.pick([
    ...[write, write, write, write],
    ...[`rm -rf ${first}`, `mv -T ${first} ${second}`, `chmod u+x ${first}`, `ln -s ${second} ${first}`],
    ...[`mv -T ${first} ../outside`, `mv -T ../outside ${first}`, `mkdir ${first}/.hg`, `rmdir ${first}/.hg`],
    ...[`echo 'glob:${random.pick(["skip", "b"])}' > .hgignore`, "rm .hgignore"],
    ...[
      "hgc commit -Am change",
      "hgc commit -Am change",
      `hgc forget ${first}`,
      `hgc copy -Af ${first} ${second}`,
    ],
    `hgc update -C ${random.pick(["tip", "-2", "0"]).replace("-", "tip~")}`,
  ]);
}

linuxTest.each(["no", "yes"])("a watched status equals a full one (dirstate-v2: %s)", async (v2) => {
  const sandbox = new ResidentSandbox(`${WATCHING}[format]\nuse-dirstate-v2 = ${v2}\n`);
  const alone = await createTestRepository();
  onTestFinished(() => alone.close());
  const random = new Random(v2.length);
  const steps = [];
  sandbox.run("hgc init");
  for (let round = 0; round < ROUNDS; round++) {
    steps.push(Array.from({ length: 1 + random.below(3) }, () => randomStep(random)).join("; "));
    const args = random.pick([["status", "-C"], ["status"], ["status", "-mard"]]);
    const script = `{ ${steps.at(-1)}; } > /dev/null 2>&1; hgc ${args.join(" ")}`;
    const watched = execFileSync("sh", ["-c", script], { cwd: sandbox.path, env: sandbox.env() });
    const full = await alone.run(args, { cwd: sandbox.path, env: sandbox.env() });
    expect(watched.toString(), steps.join("\n")).toBe(full.stdout.toWellFormed());
  }
});

linuxTest("looks only at what changed, and at everything after an overflow", () => {
  const sandbox = new ResidentSandbox(WATCHING);
  const queueLength = Number(readFileSync("/proc/sys/fs/inotify/max_queued_events", "utf8"));
  sandbox.run(`hgc init; mkdir d e; for name in d/edited d/linked d/unheard e/1 e/2; do echo 1 > $name; done
    touch -d @0 d/* e/*; ln d/linked ../link; hgc commit -qAm first; for turn in 1 2 3 4; do hgc status; done`);
  // The system reports nothing for a write through a link that is made afterwards, which shows what is skipped.
  expect(sandbox.run("ln d/unheard ../later; echo 22 | tee ../later > ../link; hgc status")).toBe(
    "M d/linked\n",
  );

  const [worker] = sandbox.pool.workers();
  const flood = `i=0; while [ $i -lt ${queueLength} ]; do : > e/1; : > e/2; i=$((i + 2)); done; : > e/1`;
  const output = sandbox.run(
    `kill -STOP ${worker}; ${flood}; echo 22 > d/edited; kill -CONT ${worker}; hgc status`,
  );
  expect(output).toBe("M d/edited\nM d/linked\nM d/unheard\nM e/1\nM e/2\n");
});
