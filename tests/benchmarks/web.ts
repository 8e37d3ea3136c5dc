// `npm run bench:web [REQUESTS [MERCURIAL_REQUESTS]]`: the memory and speed of `hg serve` over many repositories.
// It reads /proc, so it needs Linux.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { Agent, get } from "node:http";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { PROGRAMS, type Program } from "../support/programs.ts";
import { generate, pathOf } from "./repositories.ts";

const REPOSITORIES = 100;
const SIZES = { changesets: 300, files: 100, stack: 20, wide: 0 };
const CONNECTIONS = 4;
const SAMPLES = 10;
const MILLISECONDS_PER_TICK = 10;

/** Their number has no factor in common with that of the repositories, so each repository gets each. */
const PAGES = [
  "shortlog",
  "graph",
  "rev/150",
  "file/tip/src/m0/p0",
  `file/tip/${pathOf(1)}`,
  `annotate/tip/${pathOf(1)}`,
  `raw-file/tip/${pathOf(1)}`,
  "log?rev=change",
  "json-log",
  "atom-log",
  "?cmd=heads",
];

function makeSite(folder: string): void {
  generate("history", "hg", join(folder, "all/0"), SIZES);
  for (let copy = 1; copy < REPOSITORIES; copy++)
    cpSync(join(folder, "all/0"), join(folder, `all/${copy}`), { recursive: true });
  writeFileSync(join(folder, "site"), `[paths]\n/ = ${folder}/all/*\n`);
}

function usageOf(pid: number) {
  const ticks = readFileSync(`/proc/${pid}/stat`, "utf8")
    .replace(/^.*\) /, "")
    .split(" ");
  const kilobytes = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
  return {
    cpuMilliseconds: (Number(ticks[11]) + Number(ticks[12])) * MILLISECONDS_PER_TICK,
    megabytes: Math.round(kilobytes / 1024),
    descriptors: readdirSync(`/proc/${pid}/fd`).length,
  };
}

function request(agent: Agent, port: string, number: number): Promise<void> {
  const path = `/${number % REPOSITORIES}/${PAGES[number % PAGES.length]}`;
  return new Promise((resolve, reject) => {
    get({ agent, host: "127.0.0.1", port, path }, (response) => {
      if (response.statusCode !== 200) reject(new Error(`${path}: status ${response.statusCode}`));
      response.resume().on("end", resolve);
    }).on("error", reject);
  });
}

async function measure(program: Program, folder: string, count: number): Promise<void> {
  const args = "serve -d -a 127.0.0.1 -p 0 --print-url --web-conf site --pid-file pid -A /dev/null".split(
    " ",
  );
  const env = { PATH: process.env.PATH, HGRCPATH: "", LC_ALL: "C.UTF-8" };
  const url = execFileSync(PROGRAMS[program], [...args, "--config=web.workers=0"], {
    cwd: folder,
    env,
    encoding: "utf8",
  });
  const pid = Number(readFileSync(join(folder, "pid"), "utf8"));
  const agent = new Agent({ keepAlive: true });
  try {
    // Both load code on first use, and Mercurial fails when several requests make it do so at once.
    for (const number of PAGES.keys()) await request(agent, new URL(url).port, number);
    const [startedAt, before] = [performance.now(), usageOf(pid)];
    const samples = [];
    let sent = 0;
    for (let sample = 1; sample <= SAMPLES; sample++) {
      const connection = async () => {
        while (sent < (count * sample) / SAMPLES) await request(agent, new URL(url).port, sent++);
      };
      await Promise.all(Array.from({ length: CONNECTIONS }, connection));
      samples.push(usageOf(pid));
    }
    const rate = (1000 * sent) / (performance.now() - startedAt);
    const cpu = (usageOf(pid).cpuMilliseconds - before.cpuMilliseconds) / sent;
    console.log(
      `${program}: ${sent} requests, ${rate.toFixed(1)} a second, ${cpu.toFixed(1)} ms of CPU each`,
    );
    console.log(`  resident MB after each tenth: ${samples.map(({ megabytes }) => megabytes).join(" ")}`);
    console.log(`  open descriptors: ${samples.map(({ descriptors }) => descriptors).join(" ")}`);
    console.log(`  load average: ${loadavg()[0].toFixed(1)}`);
  } finally {
    agent.destroy();
    process.kill(pid);
  }
}

async function main(): Promise<void> {
  const [ours = 10_000, theirs = 1100] = process.argv.slice(2).map(Number);
  const folder = mkdtempSync(join(tmpdir(), "amalgam-web-"));
  try {
    makeSite(folder);
    await measure("amalgam", folder, ours);
    if (theirs > 0 && existsSync(PROGRAMS.mercurial)) await measure("mercurial", folder, theirs);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
